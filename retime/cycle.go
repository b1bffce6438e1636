package retime

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/limits"
	"github.com/taper/taper/internal/base/lookup"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/motion/clips"
	"github.com/taper/taper/internal/motion/cycle"
	"github.com/taper/taper/internal/motion/poses"
	"github.com/taper/taper/internal/motion/restframe"
)

// slightTurn is the turn, in radians, below which a loop on the spot is taken to go straight.
const slightTurn = 10 * math.Pi / 180

func (p *plan) parseCycle() (err error) {
	switch {
	case p.RootMotion != "" && !slices.Contains(lookup.RootMotions, p.RootMotion):
		return fmt.Errorf("--root-motion %s: want keep or remove", p.RootMotion)
	case p.GroundSpeed != 0 && (p.Speed != 0 || p.Duration != ""):
		return errors.New("--ground-speed sets the length, so it excludes --speed and --duration")
	case p.SourceUp != "" && !slices.Contains(lookup.UpAxes, p.SourceUp):
		return fmt.Errorf("--source-up %s: want y or z", p.SourceUp)
	case p.Cycle == "" || p.Cycle == "auto":
		return nil
	}
	if p.cycle, err = parseTrim(p.Cycle); err != nil || p.cycle[1].Given() && p.cycle[1].Value == 0 {
		return fmt.Errorf("--cycle %s: want auto, or the least and the greatest length, such as 0.8s:1.4s", p.Cycle)
	}
	return nil
}

// gait returns some channels of this length as a figure that gets about.
func (j *job) gait(channels []anim.Channel, length, rate float64) (*cycle.Gait, error) {
	root := -1
	if j.Root != "" {
		var doubt string
		var err error
		if root, doubt, err = clips.FindNode(j.doc.Nodes, j.Root); err != nil {
			return nil, fmt.Errorf("--root: %w", err)
		} else if doubt != "" {
			j.warn(warning.Assumed, "%s", doubt)
		}
	}
	return cycle.NewGait(j.doc.Nodes, channels, length, rate, root, poses.Up(j.SourceUp)), nil
}

// findCycle narrows the window to the stretch whose ends match best.
func (j *job) findCycle() error {
	if j.Cycle == "" {
		return nil
	}
	w := &j.window
	if w.start == 0 && restframe.Found(j.doc.Nodes, w.source) {
		w.start = min(1/w.rate, w.end)
	}
	shortest, errShortest := j.cycle[0].Seconds(w.duration, w.rate)
	longest, errLongest := j.cycle[1].Seconds(w.duration, w.rate)
	if j.Cycle != "auto" && (longest == 0 || longest > w.length()) {
		longest = w.length()
	}
	g, err := j.gait(j.source.Channels, w.duration, w.rate)
	if err = cmp.Or(errShortest, errLongest, err); err == nil && (shortest > w.length()*(1+timebase.Slack) || w.length() == 0) {
		err = fmt.Errorf("there is only %s to look in", formatSeconds(w.length()))
	}
	if err != nil {
		return fmt.Errorf("--cycle %s: %w", j.Cycle, err)
	}
	match, found := g.Find(w.start, w.end, min(shortest, longest), longest)
	if !found {
		j.warn(warning.NoMotion, "nothing moves and comes back, so --cycle keeps it all")
		match.Start, match.End = w.start, w.end
	} else if match.Hopeless() && j.Cycle == "auto" {
		j.warn(warning.Inexact, "even the best cycle is poor: its ends differ by %.0f%% of its motion, so --cycle keeps it all; give it a range of lengths to cut one anyway", 100*match.Miss)
		match.Start, match.End = w.start, w.end
	} else if match.Poor() {
		j.warn(warning.Inexact, "even the best cycle is poor: its ends differ by %.0f%% of its motion; --trim to a steadier part, or give --cycle a range of lengths", 100*match.Miss)
	}
	// These are the very numbers that --trim would be given.
	j.report.Cycle = []float64{asTyped(match.Start), asTyped(match.End)}
	w.start, _ = w.resolve(timebase.Moment{Value: j.report.Cycle[0]})
	w.end, _ = w.resolve(timebase.Moment{Value: j.report.Cycle[1]})
	w.end = min(w.end, w.duration)
	return nil
}

// asTyped rounds a time to the digits that a report shows.
func asTyped(seconds float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(seconds, 'g', 8, 64), 64)
	return rounded
}

// groundDuration returns how long the cut clip must last to go at --ground-speed.
func (j *job) groundDuration() (float64, error) {
	g, err := j.gait(j.travelling, j.length(), j.rate)
	if err != nil {
		return 0, err
	}
	speed := g.GroundSpeed() * cmp.Or(j.UnitScale, 1)
	if speed == 0 {
		return 0, errors.New("--ground-speed: no root travels and no planted foot moves, so there is no speed over the ground; use --speed, or --source-up z if the ground lies across z")
	}
	if ratio := j.GroundSpeed / speed; ratio > 5 || ratio < 0.2 {
		j.warn(warning.Request, "it covers %.4g units a second, so --ground-speed %v plays it at %.3g times its speed; check the units, and --unit-scale", speed, j.GroundSpeed, ratio)
	}
	return j.length() * speed / j.GroundSpeed, nil
}

