package cycle

import (
	"cmp"
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/poses"
	"github.com/taper/taper/skeleton"
)

// A Match is a stretch whose ends are alike.
type Match struct {
	Start, End float64
	// Miss is how unlike they are, as a share of how unlike the start is to the rest of the stretch.
	Miss float64
}

// Poor reports whether the ends differ by enough to show.
func (m Match) Poor() bool { return m.Miss > 0.3 }

// Hopeless reports whether they differ so much that the motion does not come back at all.
func (m Match) Hopeless() bool { return m.Miss > 0.5 }

const (
	// searchRate is how often a second poses are compared at first, and longestLag over how many of those.
	searchRate, longestLag = 30, 120
	// lookAhead is the time, in seconds, whose travel a difference of velocity counts as.
	lookAhead = 0.1
	// stillness is the share of the liveliest stretch's motion below which one is standing still.
	stillness = 0.3
)

// Find returns the stretch, within some times, whose ends match best and whose length is in
// a range. With no longest, it is one period of the motion. It reports false if nothing moves.
func (g *Gait) Find(from, to, shortest, longest float64) (best Match, found bool) {
	auto := longest == 0
	step := min(max(1.0/searchRate, longest/longestLag), (to-from)/24)
	for {
		s := g.newSearch(from, to, step)
		lags := [2]int{max(int(shortest/s.step), 3), longestLag}
		if !auto {
			lags = [2]int{max(int(shortest/s.step), 1), int(math.Ceil(longest / s.step))}
		}
		if c, ok := s.best(lags, auto); ok {
			if m := s.refine(c, shortest, cmp.Or(longest, to-from)); !found || m.Miss < best.Miss/2 {
				best, found = m, true
			}
		}
		// A slower motion needs a coarser look.
		if !auto || found && !best.Poor() || step*longestLag >= to-from {
			break
		}
		step *= 4
	}
	if found && from == 0 && to == g.Length && (auto || longest >= to) && g.isOneCycle(best, auto) {
		best = Match{Start: from, End: to}
	}
	return best, found
}

// isOneCycle reports whether the clip was made to loop, and a match is no period within it. Each
// end of such a clip has only one side, so a search takes their velocities to differ.
func (g *Gait) isOneCycle(m Match, auto bool) bool {
	times := g.Length / (m.End - m.Start)
	if times > 1.1 && (!auto || !m.Poor() && times > 1.8) || len(g.moving()) < 2 {
		return false
	}
	return g.Seam() < 0.005*g.Size
}

// A likeness is what is compared of a moment: points and their velocities, with the root
// over the origin, and other values.
type likeness struct {
	// across and along are the two coordinates over the ground, which may be turned.
	across, along, others []float32
	square                float64
}

// distance returns the square of how unlike two moments are, once turned to face the same way.
func (a *likeness) distance(b *likeness) float64 {
	var dot, cross, rest float64
	for i, x := range a.across {
		dot += float64(x)*float64(b.across[i]) + float64(a.along[i])*float64(b.along[i])
		cross += float64(x)*float64(b.along[i]) - float64(a.along[i])*float64(b.across[i])
	}
	for i, x := range a.others {
		d := float64(x - b.others[i])
		rest += d * d
	}
	return max(a.square+b.square-2*math.Hypot(dot, cross), 0) + rest
}

// A looker gives the likeness of any moment. It is for one goroutine.
type looker struct {
	*search
	rig     *skeleton.Rig
	cursors []anim.Cursor
}

// A search compares evenly spaced moments.
type search struct {
	*Gait
	from, to, step float64
	nodes          []int
	// turnable says which of them face with the root, and tipped which have no child to show how they turn.
	turnable, tipped []bool
	others           []*anim.Channel
	weights          []float64
	moments          []likeness
}

