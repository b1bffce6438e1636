package retime

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/hidden"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/motion/bake"
	"github.com/taper/taper/internal/motion/bound"
	"github.com/taper/taper/internal/motion/surface"
)

// A distance is MaxError, parsed.
type distance struct {
	value float64
	// metres is the length of its unit, or 0 for the output's own.
	metres float64
}

func (p *plan) parseMaxError() (err error) {
	text := strings.TrimSpace(p.MaxError)
	if text == "" {
		return nil
	}
	for i, unit := range []string{"mm", "cm", "m"} {
		if number, ok := strings.CutSuffix(text, unit); ok {
			text, p.maxError.metres = strings.TrimSpace(number), []float64{0.001, 0.01, 1}[i]
			break
		}
	}
	if p.maxError.value, err = strconv.ParseFloat(text, 64); err != nil || !(p.maxError.value > 0) || !finite(p.maxError.value) {
		return fmt.Errorf("--max-error %s: want a distance above 0, such as 0.001 or 1mm", p.MaxError)
	}
	return nil
}

// allowedError returns MaxError in the source's units.
func (j *job) allowedError() (float64, error) {
	if j.maxError.metres == 0 {
		return j.maxError.value / cmp.Or(j.UnitScale, 1), nil
	}
	unit := j.UnitScale
	if source, ok := j.doc.Source.(interface{ Unit() float64 }); ok {
		unit = cmp.Or(source.Unit(), unit)
	}
	if unit == 0 {
		return 0, fmt.Errorf("--max-error %s: the file does not state its units; give a plain number in them, or convert to another format with the --unit-scale that makes them metres", j.MaxError)
	}
	return j.maxError.value * j.maxError.metres / unit, nil
}

// A bounding is the sampling of a clip under --max-error.
type bounding struct {
	*job
	figure  *bound.Figure
	sample  sampler
	budgets []float64
	// unseen is the error that measuring cannot show, and allowed the rest of the bound.
	unseen, allowed float64
	// against is what results are measured against.
	against bound.Comparison
}

const (
	// boundMargin is the part of the bound that measured errors may reach. The rest covers
	// what sampling them can miss.
	boundMargin = 0.995
	// playerRounding is the error of float32 in the values and in a player, as a share of a coordinate.
	playerRounding = 2.4e-7
)

// sampleBounded plays the channels so that no point strays by more than MaxError. With no
// map, each channel has its own.
func (j *job) sampleBounded(m *timeMap, budgets []float64, sample sampler) ([]anim.Channel, error) {
	if j.doc.Format == "svg" {
		return nil, errors.New("--max-error is for glTF, FBX and BVH; in a drawing, --tolerance bounds the error")
	}
	allowed, err := j.allowedError()
	if err != nil {
		return nil, err
	}
	meshes, unread := surface.Of(j.doc)
	for _, w := range unread {
		j.warn(w.Kind, "%s; --max-error bounds the points around its nodes instead", w.Text)
	}
	b := bounding{job: j, figure: bound.New(j.doc, meshes, &anim.Clip{Channels: j.channels}), sample: sample, budgets: budgets}
	scale := cmp.Or(j.UnitScale, 1)
	hidden.Of(&j.report.ofBound).Metres = j.maxError.value * j.maxError.metres / (allowed * scale)
	channels, reached, err := b.within(m, allowed)
	if fine, ok := errors.AsType[tooFine](err); ok {
		return nil, j.refusal(b.least(m, fine))
	} else if err != nil {
		return nil, err
	}
	if size := b.figure.Size; size > 0 && allowed > 0.05*size {
		j.warn(warning.Request, "--max-error %s is %.0f%% of the figure's size; check its units", j.MaxError, 100*allowed/size)
	}
	j.report.MaxError, hidden.Of(&j.report.ofBound).Spare = new(reached*scale), boundMargin*(allowed-reached)*scale
	j.unsettleEnds(channels)
	return channels, nil
}

// refusal names the least bound in millimetres, if the one asked for has a unit.
func (j *job) refusal(least float64) error {
	amount := fmt.Sprintf("%.2g in the output's units", least)
	if hidden.Of(&j.report.ofBound).Metres > 0 {
		amount = fmt.Sprintf("%.4gmm", 1000*hidden.Of(&j.report.ofBound).Metres*least)
	}
	return &bound.FineError{Least: least, Text: fmt.Sprintf("--max-error %s is finer than float32 can hold in this clip; the least is about %s", j.MaxError, amount)}
}

