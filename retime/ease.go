package retime

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/taper/taper/internal/base/lookup"
	"github.com/taper/taper/internal/maths/solve"
)

var cssEases = map[string]bezier{
	"ease":        {0.25, 0.1, 0.25, 1},
	"ease-in":     {0.42, 0, 1, 1},
	"ease-out":    {0, 0, 0.58, 1},
	"ease-in-out": {0.42, 0, 0.58, 1},
}

// slowStarts are the "-in" forms of the families of eases.
var slowStarts = map[string]func(x float64) (progress, speed float64){
	"quad":  func(x float64) (float64, float64) { return x * x, 2 * x },
	"cubic": func(x float64) (float64, float64) { return x * x * x, 3 * x * x },
	"quart": func(x float64) (float64, float64) { return x * x * x * x, 4 * x * x * x },
	"quint": func(x float64) (float64, float64) { return x * x * x * x * x, 5 * x * x * x * x },
	"sine": func(x float64) (float64, float64) {
		sin, cos := math.Sincos(x * math.Pi / 2)
		return 1 - cos, sin * math.Pi / 2
	},
	// The usual 2^(10x-10) starts with a jump of a thousandth; this starts at 0.
	"expo": exponential(10 * math.Ln2).at,
	"circ": func(x float64) (float64, float64) {
		root := math.Sqrt((1 - x) * (1 + x))
		return 1 - root, x / root
	},
}

var directions = []string{"in", "out", "in-out"}

// Eases lists the names that Options.Ease takes without arguments. It also
// takes "cubic-bezier(a,b,c,d)" and "trapezoid(t1,t2)".
func Eases() []string {
	names := append([]string{"linear", "smoothstep"}, slices.Sorted(maps.Keys(cssEases))...)
	for _, family := range slices.Sorted(maps.Keys(slowStarts)) {
		for _, direction := range directions {
			names = append(names, family+"-"+direction)
		}
	}
	return names
}

func parseEase(text string) (shape, error) {
	name, args, err := parseCall(text)
	var s shape
	if err == nil {
		s, err = newEase(name, args)
	}
	if err != nil {
		return nil, fmt.Errorf("--ease %s: %w", text, err)
	}
	return s, nil
}

func newEase(name string, args []float64) (shape, error) {
	var s shape
	family, direction, _ := strings.Cut(name, "-")
	switch css, isCSS := cssEases[name]; {
	case name == "cubic-bezier":
		return newBezier(args)
	case name == "trapezoid":
		return newTrapezoid(args)
	case name == "linear":
		s = even{}
	case name == "smoothstep":
		s = hermite{}
	case isCSS:
		s = css
	case slowStarts[family] != nil && slices.Contains(directions, direction):
		s = &mirrored{slowStarts[family], direction}
	default:
		return nil, fmt.Errorf("no such ease; %s", lookup.Hint(inOurOrder(name), append(Eases(), "cubic-bezier", "trapezoid")))
	}
	if args != nil {
		return nil, fmt.Errorf("%s takes no numbers", name)
	}
	return s, nil
}

// inOurOrder turns a name from another library, such as easeInOutQuad, into ours.
func inOurOrder(name string) string {
	letters := strings.NewReplacer("-", "", "_", "", "ease", "").Replace(name)
	for family := range slowStarts {
		for _, direction := range directions {
			if letters == strings.ReplaceAll(direction, "-", "")+family {
				return family + "-" + direction
			}
		}
	}
	return name
}

// A mirrored is a slow start played as it is, as a slow end, or as both.
type mirrored struct {
	start     func(x float64) (progress, speed float64)
	direction string
}

func (m *mirrored) at(alpha float64) (progress, speed float64) {
	switch {
	case m.direction == "in":
		return m.start(alpha)
	case m.direction == "out":
		progress, speed = m.start(1 - alpha)
		return 1 - progress, speed
	case alpha <= 0.5:
		progress, speed = m.start(2 * alpha)
		return progress / 2, speed
	}
	progress, speed = m.start(2 - 2*alpha)
	return 1 - progress/2, speed
}

func (*mirrored) joints() []float64 { return []float64{0.5} }

// A bezier is CSS's cubic-bezier(x1, y1, x2, y2).
type bezier struct{ x1, y1, x2, y2 float64 }

func newBezier(args []float64) (shape, error) {
	if len(args) != 4 {
		return nil, errors.New("want four numbers, as in cubic-bezier(0.4,0,0.2,1)")
	}
	b := bezier{args[0], args[1], args[2], args[3]}
	if min(b.x1, b.x2) < 0 || max(b.x1, b.x2) > 1 {
		return nil, errors.New("the first and third numbers are times, and must be from 0 to 1")
	}
	if dip := b.y1 - b.y2; b.y1 < 0 || b.y2 > 1 || dip > 0 && dip*dip > b.y1*(1-b.y2) {
		return nil, errors.New("it would run backward; keep the second and fourth numbers from 0 to 1")
	}
	return b, nil
}

func (b bezier) at(alpha float64) (progress, speed float64) {
	return solve.Ease(b.x1, b.y1, b.x2, b.y2, alpha)
}

// joints cuts the curve evenly by its parameter, which is closest where it is steepest.
func (b bezier) joints() []float64 {
	joints := make([]float64, 7)
	for i := range joints {
		joints[i], _ = solve.UnitBezier(b.x1, b.x2, float64(i+1)/8)
	}
	return joints
}

// newTrapezoid accelerates evenly until t1, cruises until t2 and brakes evenly.
func newTrapezoid(args []float64) (shape, error) {
	if len(args) != 2 || args[0] < 0 || args[0] > args[1] || args[1] > 1 {
		return nil, errors.New("want two shares of the span with 0 ≤ t1 ≤ t2 ≤ 1, as in trapezoid(0.25,0.75)")
	}
	const least = 1e-12 // a shorter phase has no effect, and its slope could overflow
	t1, t2 := args[0], args[1]
	var p piecewise
	if t1 > least {
		p.add(0, [4]float64{0, 1 / t1})
	} else {
		t1 = 0
	}
	if t2 > t1 {
		p.add(t1, [4]float64{1})
	}
	if t2 < 1-least {
		p.add(t2, [4]float64{1, -1 / (1 - t2)})
	}
	return p.normalise(), nil
}

// A hermite is the cubic that starts and ends at these speeds, relative to the
// mean. It never falls if both are from 0 to 3.
type hermite struct{ start, end float64 }

func (h hermite) at(alpha float64) (progress, speed float64) {
	return solve.UnitBezier(h.start/3, 1-h.end/3, alpha)
}

func (hermite) joints() []float64 { return nil }

// An exponential is the shape whose speed grows by a factor of e to this power.
type exponential float64

func (e exponential) at(alpha float64) (progress, speed float64) {
	grown, total := math.Expm1(float64(e)*alpha), math.Expm1(float64(e))
	return grown / total, float64(e) * (grown + 1) / total
}

func (exponential) joints() []float64 { return nil }
