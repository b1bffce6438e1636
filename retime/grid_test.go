package retime

import (
	"reflect"
	"runtime"
	"testing"

	"github.com/taper/taper/anim"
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
