package bound

import (
	"slices"

	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/maths/timebase"
)

// union returns the times of some rising lists, in order and once each. It may be one of the
// lists, and is quick where most times are among the longest's.
func union(lists [][]float64) []float64 {
	if len(lists) == 0 {
		return nil
	}
	longest, others := slices.MaxFunc(lists, func(a, b []float64) int { return len(a) - len(b) }), slices.Clone(lists)
	parallel.For(len(lists), len(lists)*len(longest), func(i int) {
		if timebase.Same(lists[i], longest) || 100*len(lists[i]) >= len(longest) && among(lists[i], longest) {
			others[i] = nil
		}
	})
	for step := 1; step < len(others); step *= 2 {
		for i := 0; i+step < len(others); i += 2 * step {
			others[i], others[i+step] = merged(others[i], others[i+step]), nil
		}
	}
	return merged(longest, others[0])
}

// among reports whether all of some times are in a list. Both are in order.
func among(times, list []float64) bool {
	found := 0
	for _, t := range list {
		if found < len(times) && times[found] == t {
			found++
		}
	}
	return found == len(times)
}

// merged is the union of two lists.
func merged(a, b []float64) []float64 {
	if len(a) == 0 {
		return b
	} else if len(b) == 0 || timebase.Same(a, b) {
		return a
	}
	all := make([]float64, 0, len(a)+len(b))
	for len(a) > 0 && len(b) > 0 {
		if b[0] < a[0] {
			a, b = b, a
		}
		all, a = append(all, a[0]), a[1:]
	}
	return slices.Compact(append(append(all, a...), b...))
}
