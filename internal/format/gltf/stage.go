package gltf

import (
	"fmt"
	"math"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/motion/surface"
)

// values returns each number of what a pointer names, which has some others if it is left out.
func (f *File) values(pointer string, otherwise ...float64) []surface.Value {
	copy(otherwise, f.Pointed(pointer))
	values := make([]surface.Value, len(otherwise))
	for i, rest := range otherwise {
		values[i] = surface.Value{Rest: rest, DrivenBy: func(c *anim.Channel) (int, float64) {
			if c.Target == pointer && i < c.Width {
				return i, 1
			}
			return -1, 0
		}}
	}
	return values
}

// Cameras returns one for each node that has one.
func (f *File) Cameras() (cameras []surface.Camera) {
	for node, holder := range f.List("nodes") {
		index := holder.Int("camera", -1)
		entry := f.Root.Get("cameras").At(index)
		if entry == nil {
			continue
		}
		c := surface.Camera{Node: node, Target: -1, Parallel: entry.Get("type").Text() == "orthographic"}
		value := func(name string, otherwise float64) surface.Value {
			return f.values(fmt.Sprintf("/cameras/%d/%s/%s", index, entry.Get("type").Text(), name), otherwise)[0]
		}
		if c.Near, c.Far = value("znear", 0), value("zfar", 0); c.Parallel {
			c.Half = value("ymag", 1)
			c.Aspect = surface.Derived(func(x []float64) float64 { return x[0] / x[1] }, value("xmag", 1), c.Half)
		} else {
			c.Half, c.Aspect = surface.Derived(func(x []float64) float64 { return math.Tan(x[0] / 2) }, value("yfov", 1)), value("aspectRatio", 0)
		}
		cameras = append(cameras, c)
	}
	return cameras
}

// Visibility returns what shows or hides each of the file's nodes. A node hides those below
// it, and only the scene that the file opens on shows.
func (f *File) Visibility(nodes []anim.Node) func(node int) surface.Value {
	entries, roots := f.List("nodes"), map[int]bool{}
	for _, root := range f.Root.Get("scenes").At(f.Root.Int("scene", 0)).Get("nodes").Items() {
		roots[root.Index()] = true
	}
	return func(node int) surface.Value {
		var chain []surface.Value
		shown := len(roots) == 0
		for ; node >= 0 && node < len(entries); node = nodes[node].Parent {
			if shown = shown || roots[node]; entries[node].Get("extensions", "KHR_node_visibility") != nil {
				chain = append(chain, f.values(fmt.Sprintf("/nodes/%d/extensions/KHR_node_visibility/visible", node), 1)...)
			}
		}
		if !shown {
			return surface.Fixed(0)
		}
		return surface.Least(append(chain, surface.Fixed(1))...)
	}
}
