package analysis

import (
	"cmp"
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/retime"
)

// A pace is a motion as a retime measures it, along the curves between its frames,
// with its time and its distance both running from 0 to 1.
type pace struct {
	// times and covered are at each frame; speeds and held are from each to the next.
	times, covered, speeds []float64
	held                   []bool
	// fine is a polyline of the distance over time.
	fine struct{ times, covered []float64 }
	// usual is the mean speed outside the holds.
	usual float64
	// straight are the speeds that the frames show, which cut the path's corners.
	straight []float64
	// top is their 95th percentile outside the holds. A few leaps can leave it under the mean.
	top float64
}

func paceOf(doc *anim.Document, clip int, along string, m *Motion) (*pace, error) {
	// The map that evens the speed out has the distance as its output time. A rate of
	// one frame to the clip spares the sampling.
	evened := *doc
	evened.Clips = slices.Clone(doc.Clips)
	report, err := retime.ApplyClip(&evened, clip, retime.Options{Along: cmp.Or(along, "pose"), FPS: 1 / m.Duration()})
	if err != nil {
		return nil, err
	}
	covered, times := report.TimeMap()
	if slices.Contains(report.WarningKinds, string(warning.NoMotion)) {
		times, covered = m.drawings()
	}
	p := &pace{times: shares(m.Times)}
	p.fine.times, p.fine.covered = shares(times), shares(covered)
	for k, t := range p.times {
		if p.covered = append(p.covered, p.at(t)); k > 0 {
			p.speeds = append(p.speeds, (p.covered[k]-p.covered[k-1])/(t-p.times[k-1]))
		}
	}
	p.findHolds()
	p.findStraight(m)
	return p, nil
}

// drawings returns the motion only where it changes, so that one of STEP keys alone,
// which has no length in a retime, flows.
func (m *Motion) drawings() (times, covered []float64) {
	times, covered = []float64{m.Times[0]}, []float64{0}
	for _, step := range m.Steps() {
		times, covered = append(times, m.Times[step.To]), append(covered, m.Covered[step.To])
	}
	return times, covered
}

// shares scales rising values to run from 0 to 1.
func shares(values []float64) (scaled []float64) {
	for _, v := range values {
		scaled = append(scaled, (v-values[0])/(values[len(values)-1]-values[0]))
	}
	return scaled
}

func (p *pace) findHolds() {
	const still = 1e-3 // of the mean speed, and so the most of the path that holds can lose
	p.held = make([]bool, len(p.speeds))
	resting := 0.0
	for from, to := 0, 0; from < len(p.speeds); from = to + 1 {
		for to = from; to < len(p.speeds) && p.speeds[to] < still; {
			to++
		}
		for k := from; k < to && to-from >= shortestRest; k++ {
			p.held[k], resting = true, resting+p.times[k+1]-p.times[k]
		}
	}
	p.usual = 1 / (1 - resting)
}

// findStraight compares the path with the straight steps from frame to frame.
func (p *pace) findStraight(m *Motion) {
	var ratios, moving []float64
	for k, speed := range p.speeds {
		p.straight = append(p.straight, (m.Covered[k+1]-m.Covered[k])/(p.times[k+1]-p.times[k]))
		if speed > 0 && p.straight[k] > 0 {
			ratios = append(ratios, p.straight[k]/speed)
		}
	}
	scale := cmp.Or(median(ratios), m.Length()) // most steps are straight
	for k, speed := range p.speeds {
		if p.straight[k] /= scale; p.straight[k] == 0 || p.straight[k] > speed { // stepped, and copied as it flows
			p.straight[k] = speed
		}
		if !p.held[k] {
			moving = append(moving, p.straight[k])
		}
	}
	slices.Sort(moving)
	p.top = cmp.Or(moving[len(moving)*95/100], p.usual)
}

// folds reports whether the path doubles back between a frame and the next.
func (p *pace) folds(frame int) bool { return p.straight[frame] < 0.8*p.speeds[frame] }

// at returns the distance covered by a time.
func (p *pace) at(t float64) float64 {
	times, covered := p.fine.times, p.fine.covered
	i, _ := slices.BinarySearch(times, t)
	if i == 0 || i == len(times) {
		return covered[max(i-1, 0)]
	}
	return covered[i-1] + (covered[i]-covered[i-1])*(t-times[i-1])/(times[i]-times[i-1])
}

// speed returns the speed from a frame to the next. Past an end it stays as it was.
func (p *pace) speed(frame int) float64 { return p.speeds[min(max(frame, 0), len(p.speeds)-1)] }

func (p *pace) change(frame int) float64 { return math.Abs(p.speed(frame) - p.speed(frame-1)) }

// added returns how much more the speed changes at a frame than the clip's own does within a frame of it,
// if the step after gains so much on the step before: along the path, or from frame to frame.
func (p *pace) added(frame int, gain float64) (most float64) {
	for _, speeds := range [][]float64{p.speeds, p.straight} {
		own := 0.0
		for k := max(frame-1, 1); k <= min(frame+1, len(speeds)-1); k++ {
			own = max(own, math.Abs(speeds[k]-speeds[k-1]))
		}
		most = max(most, math.Abs(speeds[frame]-speeds[frame-1]+gain)-own)
	}
	return most
}

// jumps reports whether the speed breaks at a frame: it changes far more than at the
// frames beside it, as at a linear key, or leaps, as from a reference pose.
func (p *pace) jumps(frame int) bool {
	change := p.change(frame)
	return change > 0.1*p.usual && change > 5*max(p.change(frame-1), p.change(frame+1)) && change > 3*max(p.change(frame-2), p.change(frame+2)) ||
		change > 4*p.usual && change > 4*min(p.speed(frame-1), p.speed(frame))
}

// edge returns the speed at a frame of a part that lies after it, or before. It is
// the same on both sides but at a jump, and at most twice that of the frame beside it.
func (p *pace) edge(frame int, after bool) float64 {
	near, inward := frame-1, -1
	if after {
		near, inward = frame, 1
	}
	if frame == 0 || frame == len(p.speeds) || p.jumps(frame) {
		// Carry on the trend of the three frames inside, as far as they agree on one.
		a, b := p.speed(near)-p.speed(near+inward), p.speed(near+inward)-p.speed(near+2*inward)
		trend := min(max(a, min(2*b, 0)), max(2*b, 0))
		return min(max(p.speed(near)+trend/2, 0), 2*p.speed(near))
	} else if p.held[frame-1] || p.held[frame] {
		return 0
	}
	t, reach := p.times[frame], p.times[1]/16
	return min((p.at(min(t+reach, 1))-p.at(t-reach))/(2*reach), 2*p.speed(frame-1), 2*p.speed(frame))
}
