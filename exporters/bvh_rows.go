package exporters

import (
	"math"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/format/bvh"
	"github.com/taper/taper/internal/format/number"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/skeleton"
)

// A rowWriter writes frames. Wherever the motion is the source's, so is the
// text; elsewhere, the angles are the solution nearest the source's own.
type rowWriter struct {
	source *bvh.File
	feeds  []bvhFeed
	rows   [2]sourceRow // one even frame and one odd
	cells  []bvhCell
	angles []float64
	misses []float64 // for each feed, in radians
}

// A bvhCell is a column of the row being written.
type bvhCell struct {
	word  []byte // or nil where the value is new
	value float64
	angle bool
}

type sourceRow struct {
	frame  int
	values []float64
	words  [][]byte
}

func newRowWriter(source *bvh.File, feeds []bvhFeed) *rowWriter {
	n := source.Width
	w := &rowWriter{source: source, feeds: feeds, cells: make([]bvhCell, n), angles: make([]float64, n)}
	for i := range w.rows {
		w.rows[i] = sourceRow{-1, make([]float64, n), make([][]byte, n)}
	}
	for i := range source.Joints {
		j := &source.Joints[i]
		for n, c := range j.Channels {
			w.cells[j.Column+n].angle = c.Kind == bvh.Rotation
		}
	}
	w.misses = make([]float64, len(feeds))
	return w
}

func (w *rowWriter) row(frame int) *sourceRow {
	r := &w.rows[frame&1]
	if r.frame != frame {
		w.read(r, frame)
	}
	return r
}

func (w *rowWriter) read(r *sourceRow, frame int) {
	r.frame = frame
	w.source.Row(frame, r.values, r.words)
}

func (w *rowWriter) appendRow(out []byte, frame int) []byte {
	for i := range w.feeds {
		fd := &w.feeds[i]
		at := fd.place(w.source, frame)
		nearest := w.row(int(at + 0.5))
		value, original := fd.channel.Value(frame), fd.original.Value(nearest.frame)
		for _, column := range fd.columns {
			w.cells[column].word = nearest.words[column]
		}
		if fd.angles != nil {
			for n, column := range fd.columns {
				if angle := fd.angles[frame*len(fd.columns)+n]; math.Abs(angle-nearest.values[column]) > 1e-5 {
					w.cells[column].word, w.cells[column].value = nil, angle
				}
			}
		} else if fd.channel.Property != anim.Rotation {
			for n, column := range fd.columns {
				if v := value[fd.axes[n]]; v != original[fd.axes[n]] {
					w.cells[column].word, w.cells[column].value = nil, float64(v)
				}
			}
		} else if !sameTurn(value, original) {
			w.misses[i] = max(w.misses[i], w.solve(fd, space.QuatOf(value), nearest, at))
		}
	}
	for i := range w.cells {
		switch c := &w.cells[i]; {
		case len(c.word) > 0:
			out = number.AppendPointed(out, c.word)
		case c.angle:
			out = number.AppendFixed(out, c.value, angleDecimals)
		default:
			out = number.AppendFloat32(out, float32(c.value))
		}
		out = append(out, ' ')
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
			w.cells[column].word, w.cells[column].value = nil, angles[n]
		}
	}
	return miss
}
