package cycle

import (
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/bake"
	"github.com/taper/taper/internal/motion/poses"
	"github.com/taper/taper/skeleton"
)

// A Closing says how to make a clip's end meet its start.
type Closing struct {
	// Rates are those at which its start and its end will be played.
	Rates [2]float64
	// Allowed has the gap that each channel may keep.
	Allowed []float64
	// Turn is how far the root is to have turned by the end.
	Turn float64
}

// settlingTime is how long, in seconds, a change of velocity at the seam takes to die
// away. A gap in the pose is spread over the whole clip.
const settlingTime = 0.12

// A seam is how one channel's end fails to meet its start.
type seam struct {
	gap []float64
	// leaving and arriving are its velocities at its start and at its end.
	leaving, arriving []float64
	// usual is how much its velocity changes from one step to the next, beside the seam.
	usual float64
	// around takes a change at the start to the same change at the end.
	around space.Quat
}

// Close returns the channels with their seams closed, and which of them changed. It
// changes none if the clip already loops.
func (g *Gait) Close(how Closing) (channels []anim.Channel, changed []bool) {
	channels, changed = slices.Clone(g.Clip.Channels), make([]bool, len(g.Clip.Channels))
	seams, open := make([]seam, len(channels)), false
	for i := range channels {
		seams[i] = g.seamOf(&channels[i], how.Turn)
		open = open || channels[i].Target != anim.OwnKeys && norm(seams[i].gap) > max(how.Allowed[i], g.noise(&channels[i]))
	}
	jolts := g.jolts(seams, how)
	if !open && !jolts {
		return channels, changed
	}
	parallel.For(len(channels), 10*g.Clip.Keys(), func(i int) {
		switch c, s := &channels[i], &seams[i]; {
		case c.Target == anim.OwnKeys || c.Property == anim.Discrete && norm(s.gap) == 0:
		case c.Interpolation == anim.Step && norm(s.gap) > 0:
			*c, changed[i] = endingBy(spanning(*c, g.Length), s.gap), true
		case c.Interpolation != anim.Step && norm(s.gap)+norm(s.mismatch(how.Rates))*g.Step > 1e-3*how.Allowed[i]:
			*c, changed[i] = g.closed(*c, s, how.Rates, jolts), true
		}
	})
	return channels, changed
}

// noise returns a gap in a channel that only rounding makes.
func (g *Gait) noise(c *anim.Channel) float64 {
	if c.Property == anim.Translation {
		return 1e-6 * g.Size
	}
	return 1e-6
}

func (g *Gait) seamOf(c *anim.Channel, turn float64) seam {
	cursor, step := c.Cursor(), g.stepOf(c)
	at := func(t float64) []float64 {
		value := make([]float64, c.Width)
		cursor.At(t, value)
		return value
	}
	first, last := at(0), at(g.Length)
	s := seam{leaving: change(c, first, at(step)), arriving: change(c, at(g.Length-step), last), around: space.NoRotation}
	second, lastButOne := change(c, at(step), at(2*step)), change(c, at(g.Length-2*step), at(g.Length-step))
	s.usual = (space.Distance(s.leaving, second) + space.Distance(s.arriving, lastButOne)) / 2 / step
	for i := range s.leaving {
		s.leaving[i], s.arriving[i] = s.leaving[i]/step, s.arriving[i]/step
	}
	if c.Node != g.Root && !slices.Contains(g.Followers, c.Node) || !poses.IsTransform(c) || c.Property == anim.Scale {
		s.gap = change(c, last, first)
		return s
	}
	// The root keeps its travel and its turn, which are about the world's up axis.
	frame, up := poses.ParentFrame(g.Nodes, g.Clip, c.Node), space.Vec{}
	back, about := frame.Inverse(), space.Identity
	up[g.Up] = 1
	world := space.Compose(space.Vec{}, space.AxisAngle(g.Up, turn), space.Vec{1, 1, 1})
	about.SetProduct(&world, &frame)
	about.SetProduct(&back, &about)
	_, s.around, _ = about.Decompose()
	switch {
	case c.Property == anim.Rotation:
		goal := s.around.Mul(space.QuatOf(first))
		s.gap = change(c, last, goal[:])
	case c.Node != g.Root:
		beside := func(t float64) space.Vec {
			return poses.StanceAt(g.Nodes, g.Clip, c.Node, t).At.Sub(g.flat(poses.StanceAt(g.Nodes, g.Clip, g.Root, t).At))
		}
		gap := back.Turn(world.Turn(beside(0)).Sub(beside(g.Length)))
		s.gap = gap[:]
	default:
		fall := back.Turn(up.Scale(frame.Turn(space.Vec(change(c, last, first)))[g.Up]))
		s.gap = fall[:]
	}
	return s
}

