package meshopt

import (
	"fmt"
	"math"
	"math/bits"
)

// filterNamed returns the function that undoes a filter in place.
func filterNamed(name string, stride int) (func(data []byte), error) {
	four := func(undo func(in quad, full float64) quad, signed bool) func([]byte) {
		return func(data []byte) { eachQuad(data, stride/4, signed, undo) }
	}
	switch {
	case name == "" || name == "NONE":
		return func([]byte) {}, nil
	case name == Exponential:
		return exponential, nil
	case name == Quaternion && stride == 8:
		return four(quaternion, true), nil
	case name == "OCTAHEDRAL" && stride <= 8:
		return four(octahedral, true), nil
	case name == "COLOR" && stride <= 8:
		return four(colour, false), nil
	}
	return nil, fmt.Errorf("there is no filter %q for a byteStride of %d", name, stride)
}

func exponential(data []byte) {
	for ; len(data) >= 4; data = data[4:] {
		word := int32(le.Uint32(data))
		le.PutUint32(data, math.Float32bits(float32(math.Ldexp(float64(word<<8>>8), int(word>>24)))))
	}
}

// A quad is the four integers of an element.
type quad [4]int

// eachQuad rewrites elements of four integers of one or two bytes. They are
// read as signed; full is the output that means 1.
func eachQuad(data []byte, size int, signed bool, undo func(in quad, full float64) quad) {
	full := 1<<(8*size) - 1
	if signed {
		full /= 2
	}
	for ; len(data) > 0; data = data[4*size:] {
		var q quad
		for i := range q {
			if q[i] = int(int8(data[i])); size == 2 {
				q[i] = int(int16(le.Uint16(data[2*i:])))
			}
		}
		for i, v := range undo(q, float64(full)) {
			if size == 2 {
				le.PutUint16(data[2*i:], uint16(v))
			} else {
				data[i] = byte(v)
			}
		}
	}
}

func round(x float64) int {
	if !(math.Abs(x) < 1<<30) {
		return 0 // damaged data; the same on every machine
	}
	return int(math.Round(x))
}

// quaternion restores the largest component, whose index is in the last integer.
func quaternion(in quad, full float64) (out quad) {
	largest, rest := in[3]&3, 1.0
	for i, v := range in[:3] {
		x := float64(v) / float64(in[3]|3) / math.Sqrt2
		out[(largest+1+i)%4], rest = round(x*full), rest-x*x
	}
	out[largest] = round(math.Sqrt(max(0, rest)) * full)
	return out
}

func octahedral(in quad, full float64) quad {
	x, y := float64(in[0])/float64(in[2]), float64(in[1])/float64(in[2])
	z := 1 - math.Abs(x) - math.Abs(y)
	fold := max(-z, 0)
	x, y = x-math.Copysign(fold, x), y-math.Copysign(fold, y)
	scale := full / math.Sqrt(x*x+y*y+z*z)
	return quad{round(x * scale), round(y * scale), round(z * scale), in[3]}
}

// colour undoes YCoCg. The top set bit of the alpha gives the precision.
func colour(in quad, full float64) quad {
	luma, orange, green, alpha := in[0]&int(full), in[1], in[2], in[3]&int(full)
	top := 1<<bits.Len(uint(alpha)) - 1
	alpha &= top >> 1
	out := quad{luma + orange - green, luma + green, luma - orange - green, alpha<<1 | alpha&1}
	for i, v := range out {
		out[i] = round(float64(v) * full / float64(top))
	}
	return out
}
