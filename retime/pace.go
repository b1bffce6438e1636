package retime

import (
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/motion/clips"
	"github.com/taper/taper/internal/motion/moved"
)

// paceShare is the part of a measured path by which resampling may lag or lead.
const paceShare = 0.0015

// holdPace tightens the budgets of the rotations that move what is measured, if
// all of them are slight. Their tolerance is an angle, whatever the swing, so
// alone it would let a small swing miss its pace by much of its length.
func holdPace(channels []anim.Channel, budgets []float64, isLever func(node int) bool) {
	var levers []int
	widest, enough := 0.0, slices.Max(budgets)/paceShare
	for i := range channels {
		c := &channels[i]
		if c.Property != anim.Rotation || c.Interpolation == anim.Step || !isLever(c.Node) {
			continue
		}
		swing := 0.0
		for k := 0; k+1 < len(c.Times) && swing < enough; k++ {
			swing += keyDistance(c, k, 0)
		}
		levers, widest = append(levers, i), max(widest, swing)
	}
	const slightest = 1e-3 // radians; below it, float32 could not keep the pace
	for _, i := range levers {
		if widest > slightest {
			budgets[i] = min(budgets[i], paceShare*widest)
		}
	}
}

// levers returns a test of whether turning a node moves what --along measures.
func (j *job) levers(channels []anim.Channel) func(node int) bool {
	nodes, levers := j.doc.Nodes, map[int]bool{}
	if j.along == "node" {
		node, _, _ := clips.FindNode(nodes, j.alongNode) // the measure has found it
		for node = nodes[node].Parent; node >= 0; node = nodes[node].Parent {
			levers[node] = true
		}
		return func(node int) bool { return levers[node] }
	}
	if !slices.ContainsFunc(channels, func(c anim.Channel) bool { return c.Property == anim.Rotation }) {
		return func(int) bool { return false }
	}
	for _, node := range moved.Nodes(nodes, channels) {
		levers[nodes[node].Parent] = true
	}
	// If no origin moves, the angles themselves are measured.
	carries := slices.ContainsFunc(channels, func(c anim.Channel) bool {
		return c.Node >= 0 && (levers[c.Node] || c.Property == anim.Translation)
	})
	return func(node int) bool { return !carries || node >= 0 && levers[node] }
}
