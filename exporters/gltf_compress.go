package exporters

import (
	"math"
	"slices"
	"strconv"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/format/gltf"
	"github.com/taper/taper/internal/format/gltf/meshopt"
	"github.com/taper/taper/internal/format/jsontree"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/maths/space"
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
	rounding, listed := e.Rounding[index]
	c := compression{all: e.Compress && (listed || e.Rounding == nil), allowed: map[drive]float64{}}
	c.on = c.all || original.CameCompressed(e.doc, clip)
	for i, allowed := range rounding[:min(len(rounding), len(clip.Channels))] {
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

// compressed returns an array of a channel's values in the smallest form that holds them.
// The track is the one that the channel stands in for, or nil.
func (w *samplerWriter) compressed(array gltf.Array, c *anim.Channel, values []float32, t *original.Track) gltf.Array {
	if !w.compress.on {
		return array
	}
	array.Packing = array.Lossless()
	if c.Interpolation == anim.Cubic || c.Property == anim.Discrete {
		return array
	}
	keys := meshopt.Keys{Values: values, Width: c.Width, Allowed: w.compress.allowed[drive{c.Node, c.Property}]}
	if t != nil && w.file.IsCompressed(t.Output) {
		keys = fixStored(keys, t)
	}
	integers := func(data []byte, component gltf.Component, packing gltf.Packing) gltf.Array {
		array.Data, array.Component, array.Normalized, array.Packing = data, component, true, packing
		return array
	}
	switch {
	case c.Node >= 0 && c.Property == anim.Rotation:
		keys = keys.Turning()
		if data := keys.Quaternions(); data != nil {
			return integers(data, gltf.Short, gltf.Packing{Stride: 8, Filter: meshopt.Quaternion})
		} else if data := keys.Shorts(); data != nil {
			return integers(data, gltf.Short, gltf.Packing{Stride: 8})
		}
		// A rotation turns by twice what its numbers move, may stretch by twice that, and must stay of unit length.
		keys.Allowed = min(keys.Allowed/4, 2e-5)
	case c.Node >= 0 && c.Property == anim.Weights:
		if data := keys.Bytes(); data != nil {
			return integers(data, gltf.UnsignedByte, gltf.Packing{Stride: 4})
		}
	}
	if data := keys.Exponentials(); data != nil {
		array.Data, array.Packing.Filter = data, meshopt.Exponential
	}
	return array
}

// shortsLoose is more than 16 bits can take a rotation from unit length.
const shortsLoose = 1e-4

// fixStored fixes the keys whose values a compressed track had, so that they are not rounded
// twice. They get the numbers that the file held, which reading may have normalised.
func fixStored(keys meshopt.Keys, t *original.Track) meshopt.Keys {
	old := &t.Channel
	stored, err := t.File.Floats(t.Output)
	if err != nil || len(stored) != len(old.Values) || old.Interpolation == anim.Cubic {
		stored = old.Values
	}
	known := make(map[string]int, len(old.Times))
	for k := range old.Times {
		at := k*old.Stride() + (old.Stride()-old.Width)/2
		if old.Property == anim.Rotation {
			if math.Abs(space.QuatOf(stored[at:]).Len()-1) > shortsLoose {
				continue
			}
			var opposite [4]float32
			space.QuatOf(old.Value(k)).Scale(-1).Store(opposite[:])
			known[string(gltf.FloatBytes(opposite[:]))] = at
		}
		known[string(gltf.FloatBytes(old.Value(k)))] = at
	}
	keys.Values, keys.Fixed = slices.Clone(keys.Values), nil
	for value := range slices.Chunk(keys.Values, keys.Width) {
		at, found := known[string(gltf.FloatBytes(value))]
		if keys.Fixed = append(keys.Fixed, found); found {
			copy(value, stored[at:])
		}
	}
	return keys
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
		known = known && child.Name != "extras" && (parent.Name != "extensions" || child.Name == "KHR_animation_pointer")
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
