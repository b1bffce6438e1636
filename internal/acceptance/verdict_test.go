package acceptance

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// An outcome is a request, carried out.
type outcome struct {
	request
	source, output *document
	tables         map[string]polyline // from --time-map, where it was asked for
}

// perform runs a request in a new folder and reads back what it wrote.
func perform(t *testing.T, source *document, r request) outcome {
	t.Helper()
	dir := t.TempDir()
	output := filepath.Join(dir, "out"+cmp.Or(r.extension, filepath.Ext(source.path)))
	table := filepath.Join(dir, "map.csv")
	flags := r.flags()
	tabulate := flags != nil && r.along != "each"
	if tabulate {
		flags = append(flags, "--time-map", table)
	}
	retime(t, source.path, output, flags...)
	o := outcome{request: r, source: source, output: load(t, output)}
	if tabulate {
		o.tables = readTimeMaps(t, table)
	}
	return o
}

// accept runs each request as a subtest and holds it to the promises.
func accept(t *testing.T, source *document, requests ...request) {
	t.Helper()
	for _, r := range requests {
		t.Run(r.String(), func(t *testing.T) {
			if err := perform(t, source, r).verdict(); err != nil {
				t.Errorf("taper retime %s %s\n%v", source.path, r, err)
			}
		})
	}
}

// verdict checks promises 1 to 4 and reports the first fault of each clip.
func (o outcome) verdict() error {
	if o.source.gltf != nil {
		if err := checkGLTFUntouched(o.source.gltf, o.output.gltf); err != nil {
			return err
		}
		if err := checkSamplersValid(o.output); err != nil {
			return err
		}
	} else if !slices.Equal(o.source.bvh.hierarchy, o.output.bvh.hierarchy) {
		return errors.New("the hierarchy changed")
	}
	var faults []error
	for i, c := range o.source.clips {
		if err := o.checkClip(c, o.output.clips[i]); err != nil {
			faults = append(faults, fmt.Errorf("clip %q: %w", c.name, err))
		}
	}
	return errors.Join(faults...)
}

func (o outcome) checkClip(source, got *clip) error {
	if !o.selects(source) {
		return checkClipUntouched(source, got)
	}
	m, err := o.timeMap(source)
	if err != nil {
		return err
	}
	if o.source.bvh != nil {
		err = o.checkBVH(m)
	} else if math.Abs(got.duration()-m.duration) > m.slack() {
		err = fmt.Errorf("it lasts %.9g s, want %.9g", got.duration(), m.duration)
	}
	if err != nil {
		return err
	}

	want := rejoined(source, o.request, m)
	random, count := seeded(), min(max(samplesPerClip/len(want.channels), 30), 1500)
	for i, ch := range want.channels {
		allowance := source.channels[i].allowance(o.bound())
		out := got.channels[i]
		var moments []moment
		switch {
		case out.width != ch.width:
			err = fmt.Errorf("it has %d numbers a key, want %d", out.width, ch.width)
		case o.source.bvh != nil:
			moments = frames(out, m, o.output.bvh.rate, o.restFrames(), count, random)
		case o.fps != 0 && !ch.isConstant():
			err = checkBakedKeys(out, m, o.fps)
			moments = frames(out, m, o.fps, 0, count, random)
		default:
			moments = instants(out, m, count, random)
		}
		if err == nil && o.straightens() && ch.interpolation == cubic {
			if out.interpolation != linear {
				err = fmt.Errorf("it is %s, which three-vrm cannot play", out.interpolation)
			}
		} else if err == nil && o.source.gltf != nil {
			err = checkKeys(ch, out, o.request, m)
		}
		if err == nil && o.along == "each" {
			err = o.checkOwnPace(ch, out, m, allowance, moments)
		} else if err == nil {
			err = checkFaithful(ch, out, m, allowance, moments)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", ch.label, err)
		}
	}
	if o.straightens() {
		return o.checkPace(want, got, m) // the counts of keys that are promised are those of splines
	}
	return errors.Join(o.checkEconomy(want, got, m), o.checkPace(want, got, m))
}