func (g *Gait) newSearch(from, to, step float64) *search {
	count := int(math.Ceil((to - from) / step))
	s := &search{Gait: g, from: from, to: to, step: (to - from) / float64(count), nodes: g.moving(), moments: make([]likeness, count+1)}
	const mostNodes = 80 // enough to tell poses apart
	if every := len(s.nodes)/mostNodes + 1; every > 1 {
		s.nodes = slices.DeleteFunc(s.nodes, func(node int) bool { return node%every != 0 })
	}
	for _, node := range s.nodes {
		s.turnable, s.tipped = append(s.turnable, g.carries(node)), append(s.tipped, len(s.nodes) < 8)
	}
	for i := range g.Clip.Channels {
		if c := &g.Clip.Channels[i]; !poses.IsTransform(c) && len(c.Times) > 1 && (c.Node >= 0 || len(s.nodes) == 0) {
			if spread := float64(slices.Max(c.Values) - slices.Min(c.Values)); spread > 0 {
				s.others, s.weights = append(s.others, c), append(s.weights, 0.1*g.Size/spread)
			}
		}
	}
	parallel.Blocks(count+1, 256, 100*count*len(s.nodes), func(_, first, end int) {
		l := s.looker()
		for k := first; k < end; k++ {
			s.moments[k] = l.at(from + float64(k)*s.step)
		}
	})
	return s
}

func (s *search) looker() *looker {
	l := &looker{search: s, rig: skeleton.NewRig(s.Nodes, s.Clip)}
	for _, c := range s.others {
		l.cursors = append(l.cursors, c.Cursor())
	}
	return l
}

// look returns the points of a moment, where the root is over the ground, and the other values.
func (l *looker) look(t float64) (points []space.Vec, root space.Vec, values []float64) {
	l.rig.Pose(t)
	points = make([]space.Vec, 0, len(l.nodes))
	for i, node := range l.nodes {
		if points = append(points, l.rig.Position(node)); l.tipped[i] {
			m := space.Affine(l.rig.Matrix(node))
			points = append(points, m.Column(3).Add(m.Column(0).Scale(l.Size/4)), m.Column(3).Add(m.Column(1).Scale(l.Size/4)))
		}
	}
	if l.Root >= 0 {
		root = l.flat(l.rig.Position(l.Root))
	}
	for i, c := range l.others {
		value := make([]float64, c.Width)
		l.cursors[i].At(t, value)
		for _, v := range value {
			values = append(values, v*l.weights[i])
		}
	}
	return points, root, values
}

func (l *looker) at(t float64) (like likeness) {
	early, late := max(t-l.step/2, l.from), min(t+l.step/2, l.to)
	before, _, were := l.look(early)
	points, root, values := l.look(t)
	after, _, will := l.look(late)
	ahead := min(lookAhead, 3*l.step) / (late - early)
	room := 2 * len(points)
	like.across, like.along, like.others = make([]float32, 0, room), make([]float32, 0, room), make([]float32, 0, room+2*len(values))
	for i, p := range points {
		velocity := after[i].Sub(before[i]).Scale(ahead)
		turnable := l.turnable[i*len(l.nodes)/len(points)]
		if turnable {
			p = p.Sub(root)
		}
		for _, v := range [2]space.Vec{p, velocity} {
			x, y := float32(v[(l.Up+1)%3]), float32(v[(l.Up+2)%3])
			if like.others = append(like.others, float32(v[l.Up])); turnable {
				like.across, like.along, like.square = append(like.across, x), append(like.along, y), like.square+float64(x)*float64(x)+float64(y)*float64(y)
			} else {
				like.others = append(like.others, x, y)
			}
		}
	}
	for i, v := range values {
		like.others = append(like.others, float32(v), float32((will[i]-were[i])*ahead))
	}
	return like
}

// A candidate is a stretch between two moments.
type candidate struct {
	start, lag int
	// miss and motion are squares: of the distance between its ends, and the mean of that to the moments inside.
	miss, motion float64
}

func (c *candidate) share() float64 { return c.miss / c.motion }

