package rounding

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/format/gltf"
	"github.com/taper/taper/internal/format/gltf/meshopt"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/maths/space"
)

func rounds(c *anim.Channel) bool {
	return c.Interpolation != anim.Cubic && c.Property != anim.Discrete
}

// Pack returns a plain array of a channel's values in the smallest compressed form that
// keeps them within what is allowed.
func Pack(array gltf.Array, c *anim.Channel, values []float32, allowed float64) gltf.Array {
	array.Packing = array.Lossless()
	if !rounds(c) {
		return array
	}
	return packKeys(array, c, keysOf(c, values, allowed))
}

func keysOf(c *anim.Channel, values []float32, allowed float64) meshopt.Keys {
	keys := meshopt.Keys{Values: values, Width: c.Width, Allowed: allowed}
	if t, ok := c.Source.(*original.Track); ok && t.File.IsCompressed(t.Output) {
		return fixStored(keys, t)
	}
	return keys
}

func packKeys(array gltf.Array, c *anim.Channel, keys meshopt.Keys) gltf.Array {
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

// stored returns the values that a decoder will give for a channel, whose lengths are written
// multiplied by a scale. Those that are not rounded are as they were.
func stored(c *anim.Channel, allowed, scale float64) []float32 {
	if !rounds(c) || c.Node < 0 || allowed == 0 {
		return c.Values
	} else if c.Property != anim.Translation {
		scale = 1
	}
	values := make([]float32, len(c.Values))
	for i, v := range c.Values {
		values[i] = float32(float64(v) * scale)
	}
	keys := keysOf(c, values, allowed*scale)
	array := packKeys(gltf.Array{}, c, keys)
	if array.Component != gltf.Short && array.Packing.Filter == "" {
		return c.Values
	}
	data := meshopt.Unfiltered(array.Data, max(array.Packing.Stride, 4), array.Packing.Filter)
	for i := range values {
		switch {
		case keys.Fixed != nil && keys.Fixed[i/c.Width]:
			values[i] = c.Values[i]
		case array.Component == gltf.Short:
			values[i] = float32(int16(binary.LittleEndian.Uint16(data[2*i:]))) / math.MaxInt16
		default:
			values[i] = float32(float64(math.Float32frombits(binary.LittleEndian.Uint32(data[4*i:]))) / scale)
		}
	}
	return values
}
