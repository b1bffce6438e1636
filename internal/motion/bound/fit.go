package bound

import (
	"cmp"
	"math"
	"slices"

	"github.com/taper/taper/internal/maths/solve"
	"github.com/taper/taper/internal/maths/space"
)

// An effort is how hard to look for fewer keys.
type effort struct {
	// beam is how many ways of getting somewhere with some count of keys are followed up,
	// and rounds how often a line that misses is drawn toward its worst points.
	beam, rounds int
}

// effortFor returns an effort that suits a count of poses. It depends on nothing else, so results repeat.
func effortFor(poses int) effort {
	switch {
	case poses < 100_000:
		return effort{6, 3}
	case poses < 400_000:
		return effort{2, 2}
	}
	return effort{1, 1}
}

// A fitter chooses the keys of one channel of a block at a time.
type fitter struct {
	*block
	joint, kind int
	limit       float64
	above       []space.Affine // where the parent is
	want        []space.Affine
	// own has the channel's keys in the block, and at their places among its times.
	own, at []int
	// aims has, for each time, the value that would best make up for the errors above.
	aims [][4]float64

	from    *step
	offsets []space.Vec // of the aims from that step's value, as far as they are known
	weights []float64
}

// A step is a key, and the way to it.
type step struct {
	n     int // in own
	value [4]float64
	exact bool
	last  *step
}

// fit returns the keys of a channel, and moves the joint to where they put it.
func (f *fitter) fit(joint, kind int, above []space.Affine, placed placing) []key {
	c := &f.channels[f.joints[joint].channels[kind]]
	f.joint, f.kind, f.limit, f.above, f.want = joint, kind, f.limits[joint][kind], above, placed.want
	f.own, f.at = f.own[:0], f.at[:0]
	index, _ := slices.BinarySearch(c.Times, f.times[0])
	for k := 0; k < len(f.times) && index < len(c.Times); k++ {
		if f.times[k] == c.Times[index] {
			f.own, f.at, index = append(f.own, index), append(f.at, k), index+1
		}
	}
	if len(f.own) == 0 {
		return nil
	}
	f.aim(placed)
	end := f.exactly(0, nil)
	for n := 1; n < len(f.own); n++ {
		if n+1 == len(f.own) || f.how.Fixed(c.SourceTimes[f.own[n]]) {
			end = f.search(end, n)
		}
	}
	var keys []key
	for s := end; s != nil; s = s.last {
		keys = append(keys, key{f.own[s.n], s.value, s.exact})
		if s.last == nil {
			break
		}
		by, first, last := f.between(s.last.value, s.value), f.at[s.last.n], f.at[s.n]
		for k := first + 1; k <= last; k++ {
			value := f.moved(s.last.value, by.Scale((f.times[k]-f.times[first])/(f.times[last]-f.times[first])))
			copy(f.poses[joint][k].part(kind), value[:])
			local := f.poses[joint][k].matrix()
			placed.got[k].SetProduct(&above[k], &local)
		}
	}
	slices.Reverse(keys)
	return keys
}

func (f *fitter) exactly(n int, last *step) *step {
	s := &step{n: n, exact: true, last: last}
	copy(s.value[:], f.poses[f.joint][f.at[n]].part(f.kind))
	return s
}

// A rotation makes up for only part of the errors above, since it would otherwise need a key
// wherever its parent has one. The shares were found on captured walks, dances and jumps.
const (
	// undoGain is the share of the parent's turn that is undone, and aimGain that of its shift.
	undoGain, aimGain = 0.4, 0.4
	// aimSoft is the length of limb, as a share of the figure, under which aiming fades out.
	aimSoft = 0.3
)

// aim finds the values that make up for the errors above: a rotation turns the joint toward
// true, and then points it toward where its farthest point should be.
func (f *fitter) aim(placed placing) {
	f.aims = slices.Grow(f.aims[:0], len(f.times))[:len(f.times)]
	for k := range f.aims {
		aim, got, want := &f.aims[k], &placed.got[k], &placed.want[k]
		copy(aim[:], f.poses[f.joint][k].part(f.kind))
		axes := [3]space.Vec{want.Column(0), want.Column(1), want.Column(2)}
		square := max(axes[0].Dot(axes[0]), axes[1].Dot(axes[1]), axes[2].Dot(axes[2]))
		if f.kind != rotation || !(square > 1e-30) {
			continue
		}
		inside := func(column int) space.Vec {
			off := got.Column(column).Sub(want.Column(column))
			return space.Vec{axes[0].Dot(off), axes[1].Dot(off), axes[2].Dot(off)}.Scale(1 / square)
		}
		x, y, z, tip := inside(0), inside(1), inside(2), f.tips[f.joint][k]
		turn := space.Vec{z[1] - y[2], x[2] - z[0], y[0] - x[1]}.Scale(undoGain / 2)
		soft := aimSoft * f.Size
		*aim = f.moved(*aim, turn.Add(inside(3).Cross(tip).Scale(aimGain/(tip.Dot(tip)+soft*soft/square+1e-30))))
	}
}

