package exporters

import (
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/skeleton"
)

// An fbxOrder is a value of RotationOrder. Its angles are degrees about x, y and z.
type fbxOrder int

// fbxOrderAxes has the axes of XYZ, XZY, YZX, YXZ, ZXY and ZYX, outermost first.
var fbxOrderAxes = [...]skeleton.Order{{2, 1, 0}, {1, 2, 0}, {0, 2, 1}, {2, 0, 1}, {1, 0, 2}, {0, 1, 2}}

func (o fbxOrder) quaternion(angles space.Vec) space.Quat {
	axes := fbxOrderAxes[o]
	return axes.Quaternion([]float64{angles[axes[0]], angles[axes[1]], angles[axes[2]]})
}

// nearest returns the angles of a rotation that are nearest to some others.
func (o fbxOrder) nearest(q space.Quat, near space.Vec) (angles space.Vec) {
	axes := fbxOrderAxes[o]
	ordered := [3]float64{near[axes[0]], near[axes[1]], near[axes[2]]}
	axes.Nearest(q, ordered[:])
	for i, axis := range axes {
		angles[axis] = ordered[i]
	}
	return angles
}

// clearestOrder returns the order that keeps some rotations furthest from gimbal lock.
// It prefers XYZ, which every program expects, while that stays 20 degrees away.
func clearestOrder(channels []*anim.Channel) fbxOrder {
	const clearEnough, stride = 0.94, 0.1 // the sine of 70 degrees; radians between looks
	var peaks [len(fbxOrderAxes)]float64  // of the sine of the middle angle
	look := func(q space.Quat) {
		columns := [3]space.Vec{q.Rotate(space.Vec{1, 0, 0}), q.Rotate(space.Vec{0, 1, 0}), q.Rotate(space.Vec{0, 0, 1})}
		for o, axes := range fbxOrderAxes {
			peaks[o] = max(peaks[o], math.Abs(columns[axes[2]][axes[0]]))
		}
	}
	for _, c := range channels {
		cursor := c.Cursor()
		var q, last, between space.Quat
		for k, t := range c.Times {
			cursor.At(t, q[:])
			look(q)
			if k > 0 && c.Interpolation != anim.Step {
				parts := math.Ceil(q.Angle(last) / stride)
				if c.Interpolation == anim.Cubic {
					parts = max(parts, 4)
				}
				for n := 1.0; n < parts; n++ {
					cursor.At(t-(t-c.Times[k-1])*n/parts, between[:])
					look(between)
				}
			}
			last = q
		}
	}
	if peaks[0] < clearEnough {
		return 0
	}
	least := slices.Min(peaks[:]) + 1e-6 // so that rounding does not settle a tie
	return fbxOrder(max(0, slices.IndexFunc(peaks[:], func(peak float64) bool { return peak <= least })))
}
