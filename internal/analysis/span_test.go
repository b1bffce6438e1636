package analysis

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func motionOf(fps float64, steps ...float64) *Motion {
	m := &Motion{FPS: fps, Times: []float64{0}, Covered: []float64{0}}
	for k, step := range steps {
		m.Times, m.Covered = append(m.Times, float64(k+1)/fps), append(m.Covered, m.Length()+step)
	}
	return m
}

// planted makes spans of 8 to 18 frames whose speed changes threefold or stays
// even, each unlike the last. Unless it jumps, the speed is continuous. It changes
// by equal amounts, or if geometric by equal factors.
func planted(r *rand.Rand, spans int, noise float64, jumps, geometric bool) (steps []float64, truth []Span) {
	speed, last := 1.0, 9
	for range spans {
		kind := r.IntN(3) - 1
		for kind == last || !jumps && (speed > 5 && kind > 0 || speed < 0.2 && kind < 0) {
			kind = r.IntN(3) - 1
		}
		if jumps {
			speed = 0.5 + 1.5*r.Float64()
		}
		n, end := 8+r.IntN(11), speed*math.Pow(3, float64(kind))
		truth = append(truth, Span{From: len(steps), To: len(steps) + n, Acceleration: float64(kind)})
		for k := range n {
			u := (float64(k) + 0.5) / float64(n)
			step := speed + (end-speed)*u
			if geometric {
				step = speed * math.Pow(end/speed, u)
			}
			steps = append(steps, step*(1+noise*(2*r.Float64()-1)))
		}
		speed, last = end, kind
	}
	return steps, truth
}

// score returns the shares of the true key frames that are found within two frames,
// of those reported that are true, and of the true spans whose middles get their label.
func score(found, truth []Span) (recall, precision, labels float64) {
	matched := func(these, those []Span) (share float64) {
		for _, a := range these[1:] {
			if slices.ContainsFunc(those[1:], func(b Span) bool { return max(a.From-b.From, b.From-a.From) <= 2 }) {
				share += 1 / float64(len(these)-1)
			}
		}
		return share
	}
	for _, s := range truth {
		if i := slices.IndexFunc(found, func(f Span) bool { return 2*f.To > s.From+s.To }); found[i].Label() == s.Label() {
			labels += 1 / float64(len(truth))
		}
	}
	return matched(truth, found), matched(found, truth), labels
}

func TestPlantedKeyFramesAreFound(t *testing.T) {
	for _, c := range []struct{ noise, want float64 }{{0, 0.998}, {0.03, 0.998}, {0.1, 0.973}} {
		for kind := range 4 {
			jumps, geometric := kind&1 != 0, kind&2 != 0
			const clips = 100
			var recall, precision, labels float64
			for seed := range uint64(clips) {
				steps, truth := planted(rand.New(rand.NewPCG(seed, 70)), 12, c.noise, jumps, geometric)
				r, p, l := score(motionOf(24, steps...).Spans(DefaultMinSpan), truth)
				recall, precision, labels = recall+r/clips, precision+p/clips, labels+l/clips
			}
			result := fmt.Sprintf("±%v noise, jumps %t, geometric %t: %.3f found, %.3f true, %.3f labelled rightly", c.noise, jumps, geometric, recall, precision, labels)
			if t.Log(result); min(recall, precision, labels) < c.want {
				t.Errorf("want %v of each", c.want)
			}
		}
	}
}

func describe(spans []Span) (text string) {
	for _, s := range spans {
		text += fmt.Sprintf("%d-%d %.2f, ", s.From, s.To, s.Acceleration+0.001)
	}
	return text
}

func TestHoldsAndTwos(t *testing.T) {
	var ones, twos []float64
	for _, step := range []float64{0, 0, 0, 0, 1, 1.5, 2, 2.5, 3, 0, 0, 0, 0, 0, 0, 2, 2, 2, 2} {
		ones, twos = append(ones, step), append(twos, 0, step)
	}
	for want, m := range map[string]*Motion{
		"0-4 0.00, 4-9 0.50, 9-15 0.00, 15-19 0.00, ":   motionOf(24, ones...),
		"0-8 0.00, 8-18 0.50, 18-30 0.00, 30-39 0.00, ": motionOf(24, append(twos, 0)...),
		"0-5 0.00, ": motionOf(24, 0, 0, 0, 0, 0),
		"0-1 0.00, ": motionOf(24, 1),
		"":           motionOf(24),
	} {
		if got := describe(m.Spans(DefaultMinSpan)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestNoisyCaptureGetsFewSpans(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 8))
	steps := make([]float64, 1200) // five swings of two seconds
	for k := range steps {
		steps[k] = (1.2 - math.Cos(float64(k)*math.Pi/120)) * (1 + 0.25*(2*r.Float64()-1))
	}
	m := motionOf(120, steps...)
	if n := len(m.Spans(DefaultMinSpan)); n < 10 || n > 22 {
		t.Errorf("%d spans for five rises and five falls", n)
	}
	for _, s := range m.Spans(3) {
		if s.To-s.From < 360 {
			t.Errorf("a span of %d frames, under a minimum of 3 s", s.To-s.From)
		}
	}
}

func TestAThrowHasAKeyAtItsTop(t *testing.T) {
	for _, fps := range []float64{30, 60, 120} {
		var steps []float64
		for k := range int(1.6 * fps) { // two throws of 0.8 s
			steps = append(steps, math.Hypot(1.2, 9.8*(math.Mod((float64(k)+0.5)/fps, 0.8)-0.4)))
		}
		spans := motionOf(fps, steps...).Spans(DefaultMinSpan)
		for _, key := range []float64{0.4, 0.8, 1.2} {
			if !slices.ContainsFunc(spans, func(s Span) bool { return math.Abs(float64(s.To)-key*fps) <= 1.01 }) {
				t.Errorf("%v fps: no key at %v s in %s", fps, key, describe(spans))
			}
		}
	}
}

func BenchmarkSpans(b *testing.B) {
	for _, spans := range []int{400, 4000} {
		steps, _ := planted(rand.New(rand.NewPCG(1, 9)), spans, 0.1, false, false)
		for name, m := range map[string]*Motion{"varied": motionOf(120, steps...), "even": motionOf(120, slices.Repeat([]float64{1}, len(steps))...)} {
			b.Run(fmt.Sprint(name, len(steps)), func(b *testing.B) {
				for b.Loop() {
					m.Spans(DefaultMinSpan)
				}
			})
		}
	}
}