// stepOf returns the time over which a channel's velocity at an end is taken.
func (g *Gait) stepOf(c *anim.Channel) float64 {
	if c.Interpolation == anim.Cubic {
		return g.Step / 100
	}
	return g.Step
}

// carried returns a change at one end as it is at the other.
func carried(by []float64, turn space.Quat) []float64 {
	if turn == space.NoRotation {
		return by
	}
	turned := turn.Rotate(space.Vec(by))
	return turned[:]
}

// mismatch returns by how much the played velocity at the start exceeds that at the end, as at the end.
func (s *seam) mismatch(rates [2]float64) []float64 {
	excess := slices.Clone(carried(s.leaving, s.around))
	for i := range excess {
		excess[i] = rates[0]*excess[i] - rates[1]*s.arriving[i]
	}
	return excess
}

// jolts reports whether the velocities change more sharply at the seam than anywhere inside.
func (g *Gait) jolts(seams []seam, how Closing) bool {
	times := g.times(8)
	inside, atSeam := make([]float64, len(times)), 0.0
	for i := range seams {
		c := &g.Clip.Channels[i]
		if c.Interpolation == anim.Step || len(c.Times) < 2 {
			continue
		}
		weight, cursor := 1/how.Allowed[i], c.Cursor()
		if c.Property != anim.Rotation {
			weight = min(weight, 1000/g.Size)
		}
		before, now := make([]float64, c.Width), make([]float64, c.Width)
		var last []float64
		for k, t := range times {
			if cursor.At(t, now); k > 0 {
				step := change(c, before, now)
				if k > 1 {
					inside[k] += weight * space.Distance(step, last)
				}
				last = step
			}
			before, now = now, before
		}
		atSeam += weight * norm(seams[i].mismatch(how.Rates)) * times[1]
	}
	// Where it is a near thing, what shows decides.
	sharpest := slices.Max(inside)
	return atSeam > max(1.5*sharpest, 1) || atSeam > max(1.05*sharpest, 1) && (how.Rates[0] != how.Rates[1] || g.jointsJolt(times, how.Turn))
}

// jointsJolt reports whether the joints' velocities in the world change no less sharply at the seam than anywhere inside.
func (g *Gait) jointsJolt(times []float64, turn float64) bool {
	nodes, rig := g.moving(), skeleton.NewRig(g.Nodes, g.Clip)
	at, first, last := make([]space.Vec, len(nodes)), make([]space.Vec, len(nodes)), make([]space.Vec, len(nodes))
	sharpest, atSeam := 0.0, 0.0
	for k, t := range times {
		rig.Pose(t)
		jolt := 0.0
		for i, node := range nodes {
			p := space.Vec(rig.Position(node))
			step := p.Sub(at[i])
			if k == 1 {
				first[i] = step
			} else if k > 1 {
				jolt += step.Sub(last[i]).Len()
			}
			at[i], last[i] = p, step
		}
		sharpest = max(sharpest, jolt)
	}
	for i := range nodes {
		atSeam += space.AxisAngle(g.Up, turn).Rotate(first[i]).Sub(last[i]).Len()
	}
	return atSeam >= sharpest
}

// endingBy returns a channel whose last key alone is changed.
func endingBy(c anim.Channel, gap []float64) anim.Channel {
	end := c.Times[len(c.Times)-1]
	return offset(c, func(t float64, by, _ []float64) {
		if clear(by); t == end {
			copy(by, gap)
		}
	})
}

