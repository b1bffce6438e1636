package inbetween

import (
	"cmp"
	"math"

	"github.com/taper/taper/internal/format/number"
	"github.com/taper/taper/internal/maths/plane"
)

// A shot is what the camera frames.
type shot struct {
	centre, size plane.Point
	tilt         float64 // radians
}

type camera struct {
	pace
	shots []shot
}

func newCamera(cel *Cel, p pace) (*camera, error) {
	c := &camera{pace: p}
	if len(cel.Skeletons) > 0 {
		return nil, cel.Skeletons[0].Groups[0].fail("the camera takes no skeleton")
	}
	for i, g := range cel.Keys.Groups {
		s, err := g.shot()
		if err != nil {
			return nil, err
		}
		if i > 0 {
			s.tilt = c.shots[i-1].tilt + math.Remainder(s.tilt-c.shots[i-1].tilt, 2*math.Pi)
		}
		c.shots = append(c.shots, s)
	}
	return c, nil
}

// shot reads a rectangle. One that was saved as a path may start at any corner, so
// the side nearest to level is taken for its width.
func (g *Group) shot() (s shot, err error) {
	if len(g.shapes) != 1 {
		return s, g.fail("it has %d shapes; want one rectangle", len(g.shapes))
	}
	p := g.shapes[0]
	p.WarnOfDoubts()
	path, err := p.Outline()
	if err = cmp.Or(p.Err, err); err != nil {
		return s, err
	}
	var corner, across, down plane.Point
	if low, high := path.Bounds(); p.Name == "rect" {
		corner, across, down = low, plane.Point{X: high.X - low.X}, plane.Point{Y: high.Y - low.Y}
	} else if len(path) == 3 || len(path) == 4 {
		corner, across, down = path[0].P[0], path[0].P[3].Sub(path[0].P[0]), path[1].P[3].Sub(path[1].P[0])
	}
	corner, across, down = p.Matrix.Apply(corner), p.Matrix.Turn(across), p.Matrix.Turn(down)
	if area := math.Abs(across.Cross(down)); !(area > 0.99*across.Len()*down.Len() && area < 1e30) {
		return s, g.fail("its shape is not a rectangle")
	}
	s.centre, s.tilt = corner.Add(across.Add(down).Scale(0.5)), across.Angle()
	if p.Name != "rect" {
		if math.Abs(across.Y) > math.Abs(across.X) {
			across, down = down, across
		}
		s.tilt = math.Remainder(across.Angle(), math.Pi)
	}
	s.size = plane.Point{X: across.Len(), Y: down.Len()}
	return s, nil
}

// cameraSteps are the kinds of transform that bring a shot to the canvas, outermost first.
var cameraSteps = [...]string{"translate", "scale", "rotate", "translate"}

func (c *camera) shotAt(frame int) shot {
	k, u := c.at(frame)
	a, b := c.shots[k], c.shots[min(k+1, len(c.shots)-1)]
	return shot{a.centre.Toward(b.centre, u), a.size.Toward(b.size, u), mix(a.tilt, b.tilt, u)}
}

// view returns the arguments of cameraSteps at a frame. All of the shot shows.
func (f *Film) view(frame int) (steps [len(cameraSteps)]string) {
	s := f.camera.shotAt(frame)
	centre, size, middle := s.centre, s.size, f.Canvas.Corner.Add(f.Canvas.Size.Scale(0.5))
	for i, numbers := range [...][]float64{
		{middle.X, middle.Y}, {min(f.Canvas.Size.X/size.X, f.Canvas.Size.Y/size.Y)}, {-s.tilt * 180 / math.Pi}, {-centre.X, -centre.Y},
	} {
		steps[i] = spaced(numbers...)
	}
	return steps
}

// spaced writes numbers with spaces between them.
func spaced(numbers ...float64) string {
	var out []byte
	for _, x := range numbers {
		out = number.AppendFixed(append(out, ' '), x, 7)
	}
	return string(out[min(1, len(out)):])
}
