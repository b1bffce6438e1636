package plane

import "math"

// A Pen draws a path. The zero value is at the origin.
type Pen struct {
	Path Path
	// At is the current point.
	At    Point
	start Point
	down  bool
}

// Move starts a subpath.
func (p *Pen) Move(to Point) { p.At, p.start, p.down = to, to, false }

func (p *Pen) add(s Segment) {
	s.Starts = !p.down
	p.Path, p.At, p.down = append(p.Path, s), s.P[3], true
}

// Line draws a line.
func (p *Pen) Line(to Point) { p.add(Line(p.At, to)) }

// Cubic draws a cubic Bézier.
func (p *Pen) Cubic(first, second, to Point) { p.add(Segment{P: [4]Point{p.At, first, second, to}}) }

// Quadratic draws a quadratic Bézier.
func (p *Pen) Quadratic(control, to Point) {
	p.Cubic(p.At.Toward(control, 2.0/3), to.Toward(control, 2.0/3), to)
}

// Close draws a line back to the start of the subpath, unless the pen is there.
func (p *Pen) Close() {
	// Relative coordinates seldom add up to the start exactly.
	if gap := p.At.Sub(p.start).Len(); !p.down || gap > 1e-12*p.start.Len() {
		p.Line(p.start)
	}
	p.Path[len(p.Path)-1].Closes = true
	p.Move(p.start)
}

// widestPiece is the angle of an arc that one Bézier follows to within float32.
const widestPiece = math.Pi / 8

// Arc draws an elliptical arc as SVG defines it: radii that are too small grow
// to fit, and a radius of 0 makes a line. The tilt is in radians.
func (p *Pen) Arc(radii Point, tilt float64, large, sweep bool, to Point) {
	if to == p.At {
		return
	}
	// In the frame where the ellipse is a unit circle, half the chord is h.
	frame := Rotation(tilt).Times(Scaling(math.Abs(radii.X), math.Abs(radii.Y)))
	h := frame.Inverse().Turn(to.Sub(p.At).Scale(0.5))
	reach := h.Len()
	if !(reach > 1e-9) || math.IsInf(reach, 0) {
		p.Line(to)
		return
	}
	if reach > 1 {
		frame, h, reach = frame.Times(Scaling(reach, reach)), h.Scale(1/reach), 1
	}
	turn, rise := 2*math.Asin(reach), math.Sqrt((1-reach)*(1+reach))/reach
	if large {
		turn, rise = 2*math.Pi-turn, -rise
	}
	if !sweep {
		turn, rise = -turn, -rise
	}
	spoke := h.Add(Point{-h.Y, h.X}.Scale(rise)).Scale(-1) // from the centre to the start
	centre := p.At.Sub(frame.Turn(spoke))

	pieces := max(1, math.Ceil(math.Abs(turn)/widestPiece-1e-9))
	step, handle := Rotation(turn/pieces), 4.0/3*math.Tan(turn/pieces/4)
	for left := pieces; left > 0; left-- {
		leave := frame.Turn(Point{-spoke.Y, spoke.X}.Scale(handle))
		spoke = step.Turn(spoke)
		end := centre.Add(frame.Turn(spoke))
		if left == 1 {
			end = to
		}
		p.Cubic(p.At.Add(leave), end.Sub(frame.Turn(Point{-spoke.Y, spoke.X}.Scale(handle))), end)
		p.Path[len(p.Path)-1].Partial = left > 1
	}
}