// unsettleEnds puts last keys that were rounded for measuring back on the end, so that no later step adds one there.
func (j *job) unsettleEnds(channels []anim.Channel) {
	end := j.course.duration
	for _, group := range bake.Groups(channels) {
		times := channels[group[0]].Times
		if last := len(times) - 1; times[last] != end && times[last] == float64(float32(end)) {
			times = append(times[:last:last], end)
			for _, i := range group {
				channels[i].Times = times
			}
		}
	}
}

// within samples under a bound, and returns the error reached. It works on a copy, so it can be tried again.
func (b bounding) within(m *timeMap, allowed float64) ([]anim.Channel, float64, error) {
	traced, err := b.figure.Traced(allowed)
	if err != nil {
		return nil, 0, fmt.Errorf("--max-error %s: %w", b.MaxError, err)
	}
	b.unseen, b.budgets = playerRounding*b.figure.Extent+traced, slices.Clone(b.budgets)
	if b.allowed = boundMargin*(1-hidden.Of(&b.forWriter).Reserve)*allowed - b.unseen; b.allowed < b.unseen {
		return nil, 0, tooFine(2 * b.unseen / boundMargin)
	}
	b.against.Duration = b.course.duration
	// A morph's budget leaves no room for what fitting misses, so it is narrowed where the error shows.
	for morphs := 1.0; ; morphs /= 2 {
		channels, reached, err := b.run(m, morphs)
		if err == nil && boundMargin*reached > b.allowed {
			err = tooFine(reached + 2*b.unseen)
		}
		if _, fine := errors.AsType[tooFine](err); !fine || morphs < 0.2 || b.figure.MorphShare() == 0 {
			return channels, min(reached+b.unseen, allowed), err
		}
	}
}

// tooFine is about the error that could not be got under.
type tooFine float64

func (tooFine) Error() string { return "the bound is too fine" }

// least returns a round bound that can be held, in the output's units. It is tried unless the clip is very large.
func (b *bounding) least(m *timeMap, fine tooFine) (least float64) {
	const tries, mostKeys = 6, 200_000
	scale := cmp.Or(b.UnitScale, 1)
	for range tries {
		least = max(1.2*float64(fine)*scale/(1-hidden.Of(&b.forWriter).Reserve), 1.5*least)
		digit := math.Pow(10, math.Floor(math.Log10(least)))
		if least = math.Ceil(least/digit) * digit; (&anim.Clip{Channels: b.channels}).Keys() > mostKeys {
			break
		}
		if _, _, err := b.within(m, least/scale); !errors.As(err, &fine) {
			break
		}
	}
	return least
}

// run follows the map closely, and then drops what keys the rest of the bound allows.
// Morphs get a part of their budgets.
func (b *bounding) run(m *timeMap, morphs float64) (channels []anim.Channel, reached float64, err error) {
	share, thins := b.followingShare()
	for i, budget := range b.figure.Shares(b.allowed) {
		if b.figure.Morphs(i) {
			b.budgets[i] = morphs * budget
		} else if b.figure.MovesPoints(i) {
			b.budgets[i] = share * budget
		}
	}
	var errs bound.Errors
	if b.against.OnKeys = b.baking(); m != nil && !b.baking() {
		b.against.Source, b.against.Even = b.channels, m.even
		b.against.Shown = func(t float64) float64 {
			p, _ := m.shown(t)
			return p.s
		}
	}
	switch {
	case b.figure.Composed() && b.baking() || b.against.Source != nil && (!m.even || !thins || share > leastFollowing):
		errs, err = b.loosen(share)
	default: // the budgets hold the bound by themselves
		err = b.follow()
		errs.Morphs = b.figure.MorphError(&b.against)
	}
	// With no one map to say where a point should be, what the budgets allow is taken as spent.
	unmeasured := 0.0
	if m == nil && !b.baking() {
		unmeasured = min(share+b.figure.MorphShare(), 1) * b.allowed
		errs.Morphs = 0
	}
	if err != nil || !thins {
		return b.against.Result, errs.Joints + errs.Morphs + unmeasured, err
	}
	return b.thin(b.allowed-errs.Joints-errs.Morphs-unmeasured, unmeasured)
}

// leastFollowing is the part of the bound that goes to following the map where keys are then dropped.
const leastFollowing = 0.1

