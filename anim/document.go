// Package anim is Taper's model of animation: a document of nodes and clips,
// each clip a list of channels, each channel a slice of times and a slice of
// values. Channels play by glTF's rules, whatever file they came from.
//
// The slices of a channel may be shared with other channels and with the bytes
// of the source file. To change one, replace it; never write into it.
package anim

import (
	"fmt"
	"slices"

	"github.com/taper/taper/internal/maths/timebase"
)

// A Document is the animation of one file.
type Document struct {
	// Format is what the file was: "gltf", "glb", "fbx", "bvh" or "svg".
	Format string
	Nodes  []Node
	Clips  []Clip
	// Warnings are what reading the file repaired or passed over.
	Warnings []string
	// WarningKinds has the kind of each warning, as docs/compatibility.md lists them.
	WarningKinds []string
	// Source is the importer's handle to the file, through which an exporter of
	// the same format carries over all that the model does not hold. It is opaque.
	Source any
}

// A Node is a joint or an object, with the transform it has when no channel
// drives it: scale, then rotation, then translation, in its parent's frame.
type Node struct {
	Name string
	// Parent is an index into Document.Nodes, or -1.
	Parent      int
	Translation [3]float64
	// Rotation is a unit quaternion: x, y, z, w.
	Rotation [4]float64
	Scale    [3]float64
	// Control marks a node whose transform only carries a value, such as a VRM
	// expression. It is retimed like any other, but does not count as motion.
	Control bool
}

// NewNode returns a node with no transform of its own.
func NewNode(name string, parent int) Node {
	return Node{Name: name, Parent: parent, Rotation: [4]float64{0, 0, 0, 1}, Scale: [3]float64{1, 1, 1}}
}

// A Clip is channels that play together, from time 0 to the last key.
type Clip struct {
	Name string
	// FPS is the frame rate that the file states or the keys suggest, or 0.
	FPS float64
	// Framed says that the file holds frames rather than times, as BVH does, so
	// that its keys move if FPS was wrong.
	Framed bool
	// Precise says that the file holds times more finely than float32, as FBX does,
	// so that they are not rounded to that.
	Precise bool
	// NoSplines says that the file's players cannot play a Cubic channel, as with
	// VRMA, so that a new curve through keys must be made of Linear ones.
	NoSplines bool
	Channels  []Channel
	// Source is the importer's handle to what the clip was read from, or nil. It is opaque.
	Source any
	// Warnings are what reading repaired in this clip. The repairs reach the
	// output only if the clip is retimed.
	Warnings []string
	// WarningKinds has the kind of each warning, as docs/compatibility.md lists them.
	WarningKinds []string
}

// Duration returns the time of the last key, in seconds.
func (c *Clip) Duration() float64 {
	end := 0.0
	for i := range c.Channels {
		if times := c.Channels[i].Times; len(times) > 0 {
			end = max(end, times[len(times)-1])
		}
	}
	return end
}

// Keys returns the number of keys in all channels.
func (c *Clip) Keys() int {
	keys := 0
	for i := range c.Channels {
		keys += len(c.Channels[i].Times)
	}
	return keys
}

// KeyTimes returns, in order and once each, the times at which any channel has
// a key. The slice may be a channel's own.
func (c *Clip) KeyTimes() []float64 {
	var all, last []float64
	lists := 0
	for i := range c.Channels {
		if times := c.Channels[i].Times; !timebase.Same(times, last) {
			all, last = append(all, times...), times
			lists++
		}
	}
	if lists > 1 {
		slices.Sort(all)
	}
	return slices.Compact(all)
}

// ClipLabel names a clip in a message: its name in quotes, or else its index.
func (d *Document) ClipLabel(clip int) string {
	if name := d.Clips[clip].Name; name != "" {
		return fmt.Sprintf("clip %q", name)
	}
	return fmt.Sprintf("clip %d", clip)
}

// ChannelLabel names a channel in a message, by what it drives.
func (d *Document) ChannelLabel(c *Channel) string {
	switch {
	case c.Target != "" || c.Node < 0 || c.Node >= len(d.Nodes):
		return c.Target
	case d.Nodes[c.Node].Name == "":
		return fmt.Sprintf("%s of node %d", c.Property, c.Node)
	}
	return fmt.Sprintf("%s of %q", c.Property, d.Nodes[c.Node].Name)
}
