package exporters

import (
	"math"
	"slices"
	"sort"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/format/number"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/maths/timebase"
)

// A line is a channel as points to join straight. Two at one time are a jump.
type line struct {
	times  []float64
	values [][]float64
}

func (l *line) add(t float64, value []float64) {
	l.times, l.values = append(l.times, t), append(l.values, value)
}

// lineOf returns a channel as a line or, with steps, as its bare keys.
func lineOf(c *anim.Channel, steps bool) (l line) {
	for k, t := range c.Times {
		value := make([]float64, c.Width)
		for i, v := range c.Value(k) {
			value[i] = float64(v)
		}
		switch {
		case k == 0 || steps:
		case c.Interpolation == anim.Step && !slices.Equal(value, l.values[len(l.values)-1]):
			l.add(t, l.values[len(l.values)-1])
		case c.Interpolation == anim.Cubic && t-c.Times[k-1] > timebase.Slack*t: // a jump needs no curve
			l.addChords(c, k-1)
		}
		l.add(t, value)
	}
	return l
}

// addChords adds points inside a cubic segment, closely enough that the chords add
// little to any tolerance. A chord of width h misses by h²·f″/8 at most.
func (l *line) addChords(c *anim.Channel, key int) {
	w, width, parts := c.Width, c.Times[key+1]-c.Times[key], 1.0
	for i := range w {
		v := c.Values[(3*key+1)*w+i:]
		change, leave, arrive := float64(v[3*w]-v[0]), float64(v[w])*width, float64(v[2*w])*width
		bend := max(math.Abs(6*change-4*leave-2*arrive), math.Abs(6*change-2*leave-4*arrive))
		if size := max(math.Abs(float64(v[0])), math.Abs(float64(v[3*w])), bend/6); size > 0 {
			parts = max(parts, math.Ceil(math.Sqrt(bend/8/max(1e-4*min(1, size), 1e-7*size))))
		}
	}
	cursor := c.Cursor()
	for i := 1.0; i < parts; i++ {
		t, value := c.Times[key]+width*i/parts, make([]float64, w)
		cursor.At(t, value)
		l.add(t, value)
	}
}

// at returns the value at a time, given how many points come before it.
func (l line) at(t float64, before int, steps bool) []float64 {
	if before == 0 || before == len(l.times) || steps {
		return l.values[max(before-1, 0)]
	}
	value, u := slices.Clone(l.values[before-1]), (t-l.times[before-1])/(l.times[before]-l.times[before-1])
	for i := range value {
		value[i] += min(max(u, 0), 1) * (l.values[before][i] - value[i])
	}
	return value
}

// between returns the part from one time to another. A jump at its start is already
// made. One at its end is not, unless that is the end of the line.
func (l line) between(start, end float64, steps bool) (part line) {
	near := 0.3 * timebase.Slack * end
	first := sort.Search(len(l.times), func(i int) bool { return l.times[i] > start+near })
	last := max(first, sort.SearchFloat64s(l.times, end-near))
	part.add(start, l.at(start, first, steps))
	part.times, part.values = append(part.times, l.times[first:last]...), append(part.values, l.values[first:last]...)
	closing := l.at(end, last, steps)
	if !steps {
		part.add(end, closing)
	}
	if final := l.values[len(l.values)-1]; l.times[len(l.times)-1] <= end+near && space.Distance(final, closing) > 1e-6*space.Distance(final, make([]float64, len(final))) {
		part.add(end, final)
	}
	return part
}

func (l line) keyTimes(start, end float64) string {
	out := []byte("0")
	for _, t := range l.times[1:] {
		share := 1.0
		if end > start {
			share = (t - start) / (end - start)
		}
		out = number.AppendFixed(append(out, ';'), share, 7)
	}
	return string(out)
}

// keyPoints writes a line of distances as shares of a whole.
func (l line) keyPoints(distance float64) string {
	var out []byte
	for _, value := range l.values {
		out = number.AppendFixed(append(out, ';'), min(max(value[0]/max(float64(float32(distance)), math.SmallestNonzeroFloat32), 0), 1), 8)
	}
	return string(out[1:])
}