// followingShare returns the part of the bound that goes to the budgets, and whether there are keys to drop after.
func (b *bounding) followingShare() (share float64, thins bool) {
	share = leastFollowing
	for i := range b.channels {
		c := &b.channels[i]
		if b.Reduce && !b.Bake && !b.figure.Composed() && b.figure.Measured(i) && !bound.Still(c) && c.Interpolation != anim.Step {
			if c.Interpolation == anim.Linear || b.baking() {
				thins = true
			} else {
				share = 0.5 // its keys are dropped by its budget
			}
		}
	}
	if !thins {
		return 1, false
	}
	return share, true
}

// follow samples within the budgets. The keys of LINEAR transforms are left for thinning.
func (b *bounding) follow() error {
	keeping, plan := *b.job, *b.plan
	keeping.plan, plan.Reduce = &plan, false
	dense, err := b.sample(&keeping, b.channels, b.budgets)
	if err != nil {
		return err
	}
	channels := slices.Clone(dense)
	var picked []int
	for i := range dense {
		if b.Reduce && !b.Bake && !b.figure.Thins(dense, i) {
			picked = append(picked, i)
		}
	}
	if picked != nil {
		reduced, err := b.sample(b.job, timebase.Pick(b.channels, 1, picked), timebase.Pick(b.budgets, 1, picked))
		if err != nil {
			return err
		}
		for n, i := range picked {
			channels[i] = reduced[n]
		}
	}
	if !b.baking() {
		settle(channels, b.course.duration, b.source.Precise)
		settle(dense, b.course.duration, b.source.Precise)
	}
	if b.against.Result, b.against.Dense = channels, dense; b.against.Shown == nil {
		b.against.Source, b.against.Even = dense, true
	}
	return nil
}

// loosen follows the map with budgets as wide as measuring shows that they can be, since the
// errors of a chain seldom all add up.
func (b *bounding) loosen(share float64) (bound.Errors, error) {
	const tries = 8
	hopes, last := slices.Repeat([]float64{0.7 * share * b.allowed}, len(b.budgets)), math.Inf(1)
	for try := 1; ; try++ {
		for i, hope := range hopes {
			if b.figure.Measured(i) {
				b.budgets[i] = b.figure.Alone(i, hope)
			}
		}
		if err := b.follow(); err != nil {
			return bound.Errors{}, err
		}
		errs := b.figure.Measure(&b.against)
		room, stuck := b.allowed-errs.Morphs, try == tries || try > 3 && errs.Joints > 0.9*last
		if errs.Joints <= share*room || stuck && errs.Joints <= room {
			return errs, nil
		} else if stuck || room < 0 {
			return errs, tooFine(errs.Joints + errs.Morphs + 2*b.unseen)
		}
		for i, near := range errs.Near {
			if near > share*room {
				hopes[i] *= min(max(0.9*share*room/near, 0.2), 0.8)
			}
		}
		last = errs.Joints
	}
}

// thin drops keys within a distance, or less of it if the error between the keys proves too large.
func (b *bounding) thin(distance, unmeasured float64) (channels []anim.Channel, reached float64, err error) {
	followed := b.against.Result
	how := bound.Thinning{Distance: 0.99 * distance, OnKeys: b.baking(), Fixed: b.fixedTest(b.against.Dense)}
	for try := 0; ; try++ {
		if b.against.Result = followed; try < 6 && how.Distance > 0 {
			b.against.Result = b.figure.Thin(followed, how)
		}
		errs := b.figure.Measure(&b.against)
		if reached = errs.Joints + errs.Morphs + unmeasured; reached <= b.allowed {
			return b.against.Result, reached, nil
		} else if try == 6 || how.Distance <= 0 {
			return nil, 0, tooFine(reached + 2*b.unseen)
		}
		how.Distance -= (reached-b.allowed)*float64(1+try) + 0.01*distance
	}
}

// fixedTest returns a test of whether the key that shows a source time is pinned or held.
func (b *bounding) fixedTest(dense []anim.Channel) func(source float64) bool {
	fixed := map[float64]bool{}
	for _, group := range bake.Groups(dense) {
		sources := dense[group[0]].SourceTimes
		for _, s := range b.course.pinned {
			if k, _ := slices.BinarySearch(sources, s-1e-9*b.length()); k < len(sources) {
				fixed[sources[k]] = true
			}
		}
	}
	return func(source float64) bool { return len(fixed) > 0 && fixed[source] }
}
