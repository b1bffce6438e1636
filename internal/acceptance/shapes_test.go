package acceptance

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// A shape rises from 0 to 1 as its argument does.
type shape func(alpha float64) float64

// A pacing is a shape flag together with the oracle's reading of it.
type pacing struct {
	flags []string
	spans []shape // one for all spans, or one each
}

func (p pacing) span(i int) shape {
	if len(p.spans) == 0 {
		return func(alpha float64) float64 { return alpha }
	}
	return p.spans[i%len(p.spans)]
}

func commaList(values []float64) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(values), "[]"), " ", ",")
}

// profile integrates the uniform cubic B-spline of the speeds, whose ends are
// extended by reflection.
func profile(speeds ...float64) pacing {
	f := len(speeds) - 1
	v := slices.Concat([]float64{2*speeds[0] - speeds[1]}, speeds, []float64{2*speeds[f] - speeds[f-1]})
	area := func(alpha float64) (sum float64) {
		for i := range f {
			u := min(max(alpha*float64(f)-float64(i), 0), 1)
			u2, u3, u4 := u*u, u*u*u, u*u*u*u
			sum += v[i]*(4*u-6*u2+4*u3-u4) + v[i+1]*(16*u-8*u3+3*u4) + v[i+2]*(4*u+6*u2+4*u3-3*u4) + v[i+3]*u4
		}
		return sum
	}
	total := area(1)
	return pacing{[]string{"--profile", commaList(speeds)}, []shape{func(alpha float64) float64 { return area(alpha) / total }}}
}

// accel is the hand-animation model, with one acceleration or one per span.
func accel(gain float64, accelerations ...float64) pacing {
	p := pacing{flags: []string{"--accel", commaList(accelerations)}}
	if gain != 1 {
		p.flags = append(p.flags, "--accel-gain", fmt.Sprint(gain))
	}
	for _, a := range accelerations {
		p.spans = append(p.spans, accelShape(a, gain))
	}
	return p
}

func accelShape(a, gain float64) shape {
	// c1 cancels against the mean.
	c2 := 1.39*a + 0.23*a*a - 9.33*a*a*a
	c3 := -0.03 + 0.04*a + 2.58*a*a
	c4 := 0.01 - 0.69*a - 0.13*a*a + 11.23*a*a*a
	speed := func(t float64) float64 { return 1 + gain*(c2*t+c3*(t*t-1.0/3)+c4*t*t*t) }
	integral := func(t float64) float64 { return t + gain*(c2*t*t/2+c3*(t*t*t-t)/3+c4*t*t*t*t/4) }

	// The speed is floored at zero, so integrate between its roots.
	edges := []float64{-1}
	for i := -500.0; i < 500; i++ {
		if low, high := i/500, (i+1)/500; (speed(low) > 0) != (speed(high) > 0) {
			edges = append(edges, bisect(low, high, func(t float64) bool { return (speed(t) > 0) == (speed(high) > 0) }))
		}
	}
	edges = append(edges, 1)
	area := func(t float64) (sum float64) {
		for i := 1; i < len(edges) && edges[i-1] < t; i++ {
			if speed((edges[i-1]+edges[i])/2) > 0 {
				sum += integral(min(t, edges[i])) - integral(edges[i-1])
			}
		}
		return sum
	}
	total := area(1)
	return func(alpha float64) float64 { return area(2*alpha-1) / total }
}

var slowStarts = map[string]shape{
	"sine":  func(x float64) float64 { return 1 - math.Cos(x*math.Pi/2) },
	"quad":  func(x float64) float64 { return x * x },
	"cubic": func(x float64) float64 { return x * x * x },
	"quart": func(x float64) float64 { return x * x * x * x },
	"quint": func(x float64) float64 { return x * x * x * x * x },
	"expo":  func(x float64) float64 { return (math.Exp2(10*x) - 1) / 1023 },
	"circ":  func(x float64) float64 { return 1 - math.Sqrt(1-x*x) },
}

var otherEases = map[string]shape{
	"linear":                        func(x float64) float64 { return x },
	"smoothstep":                    func(x float64) float64 { return x * x * (3 - 2*x) },
	"ease":                          cubicBezier(0.25, 0.1, 0.25, 1),
	"ease-in":                       cubicBezier(0.42, 0, 1, 1),
	"ease-out":                      cubicBezier(0, 0, 0.58, 1),
	"ease-in-out":                   cubicBezier(0.42, 0, 0.58, 1),
	"cubic-bezier(0.1,0.7,0.9,0.3)": cubicBezier(0.1, 0.7, 0.9, 0.3),
	"trapezoid(0.25,0.75)":          trapezoid(0.25, 0.75),
	"trapezoid(0.1,0.5)":            trapezoid(0.1, 0.5),
}

func ease(name string) pacing {
	s := otherEases[name]
	if s == nil {
		family, side, _ := strings.Cut(name, "-")
		in := slowStarts[family]
		s = map[string]shape{
			"in":  in,
			"out": func(x float64) float64 { return 1 - in(1-x) },
			"in-out": func(x float64) float64 {
				if x < 0.5 {
					return in(2*x) / 2
				}
				return 1 - in(2-2*x)/2
			},
		}[side]
	}
	return pacing{[]string{"--ease", name}, []shape{s}}
}

func cubicBezier(x1, y1, x2, y2 float64) shape {
	curve := func(a, b, u float64) float64 { return 3*(1-u)*u*((1-u)*a+u*b) + u*u*u }
	return func(x float64) float64 {
		return curve(y1, y2, bisect(0, 1, func(u float64) bool { return curve(x1, x2, u) >= x }))
	}
}

func trapezoid(t1, t2 float64) shape {
	top := 2 / (1 + t2 - t1)
	return func(x float64) float64 {
		switch {
		case x < t1:
			return top * x * x / (2 * t1)
		case x <= t2:
			return top * (x - t1/2)
		}
		return 1 - top*(1-x)*(1-x)/(2*(1-t2))
	}
}

// bisect finds where reached turns true between low and high.
func bisect(low, high float64, reached func(float64) bool) float64 {
	for range 44 {
		if middle := (low + high) / 2; reached(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return high
}