// closed returns a channel with its gap spread evenly, half to each end, and then the
// velocities at its ends brought together by a change that soon dies away. Unless the
// seam jolts, that change is no larger than the first.
func (g *Gait) closed(c anim.Channel, s *seam, rates [2]float64, jolts bool) anim.Channel {
	source, step := c, g.stepOf(&c)
	settling := min(max(settlingTime, 3*g.Step), g.Length/2)
	c = spanning(c, g.Length)
	if c.Interpolation == anim.Cubic {
		c = bake.WithKeysAt(c, slices.Compact([]float64{settling, g.Length - settling}))
	} else if c.Times[1] > 1.5*step || c.Times[len(c.Times)-2] < g.Length-1.5*step {
		keys := []float64{step, (step + settling) / 2, settling}
		c = bake.WithKeysAt(c, slices.Compact(append(keys, g.Length-keys[2], g.Length-keys[1], g.Length-keys[0])))
	}
	atStart := carried(s.gap, s.around.Inverse())
	c = offset(c, func(t float64, by, slope []float64) {
		u := t / g.Length
		for i := range by {
			by[i], slope[i] = (u*s.gap[i]-(1-u)*atStart[i])/2, (s.gap[i]+atStart[i])/2/g.Length
		}
	})
	spread := g.seamOf(&c, 0)
	spread.around = s.around
	excess, square := spread.mismatch(rates), rates[0]*rates[0]+rates[1]*rates[1]
	if square == 0 {
		return withinRange(c, &source)
	}
	// bump is 0 at 0, has a mean slope of 1 over the first step, and is flat from the settling time on.
	bump := func(t float64) (value, slope float64) {
		left, scale := max(1-t/settling, 0), 1/(1-step/settling)/(1-step/settling)
		return scale * t * left * left, scale * left * (3*left - 2)
	}
	if size := norm(excess); size > 0 {
		// Motion that curves is left its usual change of velocity.
		wanted := max(size-min(rates[0], rates[1])*spread.usual, 0)
		if peak, _ := bump(settling / 3); !jolts {
			wanted = min(wanted, norm(s.gap)/peak)
		}
		for i := range excess {
			excess[i] *= wanted / size
		}
	}
	early := carried(excess, s.around.Inverse())
	return withinRange(offset(c, func(t float64, by, slope []float64) {
		a, da := bump(t)
		b, db := bump(g.Length - t)
		for i := range by {
			start, end := rates[0]*early[i]/square, rates[1]*excess[i]/square
			by[i], slope[i] = -a*start-b*end, -da*start+db*end
		}
	}), &source)
}

// withinRange keeps the keys of a weight or a limited property within its limits, or those of its source.
func withinRange(c anim.Channel, source *anim.Channel) anim.Channel {
	limits := c.Range
	if c.Property == anim.Weights {
		limits = anim.Range{Max: 1}
	} else if limits == (anim.Range{}) {
		return c
	}
	low, high := math.Inf(1), math.Inf(-1)
	for k := range source.Times {
		low, high = min(low, float64(slices.Min(source.Value(k)))), max(high, float64(slices.Max(source.Value(k))))
	}
	if limits.Open {
		limits.Min, limits.Max = (limits.Min+low)/2, (limits.Max+high)/2
	}
	for k := range c.Times {
		for i, v := range c.Value(k) {
			c.Value(k)[i] = float32(min(max(float64(v), min(limits.Min, low)), max(limits.Max, high)))
		}
	}
	return c
}

// Repeat returns the channels played several times, the root going on from where it was.
func (g *Gait) Repeat(count int) []anim.Channel {
	passes, stride := [][]anim.Channel{g.Clip.Channels}, g.Stride()
	for _, node := range g.Travellers() {
		passes[0] = slices.Clone(passes[0])
		poses.Drive(&passes[0], g.Nodes, node, anim.Translation)
		poses.Drive(&passes[0], g.Nodes, node, anim.Rotation)
	}
	for so := (poses.Stride{Up: g.Up}); len(passes) < count; {
		so.Turn, so.Shift = so.Turn+stride.Turn, space.AxisAngle(g.Up, stride.Turn).Rotate(so.Shift).Add(stride.Shift)
		pass := passes[0]
		for _, node := range g.Travellers() {
			pass = so.Take(g.Nodes, &anim.Clip{Channels: pass}, node)
		}
		passes = append(passes, pass)
	}
	channels := make([]anim.Channel, len(passes[0]))
	parallel.For(len(channels), 10*count*g.Clip.Keys(), func(i int) {
		pieces := make([]poses.Piece, count)
		for n := range pieces {
			pieces[n] = poses.Piece{Channel: passes[n][i], Start: float64(n) * g.Length, End: float64(n+1) * g.Length}
		}
		c := poses.Chain(pieces)
		within := make([]float64, len(c.Times))
		for k, t := range c.Times {
			within[k] = t - g.Length*min(math.Floor(t/g.Length), float64(count-1))
		}
		c.SourceTimes = bake.SourceTimes(&passes[0][i], within)
		channels[i] = c
	})
	return channels
}
