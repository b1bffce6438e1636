package retime

import (
	"fmt"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/hidden"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/motion/bound"
)

// applyTogether retimes clips as one scene. One job over all their channels finds the
// window and the map, and each clip is then cut, sampled and finished as its own.
func (p *plan) applyTogether(doc *anim.Document, selected []int) ([]anim.Clip, []Report, error) {
	sources, whole := make([]anim.Clip, len(selected)), anim.Clip{Framed: true}
	for n, i := range selected {
		if err := doc.CheckClip(i); err != nil {
			return nil, nil, err
		}
		sources[n] = atRate(doc.Clips[i], timebase.ExactRate(p.SourceFPS))
		whole.Channels = append(whole.Channels, sources[n].Channels...)
		whole.FPS, whole.Framed = max(whole.FPS, sources[n].FPS), whole.Framed && sources[n].Framed
	}
	scene := job{plan: p, doc: doc}
	scene.begin(whole)
	members, err := scene.gather(sources)
	if err != nil {
		return nil, nil, fmt.Errorf("the scene: %w", err)
	}
	bounded := p.MaxError != "" && playTogether(members)
	if bounded {
		if err := scene.sampleAll(members); err != nil {
			return nil, nil, fmt.Errorf("the scene: %w", err)
		}
	}
	reports := make([]Report, len(selected))
	complete := func(n int) (err error) {
		j := &members[n]
		j.scene, j.report.Cycle = scene.scene, scene.report.Cycle
		if n == 0 {
			j.warnings = append(j.warnings, scene.warnings...)
		}
		steps := []func() error{j.sample, j.repeat, j.finish}
		if bounded {
			steps = steps[1:]
		}
		if sources[n], err = j.complete(sources[n], steps...); err != nil {
			return fmt.Errorf("%s: %w", doc.ClipLabel(selected[n]), err)
		}
		reports[n] = j.reportOn(selected[n])
		return nil
	}
	if err := bound.Each(len(selected), complete); err != nil {
		return nil, nil, err
	}
	return sources, reports, nil
}

// playTogether reports whether clips can play at once, as no two drive the same thing. The
// takes of an FBX, which mark their own keys, never do.
func playTogether(members []job) bool {
	type driven struct {
		node     int
		property anim.Property
		target   string
	}
	seen := map[driven]bool{}
	for n := range members {
		for _, c := range members[n].channels {
			d := driven{c.Node, c.Property, c.Target}
			if seen[d] {
				return false
			}
			seen[d] = true
		}
	}
	return len(seen) > 0
}

// sampleAll samples the clips of a scene as one, since the errors of a parent's and a child's add up.
func (j *job) sampleAll(members []job) error {
	source := *j.source
	j.channels, source.Channels = nil, nil
	for n := range members {
		j.channels, source.Channels = append(j.channels, members[n].channels...), append(source.Channels, members[n].source.Channels...)
	}
	j.source = &source
	if err := j.sample(); err != nil {
		return err
	}
	rest := j.channels
	for n := range members {
		m := &members[n]
		count := len(m.channels)
		m.channels, rest = rest[:count:count], rest[count:]
		m.report.MaxError, m.report.timing = j.report.MaxError, j.report.timing
		// No Spare is passed on: compression measures each clip alone, and so could spend it twice on one point.
		hidden.Of(&m.report.ofBound).Metres = hidden.Of(&j.report.ofBound).Metres
	}
	return nil
}

// gather returns a job for each clip of a scene, with its channels cut and closed, and lays out the scene's map.
func (j *job) gather(sources []anim.Clip) (members []job, err error) {
	moves := len(j.source.Channels) > 0
	if moves {
		if err := j.frame(); err != nil {
			return nil, err
		} else if err := j.findCycle(); err != nil {
			return nil, err
		}
	}
	var all []anim.Channel
	var keys []float64
	members = make([]job, len(sources))
	for n := range sources {
		member := &members[n]
		*member = job{plan: j.plan, window: j.window, doc: j.doc, outputRate: j.outputRate, lead: j.lead}
		member.adopt(&sources[n])
		if err := member.cut(); err != nil {
			return nil, err
		}
		all, keys = append(all, member.channels...), append(keys, ownKeyTimes(member.channels)...)
	}
	if !moves {
		return members, nil
	}
	slices.Sort(keys)
	j.channels = []anim.Channel{{Node: -1, Target: anim.OwnKeys, Times: slices.Compact(keys)}}
	j.travelling = all
	if err := j.layOut(); err != nil {
		return nil, err
	}
	j.travelling = nil
	for n := range members {
		member := &members[n]
		member.holds, member.course = j.holds, j.course
		if err := member.close(); err != nil {
			return nil, err
		}
		j.travelling = append(j.travelling, member.travelling...)
	}
	if j.along == "each" {
		return members, nil
	}
	j.scene, err = j.measuredMap()
	return members, err
}

// A measuredMap is a map, and whether it has a measure.
type measuredMap struct {
	m        *timeMap
	measured bool
}

// measuredMap completes the course with the measure of the job's channels, unless a scene has.
func (j *job) measuredMap() (*measuredMap, error) {
	if j.scene != nil {
		return j.scene, nil
	}
	measure, err := j.measure(j.travelling)
	if err != nil {
		return nil, err
	}
	m, err := j.course.mapFor(measure)
	return &measuredMap{m, measure != nil}, err
}
