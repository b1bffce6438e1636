package exporters

import (
	"strconv"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/hidden"
	"github.com/taper/taper/internal/format/gltf"
	"github.com/taper/taper/internal/format/jsontree"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/motion/rounding"
)

// A compression says how the clip in hand is stored. The zero value is plainly.
type compression struct {
	// on compresses what is written anew, and all has plain data written anew.
	on, all bool
	allowed map[drive]float64
}

// A drive is a property of a node.
type drive struct {
	node     int
	property anim.Property
}

// compressionOf returns that of one of the document's clips, whose lengths are multiplied by a scale.
func (e *export) compressionOf(index int, scale float64) compression {
	clip := &e.doc.Clips[index]
	byClip := hidden.Of(&e.budgets).Rounding
	limits, listed := byClip[index]
	c := compression{all: e.Compress && (listed || byClip == nil), allowed: map[drive]float64{}}
	c.on = c.all || original.CameCompressed(e.doc, clip)
	for i, allowed := range limits[:min(len(limits), len(clip.Channels))] {
		if channel := &clip.Channels[i]; channel.Node >= 0 {
			if channel.Property == anim.Translation {
				allowed *= scale
			}
			c.allowed[drive{channel.Node, channel.Property}] = allowed
		}
	}
	return c
}

// keeps reports whether an accessor whose numbers are right may stay as it is stored.
func (w *samplerWriter) keeps(a gltf.Accessor) bool { return !w.compress.all || w.file.IsCompressed(a) }

// compressed returns an array of a channel's values as the clip in hand stores it.
func (w *samplerWriter) compressed(array gltf.Array, c *anim.Channel, values []float32) gltf.Array {
	if !w.compress.on {
		return array
	}
	return rounding.Pack(array, c, values, w.compress.allowed[drive{c.Node, c.Property}])
}

// A likeness is all that tells one compressed array from another.
type likeness struct {
	kind, label, data string
	component         gltf.Component
	packing           gltf.Packing
}

// addCompressed shares an array with any that is equal, since the JSON of a compressed clip
// outweighs its keys. It takes the first free slot, so that those left over can be dropped.
func (w *samplerWriter) addCompressed(array gltf.Array) int {
	array.Label, array.Replaces = w.file.Label(array.Replaces), -1
	like := likeness{array.Type, string(array.Label.Compact()), string(array.Data), array.Component, array.Packing}
	i, found := w.alike[like]
	if !found {
		i = w.add(array)
		w.alike[like] = i
	}
	return i
}

// brief returns the shortest number that is the same float32 as a time.
func brief(t float64) []float64 {
	t, _ = strconv.ParseFloat(strconv.FormatFloat(t, 'g', -1, 32), 64)
	return []float64{t}
}

// shareSamplers leaves an animation one of each sampler that its channels use. Anything
// unknown in it might hold a sampler's index, so then all stay.
func shareSamplers(animation *jsontree.Value) {
	known := true
	animation.Walk(func(parent, child *jsontree.Value) bool {
		known = known && child.Name() != "extras" && (parent.Name() != "extensions" || child.Name() == "KHR_animation_pointer")
		return known
	})
	if !known {
		return
	}
	var kept []*jsontree.Value
	samplers := animation.Get("samplers").Items()
	places, seen := make([]int, len(samplers)), map[string]int{}
	for i, sampler := range samplers {
		if sampler.Get("interpolation").Text() == string(anim.Linear) {
			sampler.Delete("interpolation")
		}
		text := string(sampler.Compact())
		if _, found := seen[text]; !found {
			seen[text], kept = len(kept), append(kept, sampler)
		}
		places[i] = seen[text]
	}
	for _, channel := range animation.Get("channels").Items() {
		if old := channel.Int("sampler", -1); old >= 0 && old < len(places) {
			channel.Set("sampler", places[old])
		}
	}
	animation.SetItems("samplers", kept)
}
