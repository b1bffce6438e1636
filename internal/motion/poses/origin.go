// Package poses changes what a clip shows, rather than when: it moves roots over the
// ground, and makes channels of values that are worked out.
package poses

import (
	"slices"

	"github.com/taper/taper/anim"
)

// A Feeder is the Source of a channel in a format's own terms, from which the format
// is written in place of the transforms of a node.
type Feeder interface {
	// Feeds returns that node, or -1, and whether the channel is above the first layer.
	Feeds() (node int, layered bool)
}

// A Rester is the Source of a channel whose file has a value for when nothing drives it.
type Rester interface {
	// Rest returns that value, or nil.
	Rest() []float32
}

// IsTransform reports whether a channel drives a node's transform.
func IsTransform(c *anim.Channel) bool {
	return c.Node >= 0 && (c.Property == anim.Translation || c.Property == anim.Rotation || c.Property == anim.Scale)
}

// Flatten makes the transforms of some nodes all there is of their motion, so that they
// may be changed. It returns the channels, and the nodes that had several layers.
func Flatten(channels []anim.Channel, changes func(node int) bool) (flat []anim.Channel, layered []int) {
	for _, c := range channels {
		if feeder, ok := c.Source.(Feeder); ok {
			if node, above := feeder.Feeds(); node >= 0 && changes(node) && !IsTransform(&c) {
				if above && !slices.Contains(layered, node) {
					layered = append(layered, node)
				}
				continue
			} else if IsTransform(&c) && changes(c.Node) {
				c.Source = nil
			}
		}
		flat = append(flat, c)
	}
	return flat, layered
}

// Find returns the index of the channel that drives a property of a node, or -1.
func Find(channels []anim.Channel, node int, property anim.Property) int {
	return slices.IndexFunc(channels, func(c anim.Channel) bool { return c.Node == node && c.Property == property })
}

// AtRest returns a channel that holds a transform of a node at its own value.
func AtRest(nodes []anim.Node, node int, property anim.Property) anim.Channel {
	n := &nodes[node]
	value := map[anim.Property][]float64{anim.Translation: n.Translation[:], anim.Rotation: n.Rotation[:], anim.Scale: n.Scale[:]}[property]
	c := anim.Channel{Node: node, Property: property, Interpolation: anim.Linear, Width: len(value), Times: []float64{0}}
	for _, v := range value {
		c.Values = append(c.Values, float32(v))
	}
	return c
}

// Drive returns the index of the channel for a transform of a node, which it adds at rest if there is none.
func Drive(channels *[]anim.Channel, nodes []anim.Node, node int, property anim.Property) int {
	i := Find(*channels, node, property)
	if i < 0 {
		i, *channels = len(*channels), append(slices.Clip(*channels), AtRest(nodes, node, property))
	}
	return i
}
