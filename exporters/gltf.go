package exporters

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/limits"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/format/gltf"
	"github.com/taper/taper/internal/format/jsontree"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/maths/timebase"
)

func (e *export) encodeGLTF() (err error) {
	var f *gltf.File
	if source, ok := e.doc.Source.(*original.GLTF); ok {
		f, err = e.patchGLTF(source)
	} else {
		f, err = e.buildGLTF()
	}
	if err != nil {
		return err
	}
	packed := f.Pack(e.to == format.GLB, e.path, original.NeighboursOf(e.doc))
	if int64(packed.Content.Len()) > limits.FileBytes {
		return fmt.Errorf("the output would be %w", limits.ErrFileBytes)
	}
	if real := files.Resolve(e.path); len(packed.Sidecars) > 0 && !files.Same(filepath.Dir(real), filepath.Dir(e.path)) && files.Exists(e.path) {
		return fmt.Errorf("it is a link to %s, which would not find new sidecars written beside the link; name that file instead", real)
	}
	e.content, e.sidecars = packed.Content, packed.Sidecars
	e.Files, e.warnings = append(e.Files, packed.Needs...), append(e.warnings, f.Warnings...)
	return nil
}

func untouched(c anim.Channel, t original.Track) bool {
	return c.SourceTimes == nil && c.Interpolation == t.Channel.Interpolation &&
		timebase.Same(c.Times, t.Channel.Times) && timebase.Same(c.Values, t.Channel.Values)
}

func equal[T comparable](a, b []T) bool { return timebase.Same(a, b) || slices.Equal(a, b) }

func (w *samplerWriter) patchClip(animation *jsontree.Value, channels []anim.Channel, tracks []original.Track) {
	written := map[int]*anim.Channel{}
	pristine := animation.Get("samplers").Clone()
	for i := range tracks {
		c, t := &channels[i], &tracks[i]
		index := t.Sampler
		if first := written[index]; first == nil {
			written[index] = c
		} else if first.Interpolation == c.Interpolation && equal(first.Times, c.Times) && equal(first.Values, c.Values) {
			continue
		} else {
			// One sampler drove two kinds of thing, which now need different keys.
			index = animation.Append("samplers", pristine.At(index).Clone())
			animation.Get("channels").At(t.Link).Set("sampler", index)
		}
		w.patchSampler(animation.Get("samplers").At(index), c, t)
	}
}

// patchSampler keeps each accessor that is still right, and replaces the others.
func (w *samplerWriter) patchSampler(sampler *jsontree.Value, c *anim.Channel, t *original.Track) {
	if stated := sampler.Get("interpolation").Text(); stated != string(c.Interpolation) && (stated != "" || c.Interpolation != anim.Linear) {
		sampler.Set("interpolation", string(c.Interpolation))
	}
	keys := w.settle(c.Times)
	if !t.InputSound || !w.keeps(t.Input) || !equal(keys.times, t.Channel.Times) {
		w.setInput(sampler, keys, t.Input.Index)
	}
	values := timebase.Pick(c.Values, c.Stride(), keys.kept)
	if t.OutputSound && w.keeps(t.Output) && equal(values, t.Channel.Values) {
		if right, _ := t.Output.Bounded(values); right {
			return
		}
	}
	array := gltf.Array{Type: t.Output.Type, Component: gltf.Float, Data: gltf.FloatBytes(values), Replaces: t.Output.Index}
	if c.Property == anim.Discrete && t.Output.Component != gltf.Float && !t.Output.Normalized {
		array.Component, array.Data = t.Output.Component, wholeBytes(values, t.Output.Component.Size(), t.Table)
	}
	w.setOutput(sampler, w.compressed(array, c, values))
}

// wholeBytes writes whole numbers of some size, or the table entries they index.
func wholeBytes(values []float32, size int, table []byte) []byte {
	data := make([]byte, 0, len(values)*size)
	for _, v := range values {
		for i := range size {
			if at := int(v) * size; table != nil && at >= 0 && at < len(table) {
				data = append(data, table[at+i])
			} else {
				data = append(data, byte(int64(v)>>(8*i)))
			}
		}
	}
	return data
}
