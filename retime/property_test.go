package retime

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
)

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// randomChannel has uneven keys, holds, a late start or an early end at times.
func randomChannel(r *rand.Rand, node int, property anim.Property) anim.Channel {
	c := anim.Channel{Node: node, Property: property, Interpolation: pick(r, anim.Linear, anim.Linear, anim.Cubic, anim.Step), Width: 3}
	if property == anim.Rotation {
		c.Width = 4
	}
	at, size := pick(r, 0, 0, r.Float64()), pick(r, 0.01, 1, 100)
	for k := range 2 + r.IntN(6) {
		c.Times = append(c.Times, float64(float32(at)))
		at += 0.02 + r.Float64()*r.Float64()
		for range c.Stride() {
			c.Values = append(c.Values, float32(r.NormFloat64()*size))
		}
		if key := c.Values[k*c.Stride():]; property == anim.Rotation {
			for i := range key {
				key[i] *= float32(0.3 / size)
			}
			space.QuatOf(c.Value(k)).Add(space.NoRotation.Scale(0.5)).Unit().Store(c.Value(k))
		}
		if k > 0 && r.IntN(4) == 0 {
			copy(c.Value(k), c.Value(k-1))
		}
	}
	return c
}

func randomDocument(r *rand.Rand) *anim.Document {
	return document(randomChannel(r, 0, anim.Translation), randomChannel(r, 0, anim.Rotation), randomChannel(r, 1, anim.Rotation), randomChannel(r, -1, anim.Other))
}

func randomOptions(r *rand.Rand) Options {
	o := Options{
		Trim: pick(r, "", "", "10%:", ":83%", "21%:77%"), Reverse: r.IntN(2) == 0, Speed: pick(r, 0, 0.37, 3),
		Along: pick(r, "", "", "pose", "node:hand"), Pins: pick(r, nil, nil, []string{"keys"}, []string{"50%=30%"}),
		Tolerance: pick(r, 0, 0, 0.02, 1e-4), Reduce: r.IntN(3) == 0,
	}
	switch r.IntN(5) {
	case 0:
		o.Profile = pick(r, []float64{1, 25, 1}, []float64{0, 1, 0}, []float64{1, 0, 0, 0, 0, 3}, []float64{0, 0, 0, 1, 0, 0, 0})
	case 1:
		o.Accel, o.AccelGain = []float64{pick(r, 0.3, -0.4)}, pick(r, 0.0, 12)
	case 2:
		o.Ease = pick(r, append(Eases(), "cubic-bezier(1,0,0,1)", "cubic-bezier(0,1,1,0)", "trapezoid(0,0.5)")...)
	case 3:
		o.Ramp, o.Along, o.Pins = []string{"30%=0.2", "60%=4"}, "", nil
	}
	return o
}

// promised is the error that a channel is allowed, worked out from the promise's words.
func promised(c *anim.Channel, e float64) float64 {
	if c.Property == anim.Rotation {
		return e
	}
	spread, magnitude := 0.0, 0.0
	for j := range c.Width {
		var column []float64
		for k := range c.Times {
			column = append(column, float64(c.Value(k)[j]))
		}
		spread, magnitude = max(spread, slices.Max(column)-slices.Min(column)), max(magnitude, slices.Max(column), -slices.Min(column))
	}
	return max(e*min(1, spread), 1e-6*magnitude)
}

// errorAt is the least distance from the output at t to the source at any time
// within a millionth of the duration of t.
func errorAt(out, source *anim.Channel, t, duration float64, sourceTime func(float64) float64) float64 {
	got := valueAt(out, t)
	at := func(s float64) float64 { return difference(source, got, valueAt(source, s)) }
	lo, hi := sourceTime(t-1e-6*duration), sourceTime(t+1e-6*duration)
	best := min(at(sourceTime(t)), at(lo), at(hi))
	for range 40 {
		if a, b := lo+(hi-lo)/3, hi-(hi-lo)/3; at(a) < at(b) {
			hi = b
		} else {
			lo = a
		}
	}
	return min(best, at(lo))
}

