package meshopt

import (
	"math"
	"math/bits"
	"slices"

	"github.com/taper/taper/internal/maths/space"
)

// The filters that suit animation.
const (
	Quaternion  = "QUATERNION"
	Exponential = "EXPONENTIAL"
)

// Keys are the values of a channel that runs straight, or steps, from each to the next.
type Keys struct {
	Values []float32
	Width  int
	// Allowed is how far the channel may move at any instant: an angle or a distance.
	Allowed float64
	// Fixed marks the keys that may not move at all. It may be nil.
	Fixed []bool
}

func (k Keys) count() int         { return len(k.Values) / k.Width }
func (k Keys) at(i int) []float32 { return k.Values[i*k.Width:][:k.Width] }
func (k Keys) isFixed(i int) bool { return !(k.Allowed > 0) || k.Fixed != nil && k.Fixed[i] }
func (k Keys) quat(i int) [4]float64 {
	v := k.at(i)
	return [4]float64{float64(v[0]), float64(v[1]), float64(v[2]), float64(v[3])}
}

// Turning returns rotations with what each key is allowed, so that the arcs between them keep
// to Allowed. A long arc swings wider than its ends, and a half turn might go the other way.
func (k Keys) Turning() Keys {
	least := 1.0
	for i := 1; i < k.count(); i++ {
		a, b := k.quat(i-1), k.quat(i)
		least = min(least, math.Abs(a[0]*b[0]+a[1]*b[1]+a[2]*b[2]+a[3]*b[3]))
	}
	k.Allowed = min(k.Allowed*math.Sqrt((1+least)/2), least/2)
	return k
}

// holds reports whether four integers may stand for a rotation, if a decoder may be out by some units.
func (k Keys) holds(i int, q quad, doubt int) bool {
	var got [4]float64
	same := true
	for j, v := range q {
		x := float32(v) / math.MaxInt16
		got[j], same = float64(x), same && x == k.at(i)[j]
	}
	if k.isFixed(i) {
		return same
	}
	// A player that does not normalise stretches what it turns.
	sine := math.Sqrt(got[0]*got[0] + got[1]*got[1] + got[2]*got[2])
	stretch := 4 * sine * math.Abs(math.Hypot(sine, got[3])-1)
	want := k.quat(i)
	angle := space.QuatOf(got[:]).Unit().Angle(space.QuatOf(want[:]).Unit())
	return math.Hypot(angle, stretch)+2*float64(doubt)/math.MaxInt16 <= k.Allowed
}

// Quaternions returns rotations for the quaternion filter, in as few bits as hold them, or nil.
func (k Keys) Quaternions() []byte {
	const fewest, most = 4, 16
	out := make([]byte, 8*k.count())
	put := func(i, precision int) bool {
		in, doubt := shrink(k.quat(i), precision)
		putQuad(out[8*i:], in)
		return k.holds(i, quaternion(in, math.MaxInt16), doubt)
	}
	// One precision for all makes the smallest deltas, but a fixed key keeps its own.
	own := 12
	for i := range k.count() {
		if k.isFixed(i) && !put(i, own) {
			for own = fewest; !put(i, own); own++ {
				if own == most {
					return nil
				}
			}
		}
	}
search:
	for precision := 8; precision <= most; precision++ {
		for i := range k.count() {
			if !k.isFixed(i) && !put(i, precision) {
				continue search
			}
		}
		return out
	}
	return nil
}

// shrink leaves out a rotation's largest component. It also counts the components
// that decode so near a half that float32 may round them the other way.
func shrink(q [4]float64, precision int) (in quad, doubt int) {
	largest := 0
	for j, v := range q {
		if math.Abs(v) > math.Abs(q[largest]) {
			largest = j
		}
	}
	one, rest := 1<<(precision-1)-1, 1.0
	weigh := func(x float64) {
		if _, part := math.Modf(math.Abs(x) * math.MaxInt16); math.Abs(part-0.5) < 0.01 {
			doubt++
		}
	}
	for j := range 3 {
		in[j] = max(-one, min(one, round(q[(largest+1+j)%4]*math.Copysign(math.Sqrt2, q[largest])*float64(one))))
		x := float64(in[j]) / float64(one) / math.Sqrt2
		rest -= x * x
		weigh(x)
	}
	weigh(math.Sqrt(max(0, rest)))
	in[3] = one&^3 | largest
	return in, doubt
}

func putQuad(out []byte, q quad) {
	for j, v := range q {
		le.PutUint16(out[2*j:], uint16(v))
	}
}

// Shorts returns rotations as normalised 16-bit integers, for no filter, or nil.
func (k Keys) Shorts() []byte {
	out := make([]byte, 8*k.count())
	for i := range k.count() {
		var q quad
		for j, v := range k.quat(i) {
			q[j] = round(max(-1, min(1, v)) * math.MaxInt16)
		}
		if putQuad(out[8*i:], q); !k.holds(i, q, 0) {
			return nil
		}
	}
	return out
}

// Bytes returns values as normalised unsigned bytes if they are just that, or nil.
func (k Keys) Bytes() []byte {
	var out []byte
	for _, v := range k.Values {
		b := byte(round(float64(v) * math.MaxUint8))
		if out = append(out, b); float32(b)/math.MaxUint8 != v {
			return nil
		}
	}
	return out
}

// Exponentials returns values for the exponential filter, on the coarsest grid that holds them, or nil.
// The grid has the whole numbers, so that 0 and 1 stay as they are.
func (k Keys) Exponentials() []byte {
	const lowest, mantissa = -100, 23
	exponent := 0
	if k.Allowed > 0 {
		exponent = min(0, math.Ilogb(2*k.Allowed/math.Sqrt(float64(k.Width))))
	}
	for i := range k.count() {
		for j := 0; j < k.Width && k.isFixed(i); j++ {
			if fraction, e := math.Frexp(math.Abs(float64(k.at(i)[j]))); fraction != 0 {
				exponent = min(exponent, e-24+bits.TrailingZeros32(uint32(fraction*(1<<24))))
			}
		}
	}
	out := make([]byte, 0, 4*len(k.Values))
	for i := range k.count() {
		squares := 0.0
		for _, v := range k.at(i) {
			e := max(exponent, lowest)
			if v != 0 {
				e = max(e, math.Ilogb(float64(v))+1-mantissa)
			}
			m := min(math.Round(math.Ldexp(float64(v), -e)), 1<<mantissa-1)
			miss := math.Ldexp(m, e) - float64(v)
			if squares += miss * miss; e > -lowest {
				return nil
			}
			out = le.AppendUint32(out, uint32(e)<<24|uint32(int32(m))&(1<<24-1))
		}
		if squares != 0 && (k.isFixed(i) || !(math.Sqrt(squares) <= k.Allowed)) {
			return nil
		}
	}
	return out
}

// Unfiltered returns what a decoder makes of data that is ready for a filter.
func Unfiltered(data []byte, stride int, filter string) []byte {
	data = slices.Clone(data)
	if undo, err := filterNamed(filter, stride); err == nil {
		undo(data)
	}
	return data
}
