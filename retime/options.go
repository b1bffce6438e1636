package retime

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/taper/taper/internal/base/hidden"
	"github.com/taper/taper/internal/maths/timebase"
)

// DefaultTolerance is the tolerance of Options that give none.
const DefaultTolerance = 0.001

// Options say how to retime. The zero value changes nothing. Each field is the
// flag of taper retime with the same name, and text is written as it is there.
//
// A TIME is "1.5", "1.5s", "250ms", "36f" (frames count from 0) or "50%". Source
// times name moments of the clip as it is, before any trim or reversal; output
// times name moments of the finished clip. The steps apply in the order of the
// fields.
type Options struct {
	// SourceFPS is the source's frame rate. It moves the keys of a framed clip,
	// and otherwise only gives "f" a meaning.
	SourceFPS float64
	// Clips selects clips by name, glob or index. The default is all.
	Clips []string
	// Together makes the selected clips one scene: one duration, one measure, one map.
	Together bool
	// KeepRestFrame copies frame 0 of a framed clip and retimes the rest.
	KeepRestFrame bool

	// Trim is "A:B", in source times; either may be left out.
	Trim string
	// StartAtZero drops the wait before the first key.
	StartAtZero bool
	// Cycle keeps the stretch whose ends match best: "auto" for one period of the
	// motion, or "MIN:MAX" for a length in that range.
	Cycle string
	// Reverse plays the clip backward.
	Reverse bool

	// Interp joins the keys anew: "linear", "step", "smoothstep", "catmull-rom",
	// "catmull-rom(S)" or "akima". With FPS, "step" holds each frame instead.
	Interp string

	// Speed multiplies the playback rate.
	Speed float64
	// Duration is the output's length, a TIME. It excludes Speed.
	Duration string
	// GroundSpeed plays the clip so that its figure covers this many units a second.
	// It excludes Speed and Duration.
	GroundSpeed float64

	// Holds stand still on source times, each as "SRC=TIME". The clip grows by them.
	Holds []string

	// Profile is the control values of a B-spline speed profile. At most one of
	// Profile, Accel, Ease, Ramp and Spans may be given.
	Profile []float64
	// Accel is the acceleration of the hand-animation ease model, from -0.4 to
	// 0.4: one for all spans, or one for each.
	Accel []float64
	// AccelGain strengthens Accel. The default is 1.
	AccelGain float64
	// Model takes the place of DefaultModel, for Accel and for Spans.
	Model *Model
	// Ease names an ease, such as "ease-in-out" or "trapezoid(0.2,0.8)".
	Ease string
	// Ramp lists playback rates at source times, each as "TIME=RATE". With Pins
	// they are relative, and scaled in each span.
	Ramp []string
	// Spans gives each span its own shape.
	Spans []Span

	// Along is what the shape paces: "time", "pose", "surface", "node:NAME" or "each".
	Along string
	// Pins land source times on output times. Each is "SRC", "SRC=DST" or "keys",
	// or several with commas between them.
	Pins []string

	// Loop makes the end meet the start, in pose and in velocity.
	Loop bool
	// Repeat plays the clip this many times, the root going on from where it was.
	Repeat int
	// RootMotion is "keep", the default, or "remove", which runs the clip on the spot.
	RootMotion string
	// Root names the node that travels. The default is the topmost that does.
	Root string
	// SourceUp is the axis that the ground lies across: "y", the default, or "z".
	SourceUp string
	// UnitScale is what lengths will be multiplied by on writing, since GroundSpeed and
	// MaxError are in the output's units. The default is 1.
	UnitScale float64

	// FPS bakes the clip at this rate. 23.976, 29.97 and 59.94 mean the NTSC rates.
	FPS float64
	// Bake, without FPS, bakes the clip at its own rate. Set it when the output
	// holds frames, as BVH does, so that each is sampled straight from the source.
	Bake bool
	// On holds each pose for this many frames of the output's rate.
	On int
	// Tolerance is the error allowed at any instant: radians for a rotation, and
	// otherwise a share of the channel's range, or a distance if that exceeds 1.
	Tolerance float64
	// MaxError bounds how far any point of a node or a mesh strays in the world. It is a
	// distance in the output's units, or ends in "mm", "cm" or "m". Tolerance then governs
	// only the channels that move no point.
	MaxError string
	// Reduce also drops the keys that the tolerance does not need.
	Reduce bool

	forWriter
}

// forWriter is what the output's format asks of a retime.
type forWriter = hidden.Fields[struct {
	// KeyRepeats gives the frames that On repeats STEP keys too, for readers that join all keys by lines.
	KeyRepeats bool
	// Reserve is the part of MaxError, from 0 to below 1, to leave for compression.
	Reserve float64
}]

// A Span shapes the stretch between two pins, by at most one of Profile, Accel
// and Ease; with none it is even.
type Span struct {
	// Time and Distance, when Time is above 0 in every span, lay the spans out in
	// place of pins: they are the span's shares of the output's duration and of
	// the measure. Shares are relative, and a Distance of 0 is a hold.
	Time, Distance float64

	Profile   []float64
	Accel     *float64
	AccelGain float64
	Ease      string
}

// A plan is Options, checked and parsed.
type plan struct {
	Options
	trim, cycle  [2]timebase.Moment
	duration     timebase.Moment
	join         joiner
	shapes       []shape // none, one for all spans, or one for each
	perSpan      bool
	shared       bool // Spans carry their own shares
	ramp         []rampPoint
	pins         []pin
	holdRequests []holdRequest
	pinKeys      bool
	along        string
	maxError     distance
	alongNode    string
}

