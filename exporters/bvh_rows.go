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
		r.frame = frame
		w.source.Row(frame, r.values, r.words)
	}
	return r
}

// A bvhMoment is a fractional source frame, and the rows around it.
type bvhMoment struct {
	nearest *sourceRow
	other   int     // is read only if needed, since most moments are frames but for rounding
	share   float64 // of the way from the nearest to the other
}

func (w *rowWriter) momentAt(at float64) bvhMoment {
	nearest := w.row(int(at + 0.5))
	offset := at - float64(nearest.frame)
	if offset == 0 {
		return bvhMoment{nearest, nearest.frame, 0}
	}
	return bvhMoment{nearest, nearest.frame + int(math.Copysign(1, offset)), math.Abs(offset)}
}

func (w *rowWriter) appendRow(out []byte, frame int) []byte {
	var m bvhMoment
	for i := range w.feeds {
		fd := &w.feeds[i]
		if i == 0 || fd.moments[frame] != w.feeds[i-1].moments[frame] {
			m = w.momentAt(fd.place(w.source, frame))
		}
		value, original := fd.channel.Value(frame), fd.original.Value(m.nearest.frame)
		switch {
		case fd.angles != nil:
			w.setAngles(fd, fd.angles[frame*len(fd.columns):], m.nearest)
		case fd.channel.Property != anim.Rotation:
			for n, column := range fd.columns {
				c := &w.cells[column]
				if c.word = m.nearest.words[column]; value[fd.axes[n]] != original[fd.axes[n]] {
					c.word, c.value = nil, float64(value[fd.axes[n]])
				}
			}
		case sameTurn(value, original):
			for _, column := range fd.columns {
				w.cells[column].word = m.nearest.words[column]
			}
		default:
			if miss := w.solve(fd, value, m); miss > w.misses[i] {
				w.misses[i] = miss
			}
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

// solve finds the angles of a rotation that lies at a moment.
func (w *rowWriter) solve(fd *bvhFeed, q []float32, m bvhMoment) (miss float64) {
	angles, from, to := w.angles[:len(fd.columns)], m.nearest.values, w.row(m.other).values
	for n, column := range fd.columns {
		// Toward the other frame the short way round, and so on the nearer one's branch.
		change := to[column] - from[column]
		if math.Abs(change) > 180 {
			change = math.Remainder(change, 360)
		}
		angles[n] = from[column] + m.share*change
	}
	miss = skeleton.Order(fd.axes).Nearest(space.QuatOf(q), angles)
	w.setAngles(fd, angles, m.nearest)
	return miss
}

// setAngles keeps the text of those that are as in a source row.
func (w *rowWriter) setAngles(fd *bvhFeed, angles []float64, row *sourceRow) {
	for n, column := range fd.columns {
		if c := &w.cells[column]; math.Abs(angles[n]-row.values[column]) > 1e-5 {
			c.word, c.value = nil, angles[n]
		} else {
			c.word = row.words[column]
		}
	}
}