// straightens reports whether a new curve is to be written as lines, as in a VRMA.
func (o outcome) straightens() bool {
	return tangents[o.interp] != nil && strings.HasSuffix(o.source.path, ".vrma")
}

// bound is the tolerance to check. Keys that only move leave nothing to
// approximate, so they get a hundredth of the default.
func (o outcome) bound() float64 {
	if o.exact() && !o.trimmed() && o.source.gltf != nil && !o.straightens() {
		return 1e-5
	}
	return o.errorBound()
}

// timeMap returns the closed form where there is one, and else the product's
// own table, after checking that against what is known.
func (o outcome) timeMap(c *clip) (timeMap, error) {
	m := expectedMap(o.request, o.source, c)
	if o.tables == nil {
		return m, nil
	}
	table := o.tables[c.name]
	for _, only := range o.tables {
		if o.source.bvh != nil { // BVH does not name its one clip
			table = only
		}
	}
	if err := checkTable(table, m, o.closedForm()); err != nil || o.closedForm() {
		return m, err
	}
	return m.following(table), nil
}

func (o outcome) restFrames() int {
	if o.keepRest {
		return 1
	}
	return 0
}

func (o outcome) checkBVH(m timeMap) error {
	before, after := o.source.bvh, o.output.bvh
	rate := cmp.Or(o.fps, before.rate)
	switch {
	case math.Abs(after.rate-rate) > timeSlack*rate:
		return fmt.Errorf("the rate is %.9g, want %.9g", after.rate, rate)
	case after.trailing != 0 && o.flags() != nil:
		return fmt.Errorf("%d words follow the last frame", after.trailing)
	case o.keepRest && !slices.Equal(after.frames[0], before.frames[0]):
		return errors.New("the rest frame changed")
	}
	if err := checkFrameCount(len(after.frames)-o.restFrames(), m, rate); err != nil {
		return err
	}
	if o.along == "each" || o.interp != "" {
		return nil
	}
	return checkEulerBranch(before, after, m, o.restFrames())
}

func (o outcome) checkEconomy(want, got *clip, m timeMap) error {
	switch {
	case o.source.bvh != nil || o.fps != 0 || o.along == "each" || o.exact():
		return nil
	case o.reduce && o.even() && !o.trimmed():
		return checkReduction(want, got, o.errorBound())
	}
	return checkKeyBudget(want, got, m, o.errorBound())
}

// checkSamplersValid is the part of promise 4 that needs no outside judge.
func checkSamplersValid(doc *document) error {
	g := doc.gltf
	for i, a := range g.Animations {
		for _, s := range a.Samplers {
			input, times := g.Accessors[s.Input], g.numbers(s.Input)
			if input.ComponentType != typeFloat || input.Type != "SCALAR" || times[0] < 0 {
				return fmt.Errorf("accessor %d is not float32 times from 0 up", s.Input)
			}
			for k := 1; k < len(times); k++ {
				if times[k] <= times[k-1] {
					return fmt.Errorf("accessor %d: time %d is %.9g, after %.9g", s.Input, k, times[k], times[k-1])
				}
			}
			if len(input.Min) != 1 || len(input.Max) != 1 ||
				float32(input.Min[0]) != float32(times[0]) || float32(input.Max[0]) != float32(times[len(times)-1]) {
				return fmt.Errorf("accessor %d claims %g to %g, but holds %g to %g", s.Input, input.Min, input.Max, times[0], times[len(times)-1])
			}
		}
		for _, ch := range doc.clips[i].channels {
			if sum := dot(ch.values, ch.values) + dot(ch.times, ch.times); math.IsNaN(sum) || math.IsInf(sum, 0) {
				return fmt.Errorf("clip %d, %s holds NaN or infinity", i, ch.label)
			}
			if ch.interpolation == cubic && len(ch.times) < 2 {
				return fmt.Errorf("clip %d, %s is CUBICSPLINE with one key", i, ch.label)
			}
		}
	}
	return nil
}
