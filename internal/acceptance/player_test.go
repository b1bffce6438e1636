package acceptance

import (
	"math"
	"slices"
	"sort"
)

const (
	linear = "LINEAR"
	step   = "STEP"
	cubic  = "CUBICSPLINE"
)

// A channel plays by the rules of the glTF specification, appendix C.
type channel struct {
	label         string
	node          int    // -1 unless it drives a node's own property
	property      string // translation, rotation, scale, weights, or empty
	pointer       bool   // targeted through KHR_animation_pointer
	integer       bool   // stored as whole numbers that mean themselves
	interpolation string
	width         int
	times         []float64
	values        []float64 // for a cubic: in-tangent, value, out-tangent
}

func (c *channel) isRotation() bool { return c.property == "rotation" }

func (c *channel) buffer() []float64 { return make([]float64, c.width) }

func (c *channel) element(i int) []float64 { return c.values[i*c.width : (i+1)*c.width] }

func (c *channel) key(i int) []float64 {
	if c.interpolation == cubic {
		return c.element(3*i + 1)
	}
	return c.element(i)
}

// at writes the value at time t to out and returns it. Rotations come out as
// unit quaternions.
func (c *channel) at(t float64, out []float64) []float64 {
	next := sort.Search(len(c.times), func(i int) bool { return c.times[i] > t })
	if next == 0 || next == len(c.times) || c.interpolation == step || c.times[next-1] == t {
		copy(out, c.key(max(next-1, 0)))
	} else {
		c.between(next-1, t, out)
	}
	if c.isRotation() {
		normalise(out)
	}
	return out
}

func (c *channel) between(i int, t float64, out []float64) {
	span := c.times[i+1] - c.times[i]
	u := (t - c.times[i]) / span
	a, b := c.key(i), c.key(i+1)
	switch {
	case c.interpolation == cubic:
		leave, arrive := c.element(3*i+2), c.element(3*i+3)
		u2, u3 := u*u, u*u*u
		for k := range out {
			out[k] = (2*u3-3*u2+1)*a[k] + span*(u3-2*u2+u)*leave[k] + (3*u2-2*u3)*b[k] + span*(u3-u2)*arrive[k]
		}
	case c.isRotation():
		slerp([4]float64(a), [4]float64(b), u, out)
	default:
		for k := range out {
			out[k] = a[k] + u*(b[k]-a[k])
		}
	}
}

// slerp leaves out unnormalised.
func slerp(a, b [4]float64, u float64, out []float64) {
	sign := 1.0
	if dot(a[:], b[:]) < 0 {
		sign = -1
	}
	normalise(a[:])
	normalise(b[:])
	wa, wb := 1-u, u
	if cosine := sign * dot(a[:], b[:]); cosine < 1-1e-7 {
		angle := math.Acos(cosine)
		wa, wb = math.Sin(wa*angle), math.Sin(wb*angle)
	}
	for k := range out {
		out[k] = wa*a[k] + sign*wb*b[k]
	}
}

// distance is radians between unit rotations, and Euclidean otherwise.
func (c *channel) distance(a, b []float64) float64 {
	var apart, opposed float64
	for k := range a {
		apart += (a[k] - b[k]) * (a[k] - b[k])
		opposed += (a[k] + b[k]) * (a[k] + b[k])
	}
	if c.isRotation() {
		return 4 * math.Asin(math.Sqrt(min(apart, opposed))/2)
	}
	return math.Sqrt(apart)
}

// allowance is the error that promise 1 grants this channel at tolerance e.
func (c *channel) allowance(e float64) float64 {
	if c.isRotation() {
		return e
	}
	low, high := slices.Clone(c.key(0)), slices.Clone(c.key(0))
	include := func(value []float64) {
		for k, v := range value {
			low[k], high[k] = min(low[k], v), max(high[k], v)
		}
	}
	value := c.buffer()
	for i := range c.times {
		include(c.key(i))
		for n := 1.0; c.interpolation == cubic && i > 0 && n < 16; n++ {
			include(c.at(lerp(c.times[i-1], c.times[i], n/16), value))
		}
	}
	var widest, largest float64
	for k := range low {
		widest = max(widest, high[k]-low[k])
		largest = max(largest, -low[k], high[k])
	}
	return max(e*min(1, widest), 1e-6*largest)
}

func (c *channel) isConstant() bool {
	for i := range c.times {
		if !slices.Equal(c.key(i), c.key(0)) {
			return false
		}
		if c.interpolation == cubic && dot(c.element(3*i), c.element(3*i))+dot(c.element(3*i+2), c.element(3*i+2)) > 0 {
			return false
		}
	}
	return true
}

func dot(a, b []float64) (sum float64) {
	for k := range a {
		sum += a[k] * b[k]
	}
	return sum
}

func normalise(q []float64) {
	scale := 1 / math.Sqrt(dot(q, q))
	for k := range q {
		q[k] *= scale
	}
}

func lerp(a, b, u float64) float64 { return (1-u)*a + u*b }
