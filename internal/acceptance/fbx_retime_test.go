package acceptance

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func TestFBXWithNoOptionsIsUnchanged(t *testing.T) {
	eachFBX(t, readableFBX, func(t *testing.T, path string) {
		if !bytes.Equal(must(os.ReadFile(converted(t, path, ".fbx"))), must(os.ReadFile(path))) {
			t.Error("the output differs from the input")
		}
	})
}

func TestOldFBXIsRefusedWithAdvice(t *testing.T) {
	eachFBX(t, "*_6100_*.fbx", func(t *testing.T, path string) {
		output := filepath.Join(t.TempDir(), "out.fbx")
		code, stderr := taper(t, "retime", path, "--speed", "2", "-o", output)
		if advice := regexp.MustCompile(`(6100|6\.1).*(?i:save|export)`); code != 1 || !advice.MatchString(strings.ReplaceAll(stderr, path, "")) {
			t.Errorf("exit %d with %q, want exit 1 with the version and how to save a newer one", code, stderr)
		}
		if _, err := os.Stat(output); err == nil {
			t.Error("an output was written")
		}
	})
}

func TestFBXPlaysAsPredicted(t *testing.T) {
	eachFBX(t, readableFBX, func(t *testing.T, path string) {
		acceptFBX(t, path,
			request{speed: 1.7},
			request{trim: middle, reverse: true},
			request{shape: ease("sine-in-out")},
			request{holds: [][2]float64{{0, 0.2}, {37, 0.5}, {100, 0.3}}},
			request{pins: forwardPins, shape: ease("linear")})
	})
}

func TestFBXTakesTheOtherTimingFlags(t *testing.T) {
	t.Parallel()
	for pattern, requests := range map[string][]request{
		"maya_three_takes_7*":    {{fps: 50, speed: 0.8}, {reduce: true}, {along: "pose", shape: profile(1, 3)}},
		"maya_weighted_*_7*":     {{ramp: slowMotion}, {pins: forwardPins}, {duration: 2.3}, {shape: ease("quad-in"), tolerance: 1e-4}},
		"maya_cycling_cube*":     {{fps: 30}, {ramp: slowMotion}, {speed: 0.3}},
		"maya_pivots_offsets*":   {{interp: "linear"}, {along: "pose"}},
		"*user_properties*":      {{fps: 12, shape: ease("quad-in")}, {reduce: true}},
		"maya_game_character_7*": {{reduce: true, shape: ease("quad-in")}},
	} {
		t.Run(strings.Trim(pattern, "*"), func(t *testing.T) {
			t.Parallel()
			acceptFBX(t, fbxCorpus(t, pattern)[0], requests...)
		})
	}
}

// An fbxRetime is one take, before and after.
type fbxRetime struct {
	request
	stated         statedTake
	m              timeMap
	source, output *ufbxScene
	index          int
}

func acceptFBX(t *testing.T, path string, requests ...request) {
	source, records, stated := openInUfbx(t, path), readFBXRecords(path), statedTakes(t, path)
	var bake *document
	if !autodeskIsBlind(path) {
		bake = bakeInAutodesk(t, path)
	}
	for _, r := range requests {
		t.Run(r.String(), func(t *testing.T) {
			table := filepath.Join(t.TempDir(), "map.csv")
			result := converted(t, path, ".fbx", append(r.flags(), "--time-map", table)...)
			output, tables, restated := openInUfbx(t, result), readTimeMaps(t, table), statedTakes(t, result)
			var baked *document
			if bake != nil {
				baked = bakeInAutodesk(t, result)
			}
			var takes []fbxRetime
			for i, take := range stated {
				m := expectedMap(r, nil, &clip{channels: []*channel{{times: []float64{0, take.Duration}}}})
				if err := checkTable(tables[take.Name], m, r.closedForm()); err != nil {
					t.Fatalf("take %q: %v", take.Name, err)
				}
				if !r.closedForm() {
					m = m.following(tables[take.Name])
				}
				if got := restated[i]; !sameSpan([2]float64{got.Start, got.Duration}, [2]float64{take.Start, m.duration}) {
					t.Errorf("taper info gives %+v, want the start %.9g and the duration %.9g", got, take.Start, m.duration)
				}
				o := fbxRetime{r, take, m, source, output, source.take(t, take.Name)}
				takes = append(takes, o)
				o.checkCurves(t)
				o.checkKeys(t)
				if bake != nil {
					o.checkBake(t, bake, baked)
					o.checkReadersAgree(t, baked)
				}
			}
			checkFBXRecords(t, records, readFBXRecords(result), takes)
		})
	}
}

// moments returns the output times at which the tolerance must hold.
func (o fbxRetime) moments(count int) []float64 {
	times, random := []float64{0, o.m.duration}, seeded()
	for i := range count {
		at := (float64(i) + random.Float64()) / float64(count) * o.m.duration
		if o.fps != 0 {
			at = math.Floor(at*o.fps) / o.fps
		}
		times = append(times, at)
	}
	return sortedSet(times)
}