// referenceTime returns the source time that an output time shows. Rounding can
// put that on the wrong side of a key for as long as the map holds or crawls there,
// which matters to STEP: end-(end-key) need not be key, and a quintic's progress is
// 1 in float64 before its end. So next to a key the shape's speed decides: a map that
// holds is on the key, and one that moves has just left it or is yet to reach it.
func referenceTime(timing *timing, keys []float64, t float64) float64 {
	m, w := timing.m, &timing.window
	s := w.sourceTime(m.source(t))
	k := slices.IndexFunc(keys, func(key float64) bool { return math.Abs(key-s) <= 1e-15*w.end })
	if k < 0 {
		return s
	}
	i := slices.IndexFunc(m.spans, func(sp span) bool { return sp.from.t < t && t < sp.to.t })
	if i < 0 {
		return keys[k]
	}
	sp := &m.spans[i]
	progress, speed := sp.shape.at((t - sp.from.t) / (sp.to.t - sp.from.t))
	if speed == 0 {
		return keys[k]
	} else if progress < 0.5 == w.backward {
		return math.Nextafter(keys[k], math.Inf(-1))
	}
	return math.Nextafter(keys[k], math.Inf(1))
}

var seeds = flag.Uint64("seeds", 1200, "how many random retimes to hold to the promise of faithfulness")

func TestOutputIsFaithfulAtEveryInstant(t *testing.T) {
	for seed := range *seeds {
		checkFaithful(t, seed, 0)
	}
}

func TestBakedOutputIsFaithfulOnEveryFrame(t *testing.T) {
	for seed := range *seeds {
		checkFaithful(t, seed, []float64{10, 24, 60}[seed%3])
	}
}

func TestOutputIsFaithfulWhereTheMapRestsOnAKey(t *testing.T) {
	for _, seed := range []uint64{2169, 2440, 4179, 6856, 11045, 11802, 14357} {
		checkFaithful(t, seed, 0)
		checkFaithful(t, seed, 240)
	}
}

// checkFaithful holds a random retime to the promise: at random instants, or with
// a rate on every frame.
func checkFaithful(t *testing.T, seed uint64, fps float64) {
	t.Helper()
	r := rand.New(rand.NewPCG(seed, 1))
	doc, o := randomDocument(r), randomOptions(r)
	o.FPS = fps
	clip, report := retimed(t, doc, o)
	for i := range clip.Channels {
		out, source := &clip.Channels[i], &doc.Clips[0].Channels[i]
		sourceTime := func(t float64) float64 { return referenceTime(report.timing, source.Times, t) }
		kind := source.Interpolation
		if fps > 0 && kind == anim.Cubic {
			kind = anim.Linear
		}
		if len(out.Times) > 1 && out.Interpolation != kind {
			t.Fatalf("seed %d: %s became %s", seed, source.Interpolation, out.Interpolation)
		}
		for k, time := range out.Times {
			if fps == 0 && float64(float32(time)) != time || out.Property == anim.Rotation && !space.IsUnit(out.Value(k)) {
				t.Fatalf("seed %d, channel %d: key %d at %v with %v cannot be stored", seed, i, k, time, out.Value(k))
			}
		}
		allowed := promised(source, cmp.Or(o.Tolerance, DefaultTolerance))
		instants := report.timing.frames
		for fps == 0 && len(instants) < 150 {
			instants = append(instants, r.Float64()*report.Duration)
		}
		for _, at := range instants {
			if difference(source, valueAt(out, at), valueAt(source, sourceTime(at))) <= allowed {
				continue
			}
			if e := errorAt(out, source, at, report.Duration, sourceTime); !(e <= allowed) {
				t.Fatalf("seed %d, %+v: %s %s is off by %g at %v s, allowed %g", seed, o, source.Interpolation, source.Property, e, at, allowed)
			}
		}
	}
}