// Validate reports what is wrong with the options whatever the document.
func (o Options) Validate() error {
	_, err := newPlan(o)
	return err
}

func newPlan(o Options) (*plan, error) {
	p := &plan{Options: o}
	for _, step := range []func() error{p.checkNumbers, p.checkExclusions, p.parseTimes, p.parseCycle, p.parseShapes, p.parseAlong, p.parseMaxError} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	if p.Tolerance == 0 {
		p.Tolerance = DefaultTolerance
	}
	var err error
	p.join, err = parseInterp(o.Interp)
	return p, err
}

func (p *plan) checkNumbers() error {
	for _, field := range []struct {
		flag  string
		value float64
	}{
		{"source-fps", p.SourceFPS}, {"speed", p.Speed}, {"ground-speed", p.GroundSpeed}, {"accel-gain", p.AccelGain}, {"repeat", float64(p.Repeat)},
		{"unit-scale", p.UnitScale}, {"fps", p.FPS}, {"on", float64(p.On)}, {"tolerance", p.Tolerance},
	} {
		if !finite(field.value) || field.value < 0 {
			return fmt.Errorf("--%s %v: want a number above 0", field.flag, field.value)
		}
	}
	return nil
}

func (p *plan) checkExclusions() error {
	var shapes []string
	for i, given := range []bool{len(p.Profile) > 0, len(p.Accel) > 0, p.Ease != "", len(p.Ramp) > 0, len(p.Spans) > 0} {
		if given {
			shapes = append(shapes, []string{"--profile", "--accel", "--ease", "--ramp", "a recipe's spans"}[i])
		}
	}
	switch {
	case len(shapes) > 1:
		return fmt.Errorf("%s each give a shape; use one", strings.Join(shapes, " and "))
	case p.Speed != 0 && p.Duration != "":
		return errors.New("--speed and --duration both set the length; use one")
	case p.AccelGain != 0 && len(p.Accel) == 0:
		return errors.New("--accel-gain strengthens --accel, which is not given")
	case p.Model != nil && len(p.Accel) == 0 && len(p.Spans) == 0:
		return errors.New("--model shapes --accel, which is not given")
	case len(p.Ramp) > 0 && p.Along != "" && p.Along != "time":
		return errors.New("--ramp sets rates of time, so it excludes --along")
	}
	return nil
}

func (p *plan) parseTimes() (err error) {
	if p.Trim != "" {
		if p.trim, err = parseTrim(p.Trim); err != nil {
			return fmt.Errorf("--trim %s: %w", p.Trim, err)
		}
	}
	if p.Duration != "" {
		if p.duration, err = timebase.ParseMoment(p.Duration); err == nil && p.duration.Value == 0 {
			err = errors.New("want a time above 0")
		}
		if err != nil {
			return fmt.Errorf("--duration %s: %w", p.Duration, err)
		}
	}
	if p.ramp, err = parseRamp(timebase.SplitMoments(p.Ramp)); err != nil {
		return withCommaDoubt(err, "--ramp", p.Ramp)
	}
	if p.holdRequests, err = parseHolds(timebase.SplitMoments(p.Holds)); err != nil {
		return withCommaDoubt(err, "--hold", p.Holds)
	}
	p.pins, p.pinKeys, err = parsePins(timebase.SplitMoments(p.Pins))
	return withCommaDoubt(err, "--pin", p.Pins)
}

func (p *plan) parseShapes() error {
	spans := p.Spans
	for i := range p.Accel {
		spans = append(spans, Span{Accel: &p.Accel[i], AccelGain: p.AccelGain})
	}
	if len(p.Profile) > 0 || p.Ease != "" {
		spans = []Span{{Profile: p.Profile, Ease: p.Ease}}
	}
	p.perSpan = len(spans) > 1 || len(p.Spans) > 0
	for i, span := range spans {
		s, err := span.shape(p.Model, p.Loop)
		if err != nil && len(p.Spans) > 0 {
			return fmt.Errorf("span %d: %w", i+1, err)
		} else if err != nil {
			return err
		}
		p.shapes = append(p.shapes, s)
	}
	return p.checkShares()
}

func (s Span) shape(model *Model, closed bool) (shape, error) {
	switch {
	case len(s.Profile) > 0 && (s.Accel != nil || s.Ease != ""), s.Accel != nil && s.Ease != "":
		return nil, errors.New("use one of profile, accel and ease")
	case s.Accel == nil && s.AccelGain != 0:
		return nil, errors.New("accel-gain strengthens accel, which is not given")
	case len(s.Profile) > 0:
		return newProfile(s.Profile, closed && s.Time == 0) // a span with shares is only part of a loop
	case s.Accel != nil:
		return newAccel(*s.Accel, s.AccelGain, model)
	case s.Ease != "":
		return parseEase(s.Ease)
	}
	return even{}, nil
}

func (p *plan) checkShares() error {
	distance := 0.0
	for _, s := range p.Spans {
		p.shared = p.shared || s.Time != 0 || s.Distance != 0
		distance += s.Distance
	}
	if !p.shared {
		return nil
	}
	for i, s := range p.Spans {
		if !(s.Time > 0) || s.Distance < 0 || !finite(s.Time) || !finite(s.Distance) {
			return fmt.Errorf("span %d: when spans have shares, each needs a time above 0 and a distance of 0 or more", i+1)
		}
	}
	if !(distance > 0) || !finite(distance) {
		return errors.New("spans: at least one needs a distance above 0")
	}
	if len(p.Pins) > 0 {
		return errors.New("spans with shares of time and distance take the place of --pin; use one or the other")
	}
	return nil
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
