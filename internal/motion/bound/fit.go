package bound

import (
	"slices"

	"github.com/taper/taper/internal/maths/solve"
	"github.com/taper/taper/internal/maths/space"
)

// An effort is how hard to look for fewer keys.
type effort struct {
	// beam is how many ways of getting somewhere with some count of keys are followed up,
	// and rounds how often a line that misses is drawn toward its worst points.
	beam, rounds int
	// hasty leaves a key as it is where none before it can go.
	hasty bool
}

// effortFor returns an effort that suits a count of poses. It depends on nothing else, so results repeat.
func effortFor(poses int) effort {
	switch {
	case poses < 100_000:
		return effort{beam: 6, rounds: 3}
	case poses < 400_000:
		return effort{beam: 2, rounds: 2}
	}
	return effort{beam: 1, rounds: 1, hasty: true}
}

// A fitter chooses the keys of one channel of a block at a time. Its memory serves block after block.
type fitter struct {
	*block
	effort effort
	stage  stage
	affine affineStage
	rigid  rigidStage

	kind int
	// seen has the times that bear on the joint, and looks their places among the block's.
	seen  []float64
	looks []int
	// own has the channel's keys in the block, and at their places in seen.
	own, at []int
	// For each time: the true value, and the one that would best make up for the errors above.
	truth, aims []space.Q

	steps      []step
	ways, next []*step
	from       *step
	offsets    []offset // from that step, as far as they are known
	weights    []float64
}

// A step is a key, and the way to it.
type step struct {
	n     int // in own
	value space.Q
	exact bool
	last  *step
}

func (f *fitter) newStep(n int, value space.Q, exact bool, last *step) *step {
	if len(f.steps) == cap(f.steps) {
		f.steps = make([]step, 0, max(2*len(f.steps), 64))
	}
	f.steps = f.steps[:len(f.steps)+1]
	s := &f.steps[len(f.steps)-1]
	s.n, s.value, s.exact, s.last = n, value, exact, last
	return s
}

// fit returns the keys of a channel of the stage's joint. If more is to be fitted at or below
// the joint, it is moved to where they put it.
func (f *fitter) fit(channel, kind int, more bool) keys {
	c := &f.channels[channel]
	f.kind = kind
	f.own, f.at, f.steps = f.own[:0], f.at[:0], f.steps[:0]
	index, _ := slices.BinarySearch(c.Times, f.times[0])
	for k := 0; k < len(f.seen) && index < len(c.Times); k++ {
		if f.seen[k] == c.Times[index] {
			f.own, f.at, index = append(f.own, index), append(f.at, k), index+1
		}
	}
	if len(f.own) == 0 {
		return keys{}
	}
	f.truth, f.aims = resized(f.truth, len(f.seen)), resized(f.aims, len(f.seen))
	f.offsets = resized(f.offsets, len(f.seen))
	f.stage.aim(kind, f.looks, f.truth, f.aims)
	end := f.exactly(0, nil)
	for n := 1; n < len(f.own); n++ {
		if n+1 == len(f.own) || f.how.Fixed(c.SourceTimes[f.own[n]]) {
			end = f.search(end, n)
		}
	}
	count := 0
	for s := end; s != nil; s = s.last {
		count++
	}
	found := keys{make([]int32, count), make([]float32, count*c.Width)}
	for s := end; s != nil; s = s.last {
		count--
		found.indices[count] = int32(f.own[s.n])
		if v := found.values[count*c.Width:]; s.exact {
			copy(v, c.Value(f.own[s.n]))
		} else if v[0], v[1], v[2] = float32(s.value.X), float32(s.value.Y), float32(s.value.Z); kind == rotation {
			v[3] = float32(s.value.W)
		}
		if more && s.last != nil {
			f.take(s)
		}
	}
	return found
}

// take moves the joint along a step.
func (f *fitter) take(s *step) {
	first, last := f.at[s.last.n], f.at[s.n]
	if !s.exact {
		f.stage.put(f.looks[last], s.value)
	}
	if first+1 == last {
		return
	}
	by := f.between(s.last.value, s.value).Scale(1 / (f.seen[last] - f.seen[first]))
	for k := first + 1; k < last; k++ {
		f.stage.put(f.looks[k], f.moved(s.last.value, by.Scale(f.seen[k]-f.seen[first])))
	}
}

func (f *fitter) trueAt(n int) space.Q { return f.truth[f.at[n]] }

func (f *fitter) exactly(n int, last *step) *step { return f.newStep(n, f.trueAt(n), true, last) }

// search returns a way from a key to a fixed one, in few steps. Each round adds a key to
// the ways that have got farthest.
func (f *fitter) search(start *step, goal int) *step {
	for f.ways = append(f.ways[:0], start); ; {
		next := f.next[:0]
		for _, from := range f.ways {
			f.from, f.offsets = from, f.offsets[:0]
			best := f.furthest(goal)
			n := best.n
			if best.n == goal {
				return best
			}
			next = append(next, best)
			if f.effort.beam > 1 { // noise may spoil one length and not the next, and a shorter step may lead farther
				for _, other := range [...]int{n + 3, n + 2, n - 1, n - 2} {
					if other > from.n && other <= goal {
						if s := f.reach(other, goal); s != nil && other == goal {
							return s
						} else if s != nil {
							next = append(next, s)
						}
					}
				}
			}
		}
		if len(next) > 1 {
			slices.SortStableFunc(next, func(a, b *step) int { return b.n - a.n })
			next = slices.CompactFunc(next, func(a, b *step) bool { return a.n == b.n && a.value == b.value })
		}
		f.ways, f.next = next[:min(len(next), f.effort.beam)], f.ways
	}
}

// furthest returns a long step from f.from.
func (f *fitter) furthest(goal int) (best *step) {
	first := f.from.n + 1
	reaches := func(n int) bool {
		s := f.reach(n, goal)
		if s != nil && (best == nil || n > best.n) {
			best = s
		}
		return s != nil
	}
	if solve.Furthest(first, goal, reaches); best == nil && (f.effort.hasty || !reaches(first)) {
		return f.exactly(first, f.from)
	}
	return best
}
