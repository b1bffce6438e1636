package scene

import (
	"cmp"
	"fmt"
	"math"

	"github.com/taper/taper/internal/format/fbx"
)

// The flags of a key. Those of the interpolation hold up to the next key.
const (
	flagConstant    = 0x2
	flagLinear      = 0x4
	flagCubic       = 0x8
	flagNext        = 0x100 // on a constant key
	flagTCB         = 0x200
	flagUser        = 0x400
	flagBroken      = 0x800
	flagClamped     = 0x1000
	flagTimeless    = 0x2000
	flagProgressive = 0x4000
	flagLeaveWeight = 0x1000000
	flagNextWeight  = 0x2000000
)

const (
	weightUnit = 9999
	third      = 1.0 / 3
)

// An attribute is a key's flags and four slots, whose meaning the flags give.
type attribute struct {
	flags int32
	slots [4]uint32
}

func (a *attribute) has(flag int32) bool { return a.flags&flag != 0 }
func (a *attribute) cubic() bool         { return a.has(flagCubic) && !a.has(flagConstant) }
func (a *attribute) tcb() bool           { return a.cubic() && a.has(flagTCB) }
func (a *attribute) auto() bool          { return a.cubic() && !a.has(flagTCB|flagUser) }
func (a *attribute) slot(i int) float64  { return float64(math.Float32frombits(a.slots[i])) }

// weights returns the shares of the segment that its two handles span.
func (a *attribute) weights() (leave, arrive float64) {
	leave, arrive = third, third
	if a.has(flagLeaveWeight) && !a.tcb() {
		leave = min(float64(a.slots[2]&0xffff)/weightUnit, 1)
	}
	if a.has(flagNextWeight) && !a.tcb() {
		arrive = min(float64(a.slots[2]>>16)/weightUnit, 1)
	}
	return leave, arrive
}

// A run is an attribute, and the number of keys in a row that have it.
type run struct {
	attribute
	count int32
}

// A Curve is one number over time, as it is stored.
type Curve struct {
	*Object
	ticks  []int64
	values []float32
	runs   []run
}

// Keys returns the number of keys that the curve stores.
func (c *Curve) Keys() int { return len(c.ticks) }

func (s *Scene) readCurve(c *Curve) (err error) {
	array := func(name string) fbx.Value { return c.Child(name).Value(0) }
	var errs [5]error
	c.ticks, errs[0] = array("KeyTime").Int64s()
	if errs[0] == nil && len(c.ticks) == 0 || c.Child("KeyTime") == nil {
		return nil
	}
	var flags, counts []int64
	var slots []uint32
	c.values, errs[1] = array("KeyValueFloat").Float32s()
	flags, errs[2] = array("KeyAttrFlags").Int64s()
	counts, errs[3] = array("KeyAttrRefCount").Int64s()
	slots, errs[4] = array("KeyAttrDataFloat").Words()
	if err = cmp.Or(errs[:]...); err != nil {
		err = fmt.Errorf("that starts here is damaged: %w", err)
	} else {
		err = c.setRuns(flags, counts, slots)
	}
	if err = cmp.Or(err, c.checkKeys()); err != nil {
		return s.Errorf(c.Record, "the curve %w; export the file again", err)
	}
	return nil
}

func (c *Curve) setRuns(flags, counts []int64, slots []uint32) error {
	if len(counts) != len(flags) || len(slots) != 4*len(flags) {
		return fmt.Errorf("has %d key flags, %d counts and %d attribute numbers, which do not pair up", len(flags), len(counts), len(slots))
	}
	left := int64(len(c.ticks))
	c.runs = make([]run, 0, len(flags))
	for i, count := range counts {
		if count = min(count, left); count > 0 {
			c.runs, left = append(c.runs, run{attribute{int32(flags[i]), [4]uint32(slots[4*i:])}, int32(count)}), left-count
		}
	}
	if left > 0 {
		return fmt.Errorf("has %d keys, and attributes for only %d", len(c.ticks), int64(len(c.ticks))-left)
	}
	return nil
}

func (c *Curve) checkKeys() error {
	if len(c.values) != len(c.ticks) {
		return fmt.Errorf("has %d key times but %d values", len(c.ticks), len(c.values))
	}
	for k, v := range c.values {
		switch {
		case v-v != 0:
			return fmt.Errorf("has the value %v at key %d", v, k)
		case k > 0 && c.ticks[k] < c.ticks[k-1]:
			return fmt.Errorf("has its keys out of order, at key %d", k)
		case c.ticks[k] < -farthestTick || c.ticks[k] > farthestTick:
			return fmt.Errorf("has key %d years from the start", k)
		}
	}
	return nil
}

// farthestTick leaves room to subtract any two times. It is over two years.
const farthestTick = 1<<62 - 1

// attributes returns each key's.
func (c *Curve) attributes() []*attribute {
	all := make([]*attribute, 0, len(c.ticks))
	for i := range c.runs {
		for range c.runs[i].count {
			all = append(all, &c.runs[i].attribute)
		}
	}
	return all
}

// arrivalRule returns the attribute that says what kind of tangent ends the segment after key k.
func arrivalRule(all []*attribute, k int) *attribute {
	if k+1 < len(all) && all[k+1].cubic() {
		return all[k+1]
	}
	return all[k]
}

// stored returns the curve's own keys with their tangents worked out, in seconds
// from an origin.
func (c *Curve) stored(origin int64, second float64) Spline {
	keys, all := make(Spline, len(c.ticks)), c.attributes()
	for k, a := range all {
		key := &keys[k]
		key.Time, key.Value = float64(c.ticks[k]-origin)/second, float64(c.values[k])
		switch key.LeaveWeight, key.ArriveWeight = third, third; {
		case a.has(flagConstant) && a.has(flagNext):
			key.Join = Next
		case a.has(flagConstant):
			key.Join = Constant
		case a.cubic():
			key.Join = Cubic
			key.LeaveWeight, key.ArriveWeight = a.weights()
		}
	}
	for k := range len(keys) - 1 {
		if key, a := &keys[k], all[k]; key.Join == Cubic {
			key.Leave = keys.slopeAt(k, a, a.slot(0), true)
			arrival := a.slot(1)
			if a.tcb() { // its slots are all taken
				arrival = all[k+1].slot(0)
			}
			key.Arrive = keys.slopeAt(k+1, arrivalRule(all, k), arrival, false)
			if !(math.Abs(key.Leave)+math.Abs(key.Arrive) < math.MaxFloat32) {
				key.Leave, key.Arrive = 0, 0
			}
		}
	}
	return keys
}
