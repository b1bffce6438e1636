package analysis

import (
	"math"
	"slices"

	"github.com/taper/taper/anim"
)

// A pace is a motion as a retime measures it, along the curves between its frames,
// with its time and its distance both running from 0 to 1.
type pace struct {
	// times and covered are at each frame; speeds and held are from each to the next.
	times, covered, speeds []float64
	held                   []bool
	// fine has the distance at several moments to a frame.
	fine struct{ times, covered []float64 }
	// usual is the mean speed outside the holds.
	usual float64
}

func paceOf(doc *anim.Document, clip int, along string, m *Motion) (*pace, error) {
	const manyFrames = 100_000 // among which no cut corner matters
	fine := m
	if len(m.Times) < manyFrames {
		closer := *doc
		closer.Clips = slices.Clone(doc.Clips)
		closer.Clips[clip].FPS = m.FPS * float64(min(max(8000/len(m.Times), 4), 16))
		var err error
		if fine, err = Measure(&closer, clip, along); err != nil {
			return nil, err
		}
	}
	if fine.Unit != m.Unit || fine.Length() == 0 || fine.leaps() {
		fine = m.drawings()
	}
	p := &pace{times: shares(m.Times)}
	p.fine.times, p.fine.covered = shares(fine.Times), shares(fine.Covered)
	for k, t := range p.times {
		if p.covered = append(p.covered, p.at(t)); k > 0 {
			p.speeds = append(p.speeds, (p.covered[k]-p.covered[k-1])/(t-p.times[k-1]))
		}
	}
	p.findHolds()
	return p, nil
}

// leaps reports whether most of the distance is covered in lone instants, as STEP keys cover it.
func (m *Motion) leaps() bool {
	sudden, last := 0.0, len(m.Covered)-1
	for k := 1; k <= last; k++ {
		if step := m.Covered[k] - m.Covered[k-1]; step > 0.9*(m.Covered[min(k+1, last)]-m.Covered[max(k-2, 0)]) {
			sudden += step
		}
	}
	return sudden > m.Length()/2
}

// drawings returns the motion seen only where it changes, so that stepped animation flows.
func (m *Motion) drawings() *Motion {
	d := &Motion{Times: []float64{m.Times[0]}, Covered: []float64{0}}
	for _, step := range m.Steps() {
		d.Times, d.Covered = append(d.Times, m.Times[step.To]), append(d.Covered, m.Covered[step.To])
	}
	return d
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

// at returns the distance covered by a time.
func (p *pace) at(t float64) float64 {
	times, covered := p.fine.times, p.fine.covered
	i, _ := slices.BinarySearch(times, t)
	i = min(max(i, 1), len(times)-1)
	return covered[i-1] + (covered[i]-covered[i-1])*(t-times[i-1])/(times[i]-times[i-1])
}

// speed returns the speed from a frame to the next. Past an end it stays as it was.
func (p *pace) speed(frame int) float64 { return p.speeds[min(max(frame, 0), len(p.speeds)-1)] }

func (p *pace) change(frame int) float64 { return math.Abs(p.speed(frame) - p.speed(frame-1)) }

// jumps reports whether the speed breaks at a frame: it changes far more than at the
// frames beside it, as at a linear key, or leaps, as from a reference pose.
func (p *pace) jumps(frame int) bool {
	change := p.change(frame)
	return change > 0.1*p.usual && change > 5*max(p.change(frame-1), p.change(frame+1)) ||
		change > 4*p.usual && change > 4*min(p.speed(frame-1), p.speed(frame))
}

// edge returns the speed at a frame of a part that lies after it, or before. It is
// the same on both sides but at a jump, and at most twice that of the frame beside it.
func (p *pace) edge(frame int, after bool) float64 {
	near, far, next := frame-1, frame-2, frame-1
	if after {
		near, far, next = frame, frame+1, frame+1
	}
	if frame == 0 || frame == len(p.speeds) || p.jumps(frame) {
		if p.jumps(next) {
			return p.speed(near)
		}
		return max(0, 1.5*p.speed(near)-0.5*p.speed(far))
	} else if p.held[frame-1] || p.held[frame] {
		return 0
	}
	t, reach := p.times[frame], p.times[1]/16
	return min((p.at(min(t+reach, 1))-p.at(t-reach))/(2*reach), 2*p.speed(frame-1), 2*p.speed(frame))
}