// wholeFrames returns a duration as that of a pass that can be baked and played again.
func (j *job) wholeFrames(duration float64) float64 {
	if !j.baking() || !j.Loop && j.Repeat < 2 || duration == 0 {
		return duration
	}
	unit, held := float64(max(j.On, 1))/j.outputRate, j.holds.total()
	return max(math.Floor(held/unit+frameSlack)+1, math.Round((duration+held)/unit))*unit - held
}

// close takes out the root's travel and closes the seam. Both change poses, and come
// before the map so that it holds, paces and bakes the result like any other motion.
func (j *job) close() error {
	if !j.Loop && j.RootMotion != "remove" || j.length() == 0 || len(j.channels) == 0 {
		return nil
	}
	g, err := j.gait(j.channels, j.length(), j.rate)
	if err != nil {
		return err
	}
	turn, changed := g.Stride().Turn, map[int]bool{}
	switch {
	case j.RootMotion != "remove":
	case g.Root < 0:
		j.warn(warning.NoMotion, "no node travels, so --root-motion has nothing to remove")
	default:
		if j.along != "time" {
			j.travelling = j.looped(g, turn, changed)
		}
		for _, node := range g.Travellers() {
			changed[node] = true
		}
		if g = g.With(g.OnTheSpot()); math.Abs(turn) < slightTurn {
			turn = 0
		}
	}
	if j.channels = j.flatten(j.looped(g, turn, changed), changed); j.RootMotion != "remove" || g.Root < 0 {
		j.travelling = j.channels
	}
	j.becomeSource()
	return nil
}

// looped returns a gait's channels, closed under --loop, and notes the nodes that this changes.
func (j *job) looped(g *cycle.Gait, turn float64, changed map[int]bool) []anim.Channel {
	if !j.Loop {
		return g.Clip.Channels
	}
	how := cycle.Closing{Rates: j.endRates(), Turn: turn}
	for i := range g.Clip.Channels {
		how.Allowed = append(how.Allowed, budgetOf(&g.Clip.Channels[i], j.Tolerance))
	}
	channels, closed := g.Close(how)
	for i := range channels {
		changed[channels[i].Node] = changed[channels[i].Node] || closed[i] && poses.IsTransform(&channels[i])
	}
	return channels
}

func (j *job) flatten(channels []anim.Channel, changed map[int]bool) []anim.Channel {
	channels, layered := poses.Flatten(channels, func(node int) bool { return changed[node] })
	if layered != nil {
		j.warn(warning.LeftOut, "the layers of %d nodes are flattened into one, as their poses change", len(layered))
	}
	shareTimes(channels)
	return channels
}

// becomeSource lines the source's channels up with the job's, which have gained and lost some.
func (j *job) becomeSource() {
	source := *j.source
	source.Channels = make([]anim.Channel, len(j.channels))
	type driven struct {
		node     int
		property anim.Property
		target   string
	}
	old := map[driven]*anim.Channel{}
	for i := range j.source.Channels {
		c := &j.source.Channels[i]
		old[driven{c.Node, c.Property, c.Target}] = c
	}
	for i, c := range j.channels {
		source.Channels[i] = *cmp.Or(old[driven{c.Node, c.Property, c.Target}], &c)
	}
	j.source = &source
}

// endRates returns how fast the map plays the start and the end, beside its mean.
func (j *job) endRates() [2]float64 {
	m, err := j.course.mapFor(nil)
	if err != nil || m.even {
		return [2]float64{1, 1} // sampling reports the error
	}
	const near = 1e-4
	end := m.end()
	rates := [2]float64{m.source(near*end.t) / (near * end.s), (end.s - m.source((1-near)*end.t)) / (near * end.s)}
	for i, rate := range rates {
		if rate < 0.01 {
			rates[i] = 0
		}
	}
	return rates
}

// repeat plays the finished pass again, after any rest frame.
func (j *job) repeat() error {
	pass := j.course.duration
	if j.Repeat < 2 || pass == 0 {
		return nil
	}
	numbers := 0.0
	for i := range j.channels {
		numbers += float64(j.Repeat) * float64(len(j.channels[i].Values)+4*len(j.channels[i].Times)+40)
	}
	if err := cmp.Or(limits.CheckNumbers(numbers), limits.CheckMemory(16*numbers)); err != nil {
		return fmt.Errorf("--repeat %d %w", j.Repeat, err)
	}
	g, err := j.gait(j.channels, pass, j.outputRate)
	if err != nil {
		return err
	}
	if stride := g.Stride(); j.Root == "" && g.Root < 0 && j.RootMotion == "remove" {
		g.Root = poses.Root(j.doc.Nodes, g.Up, &anim.Clip{Channels: j.travelling}) // it may still turn
	} else if stride.Turn == 0 && stride.Shift.Len() == 0 {
		g.Root = -1
	}
	if !j.Loop && g.Seam() > 0.02*g.Size {
		j.warn(warning.Jump, "its end does not meet its start, so it jumps between repeats; add --loop")
	}
	changed := map[int]bool{}
	for _, node := range g.Travellers() {
		changed[node] = true
	}
	j.channels = j.flatten(g.Repeat(j.Repeat), changed)
	j.becomeSource()
	if j.course.duration *= float64(j.Repeat); j.report.timing != nil {
		j.report.timing.passes = j.Repeat
	}
	return nil
}
