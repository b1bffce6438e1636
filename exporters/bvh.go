package exporters

import (
	"errors"
	"math"
	"sync"

	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format/bvh"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/motion/bake"
	"github.com/taper/taper/internal/motion/clips"
)

// angleDecimals puts the rounding of degrees at the level of a float32 rotation's.
const angleDecimals = 5

func (e *export) encodeBVH() error {
	source, ok := e.doc.Source.(*original.BVH)
	if !ok {
		return e.buildBVH()
	}
	return e.patchBVH(source)
}

// patchBVH writes new frames under the source's hierarchy.
func (e *export) patchBVH(source *original.BVH) error {
	chosen, err := clips.ForFormat(e.doc, e.to, e.Clips...)
	if err != nil {
		return err
	} else if len(chosen) == 0 {
		return errors.New("there is no clip to write")
	}
	clip := &e.doc.Clips[chosen[0]]
	channels, times, rate, err := bake.Clip(withRests(*clip, source, e.doc.Nodes))
	if err != nil {
		return err
	}
	frames := len(times)
	feeds, homeless := feedsFor(source, e.doc.Nodes, channels, len(clip.Channels))
	if homeless != nil {
		e.warnings.Add(warning.Inexact, "the hierarchy has no columns for the motion of %s, so it is written anew, with other channels", e.doc.ChannelLabel(homeless[0]))
		return e.buildBVH()
	}
	if len(feeds) == 0 {
		frames = 0
	}

	var mutex sync.Mutex
	misses := make([]float64, len(feeds))
	rows, err := inBlocks(frames, source.Width, func(out []byte, from, to int) []byte {
		w := newRowWriter(source.File, feeds)
		for frame := from; frame < to; frame++ {
			out = w.appendRow(out, frame)
		}
		mutex.Lock()
		defer mutex.Unlock()
		for i, miss := range w.misses {
			misses[i] = max(misses[i], miss)
		}
		return out
	})
	if err != nil {
		return err
	}
	e.content = append(files.Content{bvh.Header(source.Joints, frames, rate)}, rows...)
	for i, worst := range misses {
		if worst > visibleMiss {
			e.warnings.Add(warning.Inexact, "%s has too few axes to follow the shortest arc between frames, and misses it by up to %.2g°", e.doc.ChannelLabel(feeds[i].channel), worst*180/math.Pi)
		}
	}
	return nil
}
