package retime

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/skeleton"
)

// capture returns a chain that travels and shakes on shared keys, with a snap now and then.
func capture(keys int) ([]anim.Node, *anim.Clip) {
	random, times := rand.New(rand.NewPCG(1, 2)), make([]float64, keys)
	root := anim.Channel{Property: anim.Translation, Interpolation: anim.Linear, Width: 3, Times: times}
	for k := range times {
		times[k] = (float64(k) + 0.4*float64(k%2)) / 120
		root.Values = append(root.Values, float32(math.Sin(times[k])), 0, float32(times[k]/5))
	}
	nodes, clip := make([]anim.Node, 5), &anim.Clip{Channels: []anim.Channel{root}}
	for i := range nodes {
		size := []float64{2, -0.5, 1, 3, 1}[i]
		nodes[i] = anim.Node{Parent: i - 1, Translation: [3]float64{0.3, 1, 0.1}, Rotation: space.AxisAngle(0, 1), Scale: [3]float64{size, size, size}}
		c, q := anim.Channel{Node: i, Property: anim.Rotation, Interpolation: anim.Linear, Width: 4, Times: times, Values: make([]float32, 4*keys)}, space.NoRotation
		for k := range times {
			if q = q.Mul(space.AxisAngle(random.IntN(3), 0.01*random.Float64())); k%97 == i {
				q = q.Mul(space.AxisAngle(1, 0.8)).Scale(-1)
			}
			q.Store(c.Value(k))
		}
		if i == 1 {
			nodes[i].Translation = [3]float64{} // it then shares its parent's path
		}
		if i != 2 {
			clip.Channels = append(clip.Channels, c)
		}
	}
	return nodes, clip
}

func TestADenseClipIsMeasuredAsAnyOther(t *testing.T) {
	nodes, clip := capture(2000)
	keys, measured := clip.KeyTimes(), []int{0, 1, 3, 4}
	rig := skeleton.NewRig(nodes, clip)
	exact := func(from, to float64) (sum float64) {
		for _, node := range measured {
			rig.Pose(from)
			before := space.Vec(rig.Position(node))
			rig.Pose(to)
			sum += before.Sub(rig.Position(node)).Len()
		}
		return sum
	}
	dense := newDenseClip(nodes, clip, measured, keys)
	want, got := newMeasure(keys, 0, func() gauge { return exact }), newMeasure(keys, 0, dense.gauge)
	turned, g := 0, dense.newGauge()
	for k := 1; k < len(keys); k++ {
		if g.read(keys[k-1], keys[k]); g.turned {
			from := keys[k-1] + 0.3*(keys[k]-keys[k-1])
			near(t, "speed in a snap", g.read(from, from+1e-6)/exact(from, from+1e-6), 1, 1e-6)
			turned++
		}
	}
	if turned == 0 || turned > len(keys)/10 {
		t.Errorf("%d intervals were too wide for parabolas; want only the snaps", turned)
	}
	for s := 0.0; s < keys[len(keys)-1]; s += 0.0037 {
		near(t, "progress", got.at(s)/want.total(), want.at(s)/want.total(), wholePrecision)
	}
	if nodes[1].Scale[0] = 1; newDenseClip(nodes, clip, measured, keys) != nil {
		t.Error("an uneven scale shears what is below it, which rotations cannot stand for")
	}
}

func TestADenseGaugeCanStartAnywhere(t *testing.T) {
	nodes, clip := capture(2000)
	keys, rig := clip.KeyTimes(), skeleton.NewRig(nodes, clip)
	exact := func(from, to float64) float64 {
		rig.Pose(from)
		before := space.Vec(rig.Position(4))
		rig.Pose(to)
		return before.Sub(rig.Position(4)).Len()
	}
	dense := newDenseClip(nodes, clip, []int{4}, keys)
	for _, k := range []int{0, 30, 256, len(keys) - 2} {
		from := (keys[k] + keys[k+1]) / 2
		near(t, "a first reading", dense.gauge()(from, from+1e-6)/exact(from, from+1e-6), 1, 1e-3)
	}
}

func TestAWrongGuessAtTheLengthCostsNoPrecision(t *testing.T) {
	// The guess reads 64 cells, each 64 apart from the 32nd on. These speeds are far higher, or lower, just there.
	keys := make([]float64, 4097)
	for k := range keys {
		keys[k] = float64(k)
	}
	for _, there := range []float64{0, 1e-9, 1000} {
		size := func(key int) float64 { return map[bool]float64{true: there, false: 1}[key%64 == 32] }
		m := newMeasure(keys, 0, func() gauge {
			return func(from, to float64) float64 {
				return size(int(from)) * (to - from) * (2 + math.Sin(2*math.Pi*(from+to)/2))
			}
		})
		want := 0.0
		for k := range 4096 {
			if got := m.at(float64(k) + 0.5); math.Abs(got-want-size(k)*(1+1/math.Pi)) > wholePrecision*m.total() {
				t.Fatalf("with a speed of %g where the guess reads, %g is covered by %d.5 s, want %g", there, got, k, want+size(k)*(1+1/math.Pi))
			}
			want += 2 * size(k)
		}
	}
}