func TestAReversedBakedStepWaitsOutAHold(t *testing.T) {
	doc := document(scalar(anim.Step, []float64{0, 1, 2}, 1, 2, 2))
	for _, interp := range []string{"", "step"} {
		// The map rests, either side of 1 s, on the source's key at 1 s, where the value is 2.
		clip, _ := retimed(t, doc, Options{Reverse: true, Pins: []string{"keys"}, Profile: []float64{0, 0, 0, 1, 0, 0, 0}, FPS: 10, Interp: interp})
		for at, want := range map[float64]float64{0.55: 2, 0.95: 2, 1.05: 2, 1.15: 2, 1.55: 1, 2: 1} {
			near(t, fmt.Sprintf("with %q, the value at %v s", interp, at), valueAt(&clip.Channels[0], at)[0], want, 0)
		}
	}
}

func TestNoOptionsChangeNothing(t *testing.T) {
	for seed := range uint64(50) {
		doc := randomDocument(rand.New(rand.NewPCG(seed, 2)))
		clip, _ := retimed(t, doc, Options{})
		for i, c := range doc.Clips[0].Channels {
			if got := clip.Channels[i]; !slices.Equal(got.Times, c.Times) || !slices.Equal(got.Values, c.Values) {
				t.Fatalf("seed %d: channel %d changed", seed, i)
			}
		}
	}
}

func TestReversingTwiceGivesTheSourceBack(t *testing.T) {
	for seed := range uint64(100) {
		r := rand.New(rand.NewPCG(seed, 3))
		doc := randomDocument(r)
		once, _ := retimed(t, doc, Options{Reverse: true})
		twice, report := retimed(t, document(once.Channels...), Options{Reverse: true})
		near(t, "duration", twice.Duration(), doc.Clips[0].Duration(), 0)
		for i := range twice.Channels {
			source := &doc.Clips[0].Channels[i]
			for _, u := range []float64{0, r.Float64(), r.Float64(), 1} {
				e := errorAt(&twice.Channels[i], source, u*report.Duration, report.Duration, func(t float64) float64 { return t })
				near(t, fmt.Sprintf("seed %d, channel %d at %v", seed, i, u), e, 0, promised(source, 1e-5)+1e-5*extentOf(source).magnitude)
			}
		}
	}
}

func TestRetimeLeavesItsSourceAlone(t *testing.T) {
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 4))
		doc, o := randomDocument(r), randomOptions(r)
		o.Interp, o.FPS = pick(r, "", "akima", "linear", "step"), pick(r, 0.0, 30)
		before := fmt.Sprint(doc)
		if retimed(t, doc, o); fmt.Sprint(doc) != before {
			t.Fatalf("seed %d: %+v wrote into the source's slices", seed, o)
		}
	}
}

func TestOneKeyAndZeroLength(t *testing.T) {
	for seed := range uint64(100) {
		r := rand.New(rand.NewPCG(seed, 5))
		o := randomOptions(r)
		o.Interp, o.FPS = pick(r, "", "akima"), pick(r, 0.0, 30)
		doc := document(travel(0, anim.Linear, []float64{pick(r, 0.0, 2)}, 1, 2, 3))
		clip, _ := retimed(t, doc, o)
		if got := valueAt(&clip.Channels[0], r.Float64()); !slices.Equal(got, []float64{1, 2, 3}) || clip.Keys() > 2 {
			t.Fatalf("%+v gave %d keys and the value %v", o, clip.Keys(), got)
		}
	}
	clip, _ := retimed(t, document(scalar(anim.Linear, []float64{0}, 7)), Options{Duration: "2s", Ease: "ease"})
	sameKeys(t, clip.Channels[0], []float64{0, 2}, 7, 7)
}

func TestKeyCountIsNearTheFewest(t *testing.T) {
	// A chord of width h misses t² by h²/4, so the fewest segments are 1/(2√E).
	for _, tolerance := range []float64{1e-2, 1e-3, 1e-4, 1e-5} {
		clip, _ := retimed(t, document(clock(1)), Options{Ease: "quad-in", Tolerance: tolerance})
		if fewest := math.Ceil(0.5/math.Sqrt(tolerance)) + 1; float64(clip.Keys()) > 1.3*fewest {
			t.Errorf("tolerance %g: %d keys, where %v would do", tolerance, clip.Keys(), fewest)
		}
	}
}
