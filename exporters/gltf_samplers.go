package exporters

import (
	"bytes"

	"github.com/taper/taper/internal/format/gltf"
	"github.com/taper/taper/internal/format/jsontree"
	"github.com/taper/taper/internal/maths/timebase"
)

// A samplerWriter gathers new accessors, shares those that are equal, and points
// their holders at them once they are stored.
type samplerWriter struct {
	file     *gltf.File
	arrays   []gltf.Array
	holders  []holder
	released []int

	pool    timebase.Pool
	keys    map[timebase.ID]*storedTimes
	outputs map[int][]int // the arrays that replace each accessor

	compress compression
	alike    map[likeness]int
	shared   []*jsontree.Value // the animations whose equal samplers become one
}

// A holder is a member that will hold an array's accessor index.
type holder struct {
	object *jsontree.Value
	name   string
	array  int
}

// storedTimes are key times as float32 holds them.
type storedTimes struct {
	times []float64
	kept  []int // as timebase.Settle returns it
	// These are its arrays, once a sampler needs them, and until then -1.
	plain, compressed int
}

func newSamplerWriter(f *gltf.File) *samplerWriter {
	room := len(f.List("accessors")) // lists that grow leave several times their size as garbage
	return &samplerWriter{
		arrays: make([]gltf.Array, 0, room), holders: make([]holder, 0, room),
		file: f, keys: map[timebase.ID]*storedTimes{}, outputs: map[int][]int{}, alike: map[likeness]int{},
	}
}

func (w *samplerWriter) settle(times []float64) *storedTimes {
	times = w.pool.Share(times)
	keys := w.keys[timebase.IDOf(times)]
	if keys == nil {
		keys = &storedTimes{times: times, plain: -1, compressed: -1}
		for _, t := range times {
			if timebase.Round(t) != t {
				keys.times, keys.kept = timebase.Settle(times, 0)
				break
			}
		}
		w.keys[timebase.IDOf(times)] = keys
	}
	return keys
}

func (w *samplerWriter) setInput(sampler *jsontree.Value, keys *storedTimes, replaces int) {
	index := &keys.plain
	if w.compress.on {
		index = &keys.compressed
	}
	if *index < 0 {
		times := make([]float32, len(keys.times))
		for k, t := range keys.times {
			times[k] = float32(t)
		}
		array := gltf.Array{
			Type: "SCALAR", Component: gltf.Float, Data: gltf.FloatBytes(times), Replaces: replaces,
			Min: keys.times[:1], Max: keys.times[len(times)-1:],
		}
		if w.compress.on {
			array.Packing, array.Min, array.Max = array.Lossless(), brief(array.Min[0]), brief(array.Max[0])
			*index = w.addCompressed(array)
		} else {
			*index = w.add(array)
		}
	}
	w.hold(sampler, "input", *index, replaces)
}

// setOutput shares an array between samplers that shared the one it replaces.
func (w *samplerWriter) setOutput(sampler *jsontree.Value, array gltf.Array) {
	if w.compress.on {
		w.hold(sampler, "output", w.addCompressed(array), array.Replaces)
		return
	}
	for _, i := range w.outputs[array.Replaces] {
		if w.arrays[i].Component == array.Component && bytes.Equal(w.arrays[i].Data, array.Data) {
			w.hold(sampler, "output", i, array.Replaces)
			return
		}
	}
	i := w.add(array)
	if w.hold(sampler, "output", i, array.Replaces); array.Replaces >= 0 {
		w.outputs[array.Replaces] = append(w.outputs[array.Replaces], i)
	}
}

func (w *samplerWriter) add(array gltf.Array) int {
	w.arrays = append(w.arrays, array)
	return len(w.arrays) - 1
}

func (w *samplerWriter) hold(object *jsontree.Value, name string, array, replaces int) {
	object.Set(name, -1) // lets go of the old accessor, and keeps the member's place
	if w.holders = append(w.holders, holder{object, name, array}); replaces >= 0 {
		w.released = append(w.released, replaces)
	}
}

func (w *samplerWriter) store() {
	indices := w.file.Store(w.arrays, w.released)
	for _, h := range w.holders {
		h.object.Set(h.name, indices[h.array])
	}
	for _, animation := range w.shared {
		shareSamplers(animation)
	}
}
