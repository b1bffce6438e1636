package rounding

import (
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/format/gltf"
	"github.com/taper/taper/internal/format/gltf/meshopt"
)

// About how many bytes of JSON describe a channel's values, and a stream.
const accessorBytes, streamBytes = 85, 200

// A Version is one way to store a clip: its channels, and how far each may be rounded.
type Version struct {
	Channels []anim.Channel
	Allowed  []float64
}

func (v Version) values(i int) gltf.Array {
	c := &v.Channels[i]
	array := Pack(gltf.Array{Type: "SCALAR", Component: gltf.Float, Data: gltf.FloatBytes(c.Values)}, c, c.Values, v.Allowed[i])
	if array.Component == gltf.Float && c.Property != anim.Weights && c.Width <= 4 {
		array.Packing.Stride = 4 * c.Width
	}
	return array
}

func (v Version) times(i int) []byte {
	times := make([]float32, len(v.Channels[i].Times))
	for k, t := range v.Channels[i].Times {
		times[k] = float32(t)
	}
	return gltf.FloatBytes(times)
}

func encodedSize(data []byte, stride int) int {
	return len(meshopt.Encode(append(slices.Clip(data), make([]byte, -len(data)&3)...), stride))
}

// bytes returns about how many the version takes in a file.
func (v Version) bytes() (size int) {
	streams, seen := map[gltf.Packing][]byte{}, map[string]bool{}
	add := func(data []byte, packing gltf.Packing, described int) {
		if !seen[string(data)] {
			seen[string(data)], streams[packing] = true, append(streams[packing], data...)
			size += described
		}
	}
	for i := range v.Channels {
		array := v.values(i)
		add(array.Data, array.Packing, accessorBytes)
		add(v.times(i), gltf.Packing{Stride: 4}, listBytes)
	}
	for packing, data := range streams {
		size += streamBytes + encodedSize(data, packing.Stride)
	}
	return size
}

// Beats reports whether a version is smaller than another by more than the estimates can be out.
func (v Version) Beats(other Version) bool {
	theirs := other.bytes()
	return v.bytes()+theirs/50+streamBytes < theirs
}

// Mix returns a version with each channel reduced only where that pays for a list of times of its own.
func Mix(whole, reduced Version) Version {
	mixed := Version{slices.Clone(whole.Channels), slices.Clone(whole.Allowed)}
	for i := range mixed.Channels {
		before, after := whole.values(i), reduced.values(i)
		if encodedSize(after.Data, after.Packing.Stride)+encodedSize(reduced.times(i), 4)+listBytes < encodedSize(before.Data, before.Packing.Stride) {
			mixed.Channels[i], mixed.Allowed[i] = reduced.Channels[i], reduced.Allowed[i]
		}
	}
	return mixed
}
