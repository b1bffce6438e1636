// Package bound measures error where it is seen, at the points of a figure in the world,
// and keeps few keys within a bound on it.
package bound

import (
	"cmp"
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/poses"
	"github.com/taper/taper/internal/motion/surface"
	"github.com/taper/taper/skeleton"
)

// A Figure is the points that a clip moves. It serves any channels that line up with the clip's.
type Figure struct {
	// Size is how far apart its points are at the start.
	Size float64
	// Extent is at least the distance of any point from the world's origin.
	Extent float64

	nodes  []anim.Node
	clip   *anim.Clip
	parts  []part
	morphs []morphing
	// morphing says which channels move points by morphing.
	morphing []bool
	composer surface.Composer
	composed bool
	// levers has, for each channel, the most that a unit of its error moves a point.
	levers []float64
	// crowds has the most moving channels whose errors add up with each one's.
	crowds []int
}

// A part is a driven node that has none above it, with all below it.
type part struct {
	base   space.Affine
	joints []joint // each followed by those below it
}

type joint struct {
	node int
	// parent and end are places in the part: -1 for none, and the first that is not below it.
	parent, end int
	// channels are those of its translation, rotation and scale, or -1.
	channels [3]int
	curves   []curve
	hull     hull
	// reach is at least the distance of any point at or below it, in its own frame.
	reach float64
}

// The places in joint.channels.
const (
	translation = iota
	rotation
	scale
)

var transforms = []anim.Property{anim.Translation, anim.Rotation, anim.Scale}

// bareSize is how far from a node without vertices its points are, as a share of the figure's size.
const bareSize = 0.02

// New returns the figure that a clip makes of a document's nodes and their meshes.
func New(doc *anim.Document, meshes []surface.Mesh, clip *anim.Clip) *Figure {
	nodes := doc.Nodes
	f := &Figure{nodes: nodes, clip: clip, levers: make([]float64, len(clip.Channels)), crowds: make([]int, len(clip.Channels))}
	rig, rest := skeleton.NewRig(nodes, clip), skeleton.NewRig(nodes, nil)
	rig.Pose(0)
	driven, children := map[int][3]int{}, make([][]int, len(nodes))
	for i, n := range nodes {
		if n.Parent >= 0 {
			children[n.Parent] = append(children[n.Parent], i)
		}
	}
	for i := range clip.Channels {
		if c := &clip.Channels[i]; poses.IsTransform(c) && (!nodes[c.Node].Control || children[c.Node] != nil) {
			channels, known := driven[c.Node]
			if !known {
				channels = [3]int{-1, -1, -1}
			}
			channels[slices.Index(transforms, c.Property)] = i
			driven[c.Node] = channels
		}
	}
	var add func(p *part, node, parent int)
	add = func(p *part, node, parent int) {
		at, channels := len(p.joints), [3]int{-1, -1, -1}
		if own, ok := driven[node]; ok {
			channels = own
		}
		p.joints = append(p.joints, joint{node: node, parent: parent, channels: channels})
		for _, child := range children[node] {
			add(p, child, at)
		}
		p.joints[at].end = len(p.joints)
	}
	for i, n := range nodes {
		if _, ok := driven[i]; ok && (n.Parent < 0 || !rig.Moves(n.Parent)) {
			p := part{base: space.Identity}
			if n.Parent >= 0 {
				p.base = rest.Matrix(n.Parent)
			}
			add(&p, i, -1)
			f.parts = append(f.parts, p)
		}
	}
	f.composer, _ = doc.Source.(surface.Composer)
	f.findCurves()
	f.findMorphs(meshes)
	sizes := f.scales(rest)
	f.wrap(f.carried(meshes, rig), rig, f.peaks(rig, sizes))
	f.findLevers(sizes)
	f.findCurveLevers(sizes)
	f.scaleMorphs(meshes, sizes)
	return f
}

// carried returns the vertices that each moving node has a share in. A blend of errors is
// no larger than the largest, so each counts as if it followed that node alone.
func (f *Figure) carried(meshes []surface.Mesh, rig *skeleton.Rig) [][]ball {
	points := make([][]ball, len(f.nodes))
	for m := range meshes {
		mesh, swell := &meshes[m], f.swell(&meshes[m], m)
		for v := range len(mesh.Positions) / 3 {
			p := ball{centre: vertex(mesh.Positions, v)}
			if swell != nil {
				p.radius = swell[v]
			}
			if mesh.Bones == nil && rig.Moves(mesh.Node) {
				points[mesh.Node] = append(points[mesh.Node], p)
			}
			for i := v * mesh.Influences; i < (v+1)*mesh.Influences && mesh.Bones != nil; i++ {
				if bone := &mesh.Bones[mesh.Joints[i]]; mesh.Weights[i] > 0 && rig.Moves(bone.Node) {
					at := ball{centre: bone.Bind.Turn(p.centre).Add(bone.Bind.Column(3))}
					if p.radius > 0 {
						at.radius = p.radius * stretchOf(bone.Bind)
					}
					points[bone.Node] = append(points[bone.Node], at)
				}
			}
		}
	}
	return points
}

func vertex(list []float32, v int) space.Vec {
	return space.Vec{float64(list[3*v]), float64(list[3*v+1]), float64(list[3*v+2])}
}

func stretchOf(m space.Affine) float64 {
	s := slip{Affine: m}
	s.measure()
	return s.stretch
}

// wrap gives each joint its hull: its origin, and its vertices or else six points around it.
func (f *Figure) wrap(points [][]ball, rig *skeleton.Rig, sizes []float64) {
	var joints []*joint
	inf := math.Inf(1)
	low, high, count := space.Vec{inf, inf, inf}, space.Vec{-inf, -inf, -inf}, 0
	for _, p := range f.parts {
		for i := range p.joints {
			node := p.joints[i].node
			joints, points[node] = append(joints, &p.joints[i]), append(points[node], ball{})
			world := space.Affine(rig.Matrix(node))
			for _, point := range points[node] {
				for axis, x := range world.Turn(point.centre).Add(world.Column(3)) {
					low[axis], high[axis] = min(low[axis], x), max(high[axis], x)
				}
			}
			count += len(points[node])
		}
	}
	if joints != nil {
		f.Size = high.Sub(low).Len()
	}
	parallel.For(len(joints), 50*count, func(i int) {
		j := joints[i]
		if own := points[j.node]; len(own) > 1 || !(sizes[j.node] > 0) {
			j.hull = newHull(own)
			return
		}
		// Its scale now, unless that is nearly nothing, as in something that has yet to appear.
		world := space.Affine(rig.Matrix(j.node))
		var arms space.Vec
		for axis := range arms {
			now := world.Column(axis).Len()
			if now < unseen*sizes[j.node] {
				now = sizes[j.node]
			}
			arms[axis] = bareSize * cmp.Or(f.Size, 1) / now
		}
		j.hull = hull{ball: ball{radius: slices.Max(arms[:])}, arms: space.VOf(arms[:])}
	})
}
