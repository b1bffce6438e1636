package retime

import (
	"slices"

	"github.com/taper/taper/internal/base/hidden"
	"github.com/taper/taper/internal/maths/timebase"
)

// A Report says what happened to one clip.
type Report struct {
	// Clip is the clip's index in the document.
	Clip int
	Name string
	// Durations are in seconds, and keys are counted over all channels.
	SourceDuration, Duration float64
	SourceKeys, Keys         int
	// FPS is the rate that the clip was baked at, or 0.
	FPS float64
	// Cycle has the source times between which Options.Cycle found the cycle.
	Cycle []float64
	// MaxError is the farthest that a point strays under Options.MaxError, in the output's units.
	MaxError *float64
	// Warnings do not name the clip.
	Warnings []string
	// WarningKinds has the kind of each warning, as docs/compatibility.md lists them.
	WarningKinds []string

	timing *timing
	ofBound
}

// ofBound is what the command line needs to know besides Report.MaxError.
type ofBound = hidden.Fields[struct {
	// Metres is the length of the output's unit if Options.MaxError names a unit, and otherwise 0.
	Metres float64
	// Spare is how much farther compression may move a point within Options.MaxError.
	Spare float64
}]

// A timing is the whole way from output time to source time.
type timing struct {
	m      *timeMap
	window window
	lead   float64
	frames []float64
	on     int
	passes int
}

// TimeMap returns the map from output time to source time as a polyline, good
// to a millionth of the duration, with a point on each baked frame. Output times
// never fall; two points share one where the source jumps. It returns nothing
// for a clip without channels, or one retimed along "each", which has a map for
// every channel.
func (r Report) TimeMap() (output, source []float64) {
	if r.timing == nil {
		return nil, nil
	}
	if r.timing.lead > 0 {
		output, source = []float64{0}, []float64{0}
	}
	line := r.timing.line()
	for pass := range r.timing.passes {
		length := line[len(line)-1].t
		for _, p := range line {
			t := min(float64(pass)*length+p.t, float64(pass+1)*length)
			output, source = append(output, r.timing.lead+t), append(source, r.timing.window.sourceTime(p.s))
		}
	}
	return output, source
}

// line returns the polyline in the cut clip's time.
func (g *timing) line() []point {
	m, end := g.m, g.m.end()
	if g.on > 0 {
		return m.stairs(g.frames, g.on)
	}
	stops := []point{{}}
	for _, t := range g.frames {
		p, _ := m.shown(t)
		stops = append(stops, p)
	}
	for _, h := range m.holds {
		stops = append(stops, h.point)
	}
	for _, sp := range m.spans {
		stops = append(stops, sp.to)
	}
	slices.SortFunc(stops, comparePoints)
	stops = slices.Compact(stops)

	tolerance := 0.5 * timebase.Slack * min(end.s, end.t)
	points, line := []point{{}}, []point(nil)
	for i := 1; i < len(stops); i++ {
		if tolerance > 0 {
			line = m.trace(line[:0], stops[i-1], stops[i], tolerance/4)
			points = simplify(points, line, 3*tolerance/4, 0)
		}
		points = append(points, stops[i])
	}
	if len(m.holds) > 0 {
		return m.openLine(points, g.frames)
	}
	return points
}