// between returns what takes one value to another: for a rotation, an axis as long as the angle.
func (f *fitter) between(from, to [4]float64) space.Vec {
	if f.kind != rotation {
		return space.Vec(to[:3]).Sub(space.Vec(from[:3]))
	}
	q := space.Quat(from).Inverse().Mul(to)
	axis := space.Vec(q[:3])
	square := axis.Dot(axis)
	if square > 1e-3 {
		sine := math.Sqrt(square)
		return axis.Scale(math.Copysign(2*math.Atan2(sine, math.Abs(q[3]))/sine, q[3]))
	}
	return axis.Scale(math.Copysign(2+square*(1.0/3+square*0.15), q[3]))
}

func (f *fitter) moved(from [4]float64, by space.Vec) [4]float64 {
	if f.kind != rotation {
		return [4]float64{from[0] + by[0], from[1] + by[1], from[2] + by[2]}
	}
	square := by.Dot(by) / 4
	sinc, cos := 1-square*(1.0/6-square*(1.0/120-square/5040)), 1-square*(0.5-square*(1.0/24-square/720))
	if square > 0.02 {
		half := math.Sqrt(square)
		sinc, cos = math.Sincos(half)
		sinc /= half
	}
	return space.Quat(from).Mul(space.Quat{by[0] * sinc / 2, by[1] * sinc / 2, by[2] * sinc / 2, cos})
}

// search returns a way from a key to a fixed one, in few steps. Each round adds a key to
// the ways that have got farthest.
func (f *fitter) search(start *step, goal int) *step {
	for ways := []*step{start}; ; {
		var next []*step
		for _, from := range ways {
			f.from, f.offsets = from, f.offsets[:0]
			var best *step
			n := solve.Furthest(from.n+1, goal, func(n int) bool {
				s := f.reach(n, goal)
				if s != nil && (best == nil || n > best.n) {
					best = s
				}
				return s != nil
			})
			if n == from.n+1 {
				best = cmp.Or(f.reach(n, goal), f.exactly(n, from))
			}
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
		slices.SortStableFunc(next, func(a, b *step) int { return b.n - a.n })
		next = slices.CompactFunc(next, func(a, b *step) bool { return a.n == b.n && a.value == b.value })
		ways = next[:min(len(next), f.effort.beam)]
	}
}

// widestTurn keeps a step clear of a half turn, where rounding picks the way round.
const widestTurn = math.Pi - 0.1

// reach returns a step to a key, if it finds one that keeps the points within the limit. The
// line is drawn through the aims by least squares, weighted anew toward the worst each round.
func (f *fitter) reach(n, goal int) *step {
	first, last := f.at[f.from.n], f.at[n]
	for k := first + 1 + len(f.offsets); k <= last; k++ {
		f.offsets = append(f.offsets, f.between(f.from.value, f.aims[k]))
	}
	if n == goal {
		s := f.exactly(n, f.from)
		if !f.holds(f.from, n, f.between(f.from.value, s.value), -1) {
			return nil
		}
		return s
	}
	times, start, width := f.times[first+1:last+1], f.times[first], f.times[last]-f.times[first]
	f.weights = slices.Grow(f.weights[:0], len(times))[:len(times)]
	for i := range f.weights {
		f.weights[i] = 1
	}
	for range min(f.effort.rounds, len(times)) {
		var sum space.Vec
		total := 0.0
		for i, t := range times {
			u := (t - start) / width
			sum, total = sum.Add(f.offsets[i].Scale(f.weights[i]*u)), total+f.weights[i]*u*u
		}
		if total == 0 {
			return nil
		}
		by, worst, most := sum.Scale(1/total), 0, 0.0
		for i, t := range times {
			off := f.offsets[i].Sub(by.Scale((t - start) / width))
			square := off.Dot(off)
			if f.weights[i] *= math.Sqrt(square); square > most {
				worst, most = i, square
			}
		}
		if !f.holds(f.from, n, by, first+1+worst) {
			continue
		}
		// There must be a way on, which is to the next key as it is.
		s := &step{n: n, value: f.moved(f.from.value, by), last: f.from}
		if f.at[n+1] == last+1 || f.holds(s, n+1, f.between(s.value, f.exactly(n+1, nil).value), -1) {
			return s
		}
	}
	return nil
}

// holds reports whether a line from a key keeps the points within the limit. It looks first
// at a time that is likely to fail, if there is one.
func (f *fitter) holds(from *step, n int, by space.Vec, likely int) bool {
	if f.kind == rotation && by.Dot(by) > widestTurn*widestTurn {
		return false
	}
	first, last := f.at[from.n], f.at[n]
	start, width := f.times[first], f.times[last]-f.times[first]
	fits := func(k int) bool {
		p, value := f.poses[f.joint][k], f.moved(from.value, by.Scale((f.times[k]-start)/width))
		copy(p.part(f.kind), value[:])
		var off slip
		local := p.matrix()
		off.SetProduct(&f.above[k], &local)
		off.setDifference(&off.Affine, &f.want[k])
		return f.within(f.joint, k, &off, f.limit)
	}
	if likely >= 0 && !fits(likely) {
		return false
	}
	for k := last; k > first; k-- {
		if k != likely && !fits(k) {
			return false
		}
	}
	return true
}