// checkCurves is promise 1, for each curve as ufbx plays it.
func (o fbxRetime) checkCurves(t *testing.T) {
	t.Helper()
	curves := o.source.Takes[o.index].Curves
	if !slices.EqualFunc(o.output.Takes[o.index].Curves, curves, func(a, b ufbxCurve) bool { return a.Label == b.Label }) {
		t.Fatalf("take %q does not drive the properties that it did", o.stated.Name)
	}
	var played, shown []float64
	for _, at := range o.moments(min(600, max(20, 12000/len(curves)))) {
		low, high := o.m.window(at)
		played = append(played, o.stated.Start+at)
		shown = append(shown, o.stated.Start+o.m.source(at), o.stated.Start+low, o.stated.Start+high)
	}
	got, want := askUfbx[float64](t, o.output, "curves", o.index, played...), askUfbx[float64](t, o.source, "curves", o.index, shown...)
	faults := 0
	for c, curve := range curves {
		expected := make([]float64, len(shown))
		for i, s := range shown {
			if expected[i] = want[i][c]; o.interp == "linear" {
				expected[i] = interpolate(curve.Times, curve.Values, s)
			}
		}
		allowance := curve.allowance(o.errorBound(), expected)
		for i, at := range played {
			if o.ufbxMisreads(curve, shown[3*i]) {
				continue
			}
			near := expected[3*i : 3*i+3]
			low, high, value := slices.Min(near), slices.Max(near), got[i][c]
			if curve.Switch {
				low, high, value = switched(low), switched(high), switched(value)
			} else if curve.Whole {
				low, high, value = wholePart(low), wholePart(high), wholePart(value)
			}
			if miss := max(low-value, value-high); !(miss <= allowance) {
				if faults++; faults <= 2 {
					t.Errorf("ufbx, take %q, %s: at %.9g s (source %.9g s) it is %.8g, want %.8g: off by %.3g, allowed %.3g",
						o.stated.Name, curve.Label, at, shown[3*i], got[i][c], near[0], miss, allowance)
				}
				break
			}
		}
	}
	if faults > 2 {
		t.Errorf("take %q: %d of %d curves are off", o.stated.Name, faults, len(curves))
	}
}

// switched is what Autodesk's FbxTypeCopy makes of a curve that drives a switch.
func switched(value float64) float64 { return math.Ceil(min(math.Abs(value), 1)) }

// wholePart is what readers make of a curve that drives a whole number, but for rounding.
func wholePart(value float64) float64 { return math.Trunc(value * (1 + 1e-12)) }

// ufbxMisreads reports a stretch of a source that only Autodesk's reader can
// judge: an automatic tangent that arrives at a constant key.
func (o fbxRetime) ufbxMisreads(c ufbxCurve, s float64) bool {
	return nameHas(o.source.path, "unreal5_run") && len(c.Times) > 1 && s > c.Times[len(c.Times)-2] && s < c.Times[len(c.Times)-1]
}

// allowance is the error that the tolerance e grants a curve that also passes through these values.
func (c ufbxCurve) allowance(e float64, passed []float64) float64 {
	if strings.HasSuffix(c.Property, "Rotation") {
		return e * 180 / math.Pi
	}
	values := slices.Concat(c.Values, passed)
	low, high := slices.Min(values), slices.Max(values)
	return max(e*min(1, high-low), 1e-6*max(-low, high))
}

// keysPerEasedSpan is how many keys each of a hand-keyed curve's may become.
const keysPerEasedSpan = 16

func (o fbxRetime) checkKeys(t *testing.T) {
	t.Helper()
	fractional := func(v float64) bool { return v != math.Round(v) }
	var before, after int
	for c, want := range o.source.Takes[o.index].Curves {
		got := o.output.Takes[o.index].Curves[c]
		before, after = before+len(want.Times), after+len(got.Times)
		if want.Whole && !slices.ContainsFunc(want.Values, fractional) && slices.ContainsFunc(got.Values, fractional) {
			t.Errorf("%s has the values %.6g, want whole numbers", want.Label, got.Values[:min(12, len(got.Values))])
		}
		// Whole numbers need a key for each step, and cycles for each repeat.
		handKeyed := len(want.Times) <= 12 && !want.Whole && !nameHas(o.source.path, "extrapolation", "cycling", "mirror")
		if handKeyed && o.shape.flags != nil && o.fps == 0 && o.tolerance == 0 && len(got.Times) > keysPerEasedSpan*len(want.Times) {
			t.Errorf("%s went from %d keys to %d", want.Label, len(want.Times), len(got.Times))
		}
		scaled := func(a, b float64) bool {
			return math.Abs(a-o.stated.Start-(b-o.stated.Start)*o.m.duration/o.stated.Duration) <= o.m.slack()
		}
		if o.onlyScales() && (!slices.EqualFunc(got.Times, want.Times, scaled) || !slices.Equal(got.Values, want.Values)) {
			t.Fatalf("%s: its %d keys became %d, or did more than move by the one scale", want.Label, len(want.Times), len(got.Times))
		}
	}
	if o.reduce && o.even() && before > 1000 && after >= before {
		t.Errorf("take %q went from %d keys to %d", o.stated.Name, before, after)
	}
}

func (r request) onlyScales() bool { return r.exact() && !r.trimmed() && !r.reverse }
