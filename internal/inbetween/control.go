package inbetween

import (
	"cmp"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/plane"
	"github.com/taper/taper/retime"
	"github.com/taper/taper/skeleton"
)

// polylines returns the vertices of each subpath in a control frame, and the
// stroke width of the first.
func (g *Group) polylines() (lines [][][2]float64, width float64, err error) {
	for _, p := range g.shapes {
		p.WarnOfDoubts()
		path, err := p.Outline()
		if err = cmp.Or(p.Err, err); err != nil {
			return nil, 0, err
		}
		for _, run := range path.Transformed(p.Matrix).Subpaths() {
			line := [][2]float64{{run[0].P[0].X, run[0].P[0].Y}}
			for _, s := range run {
				if !s.Partial {
					line = append(line, [2]float64{s.P[3].X, s.P[3].Y})
				}
			}
			if lines = append(lines, line); len(lines) == 1 {
				width = p.Paint(nil).Width
			}
		}
	}
	return lines, width, nil
}

func pointOf(p [2]float64) plane.Point { return plane.Point{X: p[0], Y: p[1]} }

// handedness is positive if Plus is on the side that NewStrip gives it.
func handedness(s skeleton.Strip) float64 {
	across := pointOf(s.Plus[0]).Add(pointOf(s.Plus[1])).Sub(pointOf(s.Minus[0])).Sub(pointOf(s.Minus[1]))
	return pointOf(s.Core[1]).Sub(pointOf(s.Core[0])).Cross(across)
}

// strips reads a skeleton's control frames. It has widths if it is a limb: a core alone in all of them, with a joint.
func (t *Track) strips() (strips []skeleton.Strip, widths []float64, err error) {
	strips, widths = make([]skeleton.Strip, len(t.Groups)), make([]float64, len(t.Groups))
	side, isLimb := 0.0, true
	for i, g := range t.Groups {
		lines, width, err := g.polylines()
		switch {
		case err != nil:
			return nil, nil, err
		case len(lines) != 1 && len(lines) != 3:
			return nil, nil, g.fail("it has %d polylines; want the core alone, or the core and then its two boundaries", len(lines))
		case len(lines) == 3 && (len(lines[1]) != len(lines[0]) || len(lines[2]) != len(lines[0])):
			return nil, nil, g.fail("its core has %d points, and its boundaries %d and %d; each needs as many", len(lines[0]), len(lines[1]), len(lines[2]))
		case i > 0 && len(lines[0]) != len(strips[0].Core):
			return nil, nil, g.fail("it has %d points, but %s has %d; each control frame of a skeleton needs as many", len(lines[0]), t.Groups[0].Title(), len(strips[0].Core))
		case len(slices.Compact(slices.Clone(lines[0]))) != len(lines[0]):
			return nil, nil, g.fail("two points of its core are in one place; delete one")
		case len(lines) == 3:
			strips[i] = skeleton.Strip{Core: lines[0], Plus: lines[1], Minus: lines[2]}
			side, isLimb = cmp.Or(side, handedness(strips[i])), false
		default:
			strips[i].Core, widths[i] = lines[0], width
			isLimb = isLimb && len(lines[0]) > 2
		}
	}
	for i, g := range t.Groups {
		advice := "draw both boundaries in the core's direction, one on each side, and ease the bend"
		if strips[i].Plus == nil {
			if side < 0 {
				widths[i] = -widths[i] // as the frames with boundaries of their own have it
			}
			strips[i], advice = skeleton.NewStrip(strips[i].Core, widths[i]/2), "ease the bend, or give the core a thinner stroke"
		}
		f := figure{Strip: strips[i]}
		if isLimb {
			f.limb = newLimb(f.Core, widths[i]/2)
		}
		if bone := f.fold(); bone >= 0 {
			return nil, nil, g.fail("a patch of bone %d is folded; %s", bone+1, advice)
		}
	}
	if !isLimb {
		widths = nil
	}
	return strips, widths, nil
}

// A control is a skeleton at every frame.
type control struct {
	name        string
	first, last int
	half        func(frame int) float64 // of a limb's width; nil for any other skeleton
	at          func(frame int) skeleton.Strip
}

func (c *control) figure(frame int) figure {
	f := figure{Strip: c.at(frame)}
	if c.half != nil {
		f.limb = newLimb(f.Core, c.half(frame))
	}
	return f
}

// newControl joins the control frames of a track: their points, or if rigid the
// angles and lengths of their bones.
func newControl(t *Track, interp string, rigid bool) (*control, error) {
	strips, widths, err := t.strips()
	if err != nil {
		return nil, err
	}
	c := &control{name: t.Name, first: t.Groups[0].Frame, last: t.Groups[len(t.Groups)-1].Frame}
	if widths != nil {
		c.half = func(frame int) float64 {
			after, _ := t.find(min(frame, c.last))
			before := max(after-1, 0)
			from, to := t.Groups[before].Frame, t.Groups[after].Frame
			return mix(widths[before], widths[after], float64(min(frame, to)-from)/float64(max(to-from, 1))) / 2
		}
	}
	rows := make([][]float64, len(strips))
	for i, s := range strips {
		if rows[i] = flatten(s); rigid {
			rows[i] = jointed(s, rows[max(i-1, 0)], i > 0)
		}
	}
	// The curves carry only the change from the first frame, which suits float32.
	channel := anim.Channel{Node: -1, Property: anim.Other, Interpolation: anim.Linear, Width: len(rows[0])}
	for i, row := range rows {
		channel.Times = append(channel.Times, float64(t.Groups[i].Frame-c.first))
		for j, v := range row {
			channel.Values = append(channel.Values, float32(v-rows[0][j]))
		}
	}
	doc := &anim.Document{Clips: []anim.Clip{{Name: t.Name, Channels: []anim.Channel{channel}}}}
	if _, err := retime.Apply(doc, retime.Options{Interp: cmp.Or(interp, "akima")}); err != nil {
		return nil, err
	}
	c.at = func(frame int) skeleton.Strip {
		if i, exact := slices.BinarySearch(channel.Times, float64(frame-c.first)); exact || i == 0 || i == len(strips) {
			return strips[min(i, len(strips)-1)]
		}
		row, cursor := make([]float64, channel.Width), doc.Clips[0].Channels[0].Cursor()
		cursor.At(float64(frame-c.first), row)
		for j := range row {
			row[j] += rows[0][j]
		}
		if rigid {
			return joints(row).strip()
		}
		return unflatten(row)
	}
	return c, nil
}

func flatten(s skeleton.Strip) (row []float64) {
	for _, p := range slices.Concat(s.Core, s.Plus, s.Minus) {
		row = append(row, p[:]...)
	}
	return row
}

func unflatten(row []float64) skeleton.Strip {
	points, n := make([][2]float64, len(row)/2), len(row)/6
	for i := range points {
		points[i] = [2]float64(row[2*i:])
	}
	return skeleton.Strip{Core: points[:n], Plus: points[n : 2*n], Minus: points[2*n:]}
}