// best returns the best stretch with a lag in some range. For one period, it is among the
// shortest that are nearly as good as any.
func (s *search) best(lags [2]int, period bool) (candidate, bool) {
	const block = 128
	opening := s.opening()
	found := make([][]candidate, parallel.BlockCount(len(s.moments), block))
	parallel.Blocks(len(s.moments), block, len(s.moments)*lags[1]*len(s.moments[0].others), func(b, first, end int) {
		for i := max(first, opening); i < end; i++ {
			found[b] = append(found[b], s.candidates(i, lags, period)...)
		}
	})
	all, liveliest := slices.Concat(found...), 0.0
	for _, c := range all {
		liveliest = max(liveliest, c.motion)
	}
	all = slices.DeleteFunc(all, func(c candidate) bool { return c.motion <= max(stillness*stillness*liveliest, 1e-10*s.Size*s.Size) })
	if len(all) == 0 {
		return candidate{}, false
	}
	better := func(a, b candidate) int { return cmp.Compare(a.share(), b.share()) }
	best := slices.MinFunc(all, better)
	if period {
		good, shortest := min(max(4*best.share(), 0.04), best.share()+0.05), best.lag
		for _, c := range all {
			if c.share() <= good {
				shortest = min(shortest, c.lag)
			}
		}
		best = slices.MinFunc(slices.DeleteFunc(all, func(c candidate) bool { return 10*c.lag > 14*shortest }), better)
	}
	return best, true
}

// opening returns how many moments to pass over: some, if the motion leaps from its first as it never does again soon.
func (s *search) opening() int {
	const leap, following = 3, 36
	if len(s.moments) < following+leap {
		return 0
	}
	first := s.moments[0].distance(&s.moments[leap])
	for k := leap; k < following; k++ {
		if 9*s.moments[k].distance(&s.moments[k+leap]) >= first {
			return 0
		}
	}
	return leap
}

// candidates returns the stretches from one moment that are worth a look: where the motion
// comes nearest to it again or, if any length in the range will do, the best of all.
func (s *search) candidates(start int, lags [2]int, dips bool) (found []candidate) {
	longest := min(lags[1], len(s.moments)-1-start)
	distances, sum := make([]float64, longest+2), 0.0
	for lag := 1; lag <= longest; lag++ {
		distances[lag] = s.moments[start].distance(&s.moments[start+lag])
	}
	distances[longest+1] = math.Inf(1)
	for lag := 1; lag <= longest; lag++ {
		sum += distances[lag]
		c := candidate{start, lag, distances[lag], sum / float64(lag)}
		switch last := len(found) - 1; {
		case lag < lags[0] || c.motion == 0:
		case dips && (c.miss <= distances[lag-1] && c.miss < distances[lag+1] || start == 0 && lag == len(s.moments)-1), !dips && last < 0:
			found = append(found, c)
		case !dips && c.share() < found[last].share():
			found[last] = c
		}
	}
	return found
}

// refine moves a stretch's ends between the moments, to where they match best.
func (s *search) refine(c candidate, shortest, longest float64) Match {
	l := s.looker()
	start := s.from + float64(c.start)*s.step
	length := min(max(float64(c.lag)*s.step, shortest), longest, s.to-s.from)
	start = min(start, s.to-length)
	roughStart, roughLength := start, length
	miss := func(start, length float64) float64 {
		// Further off, the ends may match only because less moves.
		if max(math.Abs(start-roughStart), math.Abs(length-roughLength)) > 1.5*s.step {
			return math.Inf(1)
		}
		if start < s.from || start+length > s.to*(1+1e-12) || length < shortest || length > longest {
			return math.Inf(1)
		}
		first, last := l.at(start), l.at(start+length)
		return first.distance(&last)
	}
	least := miss(start, length)
	for reach, moves := s.step/2, 0; reach > s.step/500 && moves < 200; moves++ {
		improved := false
		for _, by := range [...][2]float64{{0, 1}, {0, -1}, {1, 0}, {-1, 0}, {1, -1}, {-1, 1}} {
			if m := miss(start+by[0]*reach, length+by[1]*reach); m < least-1e-7*c.motion {
				start, length, least, improved = start+by[0]*reach, length+by[1]*reach, m, true
			}
		}
		if !improved {
			reach /= 2
		}
	}
	return Match{start, start + length, math.Sqrt(least / c.motion)}
}
