package acceptance

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sort"
)

// samplesPerClip is shared among a clip's channels, so that a clip of one
// channel is searched closely and one of a thousand still takes little time.
const samplesPerClip = 8000

func seeded() *rand.Rand { return rand.New(rand.NewPCG(2, 3)) }

// A moment pairs the time at which to play the output with the output time it
// should show. They differ in a baked frame past the end or after a rest frame.
type moment struct{ played, shown float64 }

// checkFaithful is promise 1 for one channel.
func checkFaithful(want, got *channel, m timeMap, allowance float64, moments []moment) error {
	value, expected := got.buffer(), want.buffer()
	for _, at := range moments {
		got.at(at.played, value)
		s := m.source(at.shown)
		if want.distance(value, want.at(s, expected)) <= allowance {
			continue
		}
		low, high := m.window(at.shown)
		if miss := nearest(want, value, low, high); miss > allowance || math.IsNaN(miss) {
			return fmt.Errorf("at %.9g s (source %.9g s) it is %.7g, want %.7g: off by %.4g, allowed %.4g",
				at.played, s, value, expected, miss, allowance)
		}
	}
	return nil
}

// nearest returns how close the channel comes to a value between two times.
func nearest(ch *channel, value []float64, low, high float64) float64 {
	buffer := ch.buffer()
	miss := func(s float64) float64 { return ch.distance(value, ch.at(s, buffer)) }
	edges := slices.Concat([]float64{low}, keysBetween(ch, low, high), []float64{high})
	best := miss(low)
	for i := 1; i < len(edges); i++ {
		a, b := edges[i-1], edges[i]
		best = min(best, miss(b))
		for range 40 {
			if left, right := lerp(a, b, 0.4), lerp(a, b, 0.6); miss(left) < miss(right) {
				b = right
			} else {
				a = left
			}
		}
		best = min(best, miss(a))
	}
	return best
}

// keysBetween returns the channel's key times from low to high, inclusive.
func keysBetween(ch *channel, low, high float64) []float64 {
	first := sort.SearchFloat64s(ch.times, low)
	end := sort.Search(len(ch.times), func(i int) bool { return ch.times[i] > high })
	return ch.times[first:max(first, end)]
}

// instants picks about count times: anywhere in the clip, on keys, and between
// keys however close they are, short of the two that make a jump.
func instants(got *channel, m timeMap, count int, random *rand.Rand) []moment {
	moments := make([]moment, 0, count+16)
	add := func(t float64) { moments = append(moments, moment{t, t}) }
	within := func(i int) {
		add(got.times[i])
		if i > 0 && got.times[i]-got.times[i-1] > 2*m.slack() {
			add(lerp(got.times[i-1]+m.slack(), got.times[i]-m.slack(), random.Float64()))
		}
	}
	add(0)
	add(m.duration)
	last := len(got.times) - 1
	for _, i := range []int{0, min(1, last), max(last-1, 0), last} {
		within(i)
	}
	for range count / 3 {
		add(random.Float64() * m.duration)
		within(random.IntN(last + 1))
	}
	return moments
}

// frames picks about count of a baked channel's keys, with the first and the
// last two. Frame k of the motion is key k+skip.
func frames(got *channel, m timeMap, rate float64, skip, count int, random *rand.Rand) []moment {
	var moments []moment
	total := len(got.times) - skip
	for k := range total {
		if k == 0 || k >= total-2 || random.IntN(total) < count {
			moments = append(moments, moment{got.times[k+skip], min(float64(k)/rate, m.duration)})
		}
	}
	return moments
}

// checkFrameCount holds baking to its rule: the last frame is the first at or
// past the end.
func checkFrameCount(count int, m timeMap, rate float64) error {
	fewest, most := math.Ceil((m.duration-m.slack())*rate)+1, math.Ceil(m.duration*rate-1e-9)+1
	if n := float64(count); n < fewest || n > most {
		return fmt.Errorf("%d frames for %.9g s at %g fps, want %g", count, m.duration, rate, fewest)
	}
	return nil
}

// checkBakedKeys is the rule for --fps in glTF, whose last key sits at the duration.
func checkBakedKeys(got *channel, m timeMap, rate float64) error {
	if err := checkFrameCount(len(got.times), m, rate); err != nil {
		return err
	}
	for k, t := range got.times {
		if want := min(float64(k)/rate, m.duration); math.Abs(t-want) > m.slack() {
			return fmt.Errorf("frame %d is at %.9g s, want %.9g", k, t, want)
		}
	}
	return nil
}
