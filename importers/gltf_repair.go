package importers

import (
	"fmt"
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/maths/timebase"
)

// A flaw is something that exporters get wrong and that has one clear meaning.
type flaw uint8

const (
	repeatedTimes flaw = 1 << iota
	looseRotations
	badTimeAccessor
	badValueAccessor
)

var repairs = []struct {
	flaw    flaw
	message string
}{
	{repeatedTimes, "key times repeat in %s; they are nudged apart, keeping any jump"},
	{looseRotations, "rotations are not of unit length in %s; they are normalised"},
	{badTimeAccessor, "the key times of %s have a wrong min, max, type or stride; they are written anew"},
	{badValueAccessor, "the values of %s have a stride or a layout that animation may not have; they are written anew"},
}

// repair mends a clip's tracks, warns once of each kind of flaw, and refuses
// what has no clear meaning.
func (r *animationReader) repair(clip *anim.Clip, tracks []original.Track) error {
	first, work := 0.0, 0
	verdicts := map[*float64]bool{} // whether each list of times rises
	for i := range tracks {
		c := &tracks[i].Channel
		if _, judged := verdicts[&c.Times[0]]; !judged {
			rises, err := judgeTimes(c.Times)
			if err != nil {
				return r.blame(&tracks[i], err)
			}
			verdicts[&c.Times[0]] = rises
		}
		first, work = min(first, c.Times[0]), work+len(c.Values)
	}
	var warnings warning.List
	if first < 0 {
		warnings.Add(warning.Repaired, "key times start at %.6g s; the clip is shifted to start at 0", first)
	}

	flaws, failures := make([]flaw, len(tracks)), make([]error, len(tracks))
	parallel.For(len(tracks), work, func(i int) {
		t := &tracks[i]
		if !t.InputSound && first == 0 {
			flaws[i] |= badTimeAccessor
		}
		if !t.OutputSound {
			flaws[i] |= badValueAccessor
		}
		rises := verdicts[&t.Channel.Times[0]]
		if !rises {
			flaws[i] |= repeatedTimes
		}
		var loose bool
		if loose, failures[i] = mendValues(t); loose {
			flaws[i] |= looseRotations
		}
		if !rises || first < 0 {
			mendTimes(t, -first)
		}
	})
	if i := slices.IndexFunc(failures, func(err error) bool { return err != nil }); i >= 0 {
		return r.blame(&tracks[i], failures[i])
	}
	for _, repair := range repairs {
		var names []string
		for i := range tracks {
			if flaws[i]&repair.flaw != 0 {
				names = append(names, r.doc.ChannelLabel(&tracks[i].Channel))
			}
		}
		if len(names) > 1 {
			names[0] += fmt.Sprintf(" and %d more", len(names)-1)
		}
		if len(names) > 0 {
			warnings.Add(warning.Repaired, repair.message, names[0])
		}
	}
	clip.Warnings, clip.WarningKinds = warnings.Split()
	return nil
}

// judgeTimes reports whether times rise strictly. They may repeat, or fall by a
// rounding error, but not go back.
func judgeTimes(times []float64) (rises bool, err error) {
	rises = true
	latest, slack := math.Inf(-1), timebase.Slack*max(math.Abs(times[0]), math.Abs(times[len(times)-1]))
	for k, t := range times {
		switch {
		case !(math.Abs(t) <= 1e30):
			return false, fmt.Errorf("the time of key %d is %v; export it again", k, t)
		case t < latest-slack:
			return false, fmt.Errorf("key %d, at %.6g s, comes after one at %.6g s; the keys are out of order, so export it again", k, t, latest)
		case t <= latest:
			rises = false
		default:
			latest = t
		}
	}
	return rises, nil
}

func mendTimes(t *original.Track, shift float64) {
	c := &t.Channel
	times, latest := make([]float64, len(c.Times)), 0.0
	for k, time := range c.Times {
		latest = max(latest, time+shift)
		times[k] = latest
	}
	var kept []int
	c.Times, kept = timebase.Settle(times, latest)
	c.Values = timebase.Pick(c.Values, c.Stride(), kept)
	t.InputSound, t.OutputSound = false, t.OutputSound && kept == nil
}

// visiblyLoose is the error in a rotation's length past which validators object.
const visiblyLoose = 0.00769

// mendValues normalises rotations, and reports whether that is worth a warning.
// Normalising the keys of a cubic would change its curve, so the resampler does it.
func mendValues(t *original.Track) (loose bool, err error) {
	c := &t.Channel
	if c.Property == anim.Rotation && c.Interpolation != anim.Cubic && allUnit(c) {
		return false, nil
	}
	for i, v := range c.Values {
		if v-v != 0 {
			return false, fmt.Errorf("key %d has the value %v; export it again", i/c.Stride(), v)
		}
	}
	for k := 0; k < len(c.Times) && c.Property == anim.Rotation; k++ {
		if space.IsUnit(c.Value(k)) {
			continue
		}
		q := space.QuatOf(c.Value(k))
		if q.Len() < 1e-12 {
			return false, fmt.Errorf("the rotation of key %d is all zeros, which is no rotation; export it again", k)
		}
		loose = loose || math.Abs(q.Len()-1) > visiblyLoose
		t.OutputSound = false
	}
	if c.Property == anim.Rotation && c.Interpolation != anim.Cubic {
		c.Values = slices.Clone(c.Values)
		for k := range c.Times {
			space.QuatOf(c.Value(k)).Unit().Store(c.Value(k))
		}
	}
	return loose, nil
}
