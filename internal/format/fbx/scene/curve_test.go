package scene

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/format/fbx"
)

const tick = 46_186_158_000

// takeOf returns a take from 0 to some seconds, with one curve that has keys at whole seconds.
func takeOf(t *testing.T, stop int, flags int32, first int, values []float32, more ...*fbx.Record) *Take {
	t.Helper()
	ticks := make([]int64, len(values))
	for k := range ticks {
		ticks[k] = int64(first+k) * tick
	}
	object := func(name string, id int64) *fbx.Record {
		return fbx.NewRecord(name, fbx.Int64(id), fbx.ObjectName("a", name), fbx.String(""))
	}
	link := func(from, to int64) *fbx.Record {
		return fbx.NewRecord("C", fbx.String("OO"), fbx.Int64(from), fbx.Int64(to))
	}
	content, err := fbx.New(true, 7500,
		fbx.NewRecord("Objects").With(
			object("AnimationStack", 1).With(fbx.NewRecord("Properties70").With(property("LocalStop", "KTime", "Time", fbx.Int64(int64(stop)*tick)))),
			object("AnimationLayer", 2), object("AnimationCurveNode", 3),
			object("AnimationCurve", 4).With(
				fbx.NewRecord("KeyTime", fbx.Int64Array(ticks)), fbx.NewRecord("KeyValueFloat", fbx.Float32Array(values)),
				fbx.NewRecord("KeyAttrFlags", fbx.Int32Array([]int32{flags})), fbx.NewRecord("KeyAttrDataFloat", fbx.WordArray(make([]uint32, 4))),
				fbx.NewRecord("KeyAttrRefCount", fbx.Int32Array([]int32{int32(len(values))}))).With(more...)),
		fbx.NewRecord("Connections").With(link(2, 1), link(3, 2), link(4, 3))).Edit().Content()
	if err != nil {
		t.Fatal(err)
	}
	f, err := fbx.Parse(content.Bytes())
	if err != nil {
		t.Fatal(err)
	}
	s, err := Read(f)
	if err != nil {
		t.Fatal(err)
	}
	return s.Takes[0]
}

func valueAt(s Spline, t float64) float64 { return s.At(s.Find(t, 0), t, On) }

func expect(t *testing.T, name string, take *Take, want map[float64]float64) {
	t.Helper()
	s, err := take.Play(take.Tracks[0].Curve)
	for at, value := range want {
		if err != nil || math.Abs(valueAt(s, at)-value) > 1e-9 {
			t.Errorf("%s: at %v s it is %v, want %v (%v)", name, at, valueAt(s, at), value, err)
		}
	}
}

func TestTangentKinds(t *testing.T) {
	// Half way, a cubic is the mean of its ends plus an eighth of the difference of its slopes.
	for name, c := range map[string]struct {
		flags         int32
		first, second float64
	}{
		"constant":    {flagConstant, 0, 1},
		"next":        {flagConstant | flagNext, 1, 9},
		"linear":      {flagLinear, 0.5, 5},
		"user":        {flagCubic | flagUser, 0.5, 5},
		"auto":        {flagCubic | 0x100, 0.5 + (1-4.5)/8, 5 + (4.5-8)/8},
		"TCB":         {flagCubic | flagTCB, 0.5 + (1-4.5)/8, 5 + (4.5-8)/8},
		"progressive": {flagCubic | 0x100 | flagTimeless | flagProgressive, 0.5 - 3.0/8, 5 + 3.0/8},
	} {
		expect(t, name, takeOf(t, 2, c.flags, 0, []float32{0, 1, 9}), map[float64]float64{0: 0, 0.5: c.first, 1: 1, 1.5: c.second, 2: 9})
	}
}

func TestExtrapolation(t *testing.T) {
	// The keys are 10 at 2 s and 12 at 3 s.
	for _, c := range []struct {
		kind    string
		repeats int
		want    map[float64]float64
	}{
		{"C", -1, map[float64]float64{0.25: 10, 5.25: 12}},
		{"K", -1, map[float64]float64{0.25: 6.5, 5.25: 16.5}},
		{"R", -1, map[float64]float64{0.25: 10.5, 1.25: 10.5, 3.25: 10.5, 5.75: 11.5}},
		{"M", -1, map[float64]float64{0.25: 10.5, 1.25: 11.5, 3.25: 11.5, 4.25: 10.5}},
		{"A", -1, map[float64]float64{0.25: 6.5, 5.25: 16.5}},
		{"A", 1, map[float64]float64{0.25: 8, 3.5: 13, 5.25: 14}},
	} {
		end := func(name string) *fbx.Record {
			return fbx.NewRecord(name).With(fbx.NewRecord("Type", fbx.String(c.kind)), fbx.NewRecord("Repetition", fbx.Int32(c.repeats)))
		}
		expect(t, fmt.Sprint(c.kind, c.repeats), takeOf(t, 6, flagLinear, 2, []float32{10, 12}, end(recordBefore), end(recordAfter)), c.want)
	}
}

func TestARangeThatHoldsNoKeysGivesWayToTheirs(t *testing.T) {
	if take := takeOf(t, 1, flagLinear, 5, []float32{0, 1, 2}); take.Begins() != 5 || take.Duration() != 2 {
		t.Errorf("it runs from %v s for %v s", take.Begins(), take.Duration())
	}
	expect(t, "cut", takeOf(t, 1, flagLinear, -1, []float32{0, 1, 2, 3}), map[float64]float64{0: 1, 1: 2, 2: 2})
}

func TestASplineSurvivesBeingAChannel(t *testing.T) {
	const duration, tolerance = 8.0, 1e-4
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 15))
		s := make(Spline, duration+1)
		for k := range s {
			s[k] = Key{Time: float64(k), Value: float64(k + 10*random.IntN(3)), Join: Join(random.IntN(4)), LeaveWeight: third, ArriveWeight: third}
			if s[k].Leave, s[k].Arrive = 9*random.NormFloat64(), 9*random.NormFloat64(); random.IntN(2) == 0 {
				s[k].LeaveWeight, s[k].ArriveWeight = storedWeight(0.05+0.9*random.Float64()), storedWeight(0.05+0.9*random.Float64())
			}
		}
		c := s.Channel(Interpolation(s), duration, tolerance)
		if err := (&anim.Document{Clips: []anim.Clip{{Channels: []anim.Channel{c}}}}).CheckClip(0); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		back, cursor, got := SplineOf(&c, duration, s, duration, tolerance), c.Cursor(), []float64{0}
		for i := range 161 {
			at := float64(i) / 20
			if cursor.At(at, got); math.Abs(got[0]-valueAt(s, at)) > 1.1*tolerance || math.Abs(valueAt(back, at)-valueAt(s, at)) > 1e-5 {
				t.Fatalf("seed %d: at %v s, the spline is %v, its channel %v and the spline of that %v", seed, at, valueAt(s, at), got[0], valueAt(back, at))
			}
		}
		if len(back) != len(s) {
			t.Errorf("seed %d: %d keys came back as %d", seed, len(s), len(back))
		}
	}
}

func TestStepsFallWhereTheWholeNumberChanges(t *testing.T) {
	steps, ok := Spline{{Time: 0, Value: 0}, {Time: 4, Value: 4}}.Steps(math.Trunc)
	for at := 0.013; at < 4; at += 0.07 {
		if !ok || valueAt(steps, at) != math.Floor(at) {
			t.Errorf("at %v s it is %v", at, valueAt(steps, at))
		}
	}
}
