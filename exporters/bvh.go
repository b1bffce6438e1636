package exporters

import (
	"errors"
	"math"
	"sync"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format/bvh"
	"github.com/taper/taper/internal/format/number"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/bake"
	"github.com/taper/taper/internal/motion/clips"
	"github.com/taper/taper/skeleton"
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

// A rowWriter writes frames. Wherever the motion is the source's, so is the
// text; elsewhere, the angles are the solution nearest the source's own.
type rowWriter struct {
	source *bvh.File
	feeds  []bvhFeed
	rows   [2]sourceRow // one even frame and one odd
	words  [][]byte     // the text of each column, or nil where it is new
	values []float64
	angles []float64
	misses []float64 // for each feed, in radians
}

type sourceRow struct {
	frame  int
	values []float64
	words  [][]byte
}

func newRowWriter(source *bvh.File, feeds []bvhFeed) *rowWriter {
	n := source.Width
	w := &rowWriter{source: source, feeds: feeds, words: make([][]byte, n), values: make([]float64, n), angles: make([]float64, n)}
	for i := range w.rows {
		w.rows[i] = sourceRow{-1, make([]float64, n), make([][]byte, n)}
	}
	w.misses = make([]float64, len(feeds))
	return w
}

func (w *rowWriter) row(frame int) *sourceRow {
	r := &w.rows[frame%2]
	if r.frame != frame {
		r.frame = frame
		w.source.Row(frame, r.values, r.words)
	}
	return r
}

func (w *rowWriter) appendRow(out []byte, frame int) []byte {
	for i := range w.feeds {
		fd := &w.feeds[i]
		at := fd.place(w.source, frame)
		nearest := w.row(int(at + 0.5))
		value, original := fd.channel.Value(frame), fd.original.Value(nearest.frame)
		for _, column := range fd.columns {
			w.words[column] = nearest.words[column]
		}
		if fd.angles != nil {
			for n, column := range fd.columns {
				if angle := fd.angles[frame*len(fd.columns)+n]; math.Abs(angle-nearest.values[column]) > 1e-5 {
					w.words[column], w.values[column] = nil, angle
				}
			}
		} else if fd.channel.Property != anim.Rotation {
			for n, column := range fd.columns {
				if v := value[fd.axes[n]]; v != original[fd.axes[n]] {
					w.words[column], w.values[column] = nil, float64(v)
				}
			}
		} else if !sameTurn(value, original) {
			w.misses[i] = max(w.misses[i], w.solve(fd, space.QuatOf(value), nearest, at))
		}
	}
	for i := range w.source.Joints {
		j := &w.source.Joints[i]
		for n, c := range j.Channels {
			switch column := j.Column + n; {
			case w.words[column] != nil:
				out = number.AppendPointed(out, w.words[column])
			case c.Kind == bvh.Rotation:
				out = number.AppendFixed(out, w.values[column], angleDecimals)
			default:
				out = number.AppendFloat32(out, float32(w.values[column]))
			}
			out = append(out, ' ')
		}
	}
	out[len(out)-1] = '\n'
	return out
}

// sameTurn reports whether two quaternions are equal or opposite.
func sameTurn(q, p []float32) bool {
	return q[0] == p[0] && q[1] == p[1] && q[2] == p[2] && q[3] == p[3] || q[0] == -p[0] && q[1] == -p[1] && q[2] == -p[2] && q[3] == -p[3]
}

// solve finds the angles of a rotation that lies at a fractional source frame.
func (w *rowWriter) solve(fd *bvhFeed, q space.Quat, nearest *sourceRow, at float64) (miss float64) {
	offset := at - float64(nearest.frame)
	other := nearest
	if offset != 0 {
		other = w.row(nearest.frame + int(math.Copysign(1, offset)))
	}
	angles := w.angles[:len(fd.columns)]
	for n, column := range fd.columns {
		// Toward the other frame the short way round, and so on the nearer one's branch.
		change := other.values[column] - nearest.values[column]
		if math.Abs(change) > 180 {
			change = math.Remainder(change, 360)
		}
		angles[n] = nearest.values[column] + math.Abs(offset)*change
	}
	miss = skeleton.Order(fd.axes).Nearest(q, angles)
	for n, column := range fd.columns {
		if math.Abs(angles[n]-nearest.values[column]) > 1e-5 {
			w.words[column], w.values[column] = nil, angles[n]
		}
	}
	return miss
}
