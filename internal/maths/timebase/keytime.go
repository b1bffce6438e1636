package timebase

import (
	"math"
	"slices"
)

// Slack is how far a key may be from its true time, as a share of the duration.
const Slack = 1e-6

// Settle rounds times, which must not fall or be negative, so that they rise
// strictly in float32. Of keys that collide, the last keeps its time and the
// others are nudged back, or forward at 0. Where more collide than fit in the
// slack, some between the first and the last are dropped: kept then lists the
// indices that remain, and is otherwise nil.
func Settle(times []float64, duration float64) (settled []float64, kept []int) {
	n := len(times)
	if n == 0 {
		return nil, nil
	}
	end := float32(max(duration, times[n-1]))
	gap := float64(math.Nextafter32(end, math.MaxFloat32)) - float64(end)
	if end < 1e-30 && n > 1 {
		return []float64{0}, []int{n - 1}
	}
	reach := 0.4 * Slack * float64(end)

	settled, at := make([]float64, n), n-1
	settled[at] = Round(times[at])
	nudged := false
	for i := n - 2; i >= 0; i-- {
		t, next := Round(times[i]), settled[at]
		// Keys far closer than the gap are valid near 0, but players divide by the difference.
		collides := t > next-gap/1024
		if collides {
			t = Round(next - gap)
		}
		if collides && nudged && times[i]-t > reach {
			if kept == nil {
				kept = make([]int, n)
				for k := range kept {
					kept[k] = k
				}
			}
			kept[at] = i
			continue
		}
		at--
		settled[at], nudged = t, collides
		if kept != nil {
			kept[at] = i
		}
	}
	settled = settled[at:]
	if kept != nil {
		kept = kept[at:]
	}
	if settled[0] < 0 {
		settled[0] = 0
		for i := 1; i < len(settled) && settled[i] < settled[i-1]+gap/1024; i++ {
			settled[i] = Round(settled[i-1] + gap)
		}
	}
	return settled, kept
}

// Separate is Settle for times that need not fit float32. It moves only those that
// collide, by far less than the slack, and drops none unless there is no duration.
func Separate(times []float64, duration float64) (separated []float64, kept []int) {
	n, gap := len(times), 1e-6*Slack*duration
	if gap == 0 && n > 1 {
		return []float64{0}, []int{n - 1}
	}
	separated = times
	for i := n - 2; i >= 0; i-- {
		if separated[i] >= separated[i+1] {
			if Same(separated, times) {
				separated = slices.Clone(times)
			}
			separated[i] = separated[i+1] - gap
		}
	}
	if n > 0 && separated[0] < 0 {
		separated[0] = 0
		for i := 1; i < n && separated[i] <= separated[i-1]; i++ {
			separated[i] = separated[i-1] + gap
		}
	}
	return separated, nil
}

// Round returns the float32 nearest to t.
func Round(t float64) float64 { return float64(float32(t)) }

// Pick returns the keys at the kept indices, each stride numbers long. With a
// nil kept it returns values itself.
func Pick[T any](values []T, stride int, kept []int) []T {
	if kept == nil || values == nil {
		return values
	}
	return AppendPicked(make([]T, 0, len(kept)*stride), values, stride, kept)
}

// AppendPicked adds the keys at the kept indices to out.
func AppendPicked[T any](out, values []T, stride int, kept []int) []T {
	for i := 0; i < len(kept); i++ {
		first := kept[i]
		for i+1 < len(kept) && kept[i+1] == kept[i]+1 {
			i++
		}
		out = append(out, values[first*stride:(kept[i]+1)*stride]...)
	}
	return out
}

// Same reports whether a and b are one slice, as the times of channels that
// share them are.
func Same[T any](a, b []T) bool {
	return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0])
}

// An ID is the same for two slices of times just when Same is true of them.
type ID struct {
	first *float64
	count int
}

// IDOf returns a slice's ID, for use as a map key.
func IDOf(times []float64) ID {
	if len(times) == 0 {
		return ID{}
	}
	return ID{&times[0], len(times)}
}

// A Pool makes equal lists of times share one slice. The zero value is ready.
type Pool struct{ lists map[poolKey][][]float64 }

type poolKey struct {
	count int
	sum   float64
}

// Share returns an earlier slice equal to times, or else times.
func (p *Pool) Share(times []float64) []float64 {
	key := poolKey{count: len(times)}
	for i := 0; i < len(times); i += 1 + len(times)/64 {
		key.sum += times[i]
	}
	for _, list := range p.lists[key] {
		if Same(list, times) || slices.Equal(list, times) {
			return list
		}
	}
	if p.lists == nil {
		p.lists = map[poolKey][][]float64{}
	}
	p.lists[key] = append(p.lists[key], times)
	return times
}
