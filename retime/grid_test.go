package retime

import (
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/hugemem"
)

func TestCubicsOnAGridKeepTheToleranceWithFewKeys(t *testing.T) {
	for _, kind := range []string{"akima", "catmull-rom", "smoothstep"} {
		for _, o := range []Options{{Profile: []float64{1, 25, 1}, Tolerance: 1e-3}, {Profile: []float64{0, 1, 0, 1}, Tolerance: 1e-4}, {Tolerance: 1e-5}} {
			nodes, clip := splinedCapture(t, 120, kind)
			o.Along = "pose"
			_, report := retimed(t, &anim.Document{Nodes: nodes, Clips: []anim.Clip{*clip}}, o)
			m, budgets := report.timing.m, make([]float64, len(clip.Channels))
			for i := range budgets {
				budgets[i] = budgetOf(&clip.Channels[i], o.Tolerance)
			}
			added, searched := 0, 0
			for i, got := range resample(clip.Channels, budgets, m) {
				source := &clip.Channels[i]
				// One channel alone has no grid.
				added += len(got.Times) - len(source.Times)
				searched += len(resample(clip.Channels[i:i+1], budgets[i:i+1], m)[0].Times) - len(source.Times)
				for k, start := range got.Times[:len(got.Times)-1] {
					for n := 0.5; n < 50 && got.Times[k+1]-start > m.instant(); n++ {
						at := start + n/50*(got.Times[k+1]-start)
						if e := difference(source, valueAt(&got, at), valueAt(source, m.source(at))); e > budgets[i] {
							t.Fatalf("%s, %+v: channel %d is off by %g at %g s, with a budget of %g", kind, o, i, e, at, budgets[i])
						}
					}
				}
			}
			if searched == 0 || float64(added) > 1.15*float64(searched) {
				t.Errorf("%s, %+v: %d keys were added, and a free search adds %d", kind, o, added, searched)
			}
		}
	}
}

func TestCubicsAreTheSameOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	nodes, clip := splinedCapture(t, 1200, "akima")
	var first *anim.Clip
	for _, cores := range []int{1, 2, 7} {
		runtime.GOMAXPROCS(cores)
		got, _ := retimed(t, &anim.Document{Nodes: nodes, Clips: []anim.Clip{*clip}}, Options{Along: "pose", Profile: []float64{1, 25, 1}})
		if first == nil {
			first = got
		} else if !reflect.DeepEqual(got, first) {
			t.Errorf("%d cores give other keys than one", cores)
		}
	}
}

// turningBack returns a clip whose one moving origin often turns back between keys, so that the
// map along its pose is all but vertical there, while other channels go on changing.
func turningBack(r *rand.Rand, others int, size float64) *anim.Document {
	times := make([]float64, 24)
	for k := range times {
		times[k] = float64(k) / 32
	}
	doc := &anim.Document{Clips: make([]anim.Clip, 1)}
	for node := range 1 + others {
		c := anim.Channel{Node: node, Property: anim.Scale, Interpolation: anim.Linear, Width: 3, Times: times}
		for range times {
			switch v := float32(r.Float64()); {
			case node == 0:
				c.Property, c.Values = anim.Translation, append(c.Values, v, 0, 0)
			case node%2 == 0:
				half := size * float64(v)
				c.Property, c.Width, c.Values = anim.Rotation, 4, append(c.Values, float32(math.Sin(half)), 0, 0, float32(math.Cos(half)))
			default:
				c.Values = append(c.Values, 1+float32(size)*v, 1, 1)
			}
		}
		doc.Nodes, doc.Clips[0].Channels = append(doc.Nodes, anim.NewNode("", -1)), append(doc.Clips[0].Channels, c)
	}
	return doc
}

func TestCubicsKeepTheToleranceWhereTheMapIsSteep(t *testing.T) {
	r := rand.New(rand.NewPCG(19, 4))
	for round := range 30 {
		doc := turningBack(r, []int{2, 8}[round%2], math.Pow(10, -1-2*r.Float64())) // without a grid, and with one
		join := joiner{anim.Cubic, catmullRom(0.1 + 0.5*r.Float64())}
		sources, budgets := doc.Clips[0].Channels, []float64(nil)
		tolerance := math.Pow(10, -1-2*r.Float64())
		for i := range sources {
			sources[i] = join.join(sources[i], new(hugemem.Arena))
			budgets = append(budgets, budgetOf(&sources[i], tolerance))
		}
		_, report := retimed(t, doc, Options{Along: "pose"})
		m := report.timing.m
		for i, got := range resample(sources, budgets, m) {
			for s := 1e-4; s < m.end().s; s += 4e-4 {
				at := m.arrival(s)
				if k, _ := slices.BinarySearch(got.Times, at); got.Times[k]-got.Times[k-1] <= m.instant() {
					continue
				}
				if e := difference(&sources[i], valueAt(&got, at), valueAt(&sources[i], s)); e > budgets[i] {
					t.Errorf("round %d: channel %d is off by %.3g of its budget at %g s", round, i, e/budgets[i], at)
					break
				}
			}
		}
	}
}
