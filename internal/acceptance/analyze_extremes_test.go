package acceptance

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// A keyedCurve is one number of a clip at its author's keys, timed from the clip's start.
type keyedCurve struct {
	times, values []float64
	transform     bool
}

// keyedCurves returns those of each clip, as the tests' own readers find them.
func keyedCurves(t *testing.T, path string) (clips [][]keyedCurve) {
	if filepath.Ext(path) == ".fbx" {
		scene := openInUfbx(t, path)
		for _, take := range statedTakes(t, path) {
			var curves []keyedCurve
			for _, c := range scene.Takes[scene.take(t, take.Name)].Curves {
				for k := range c.Times {
					c.Times[k] -= take.Start
				}
				if !c.Whole {
					curves = append(curves, keyedCurve{c.Times, c.Values, strings.HasPrefix(c.Property, "Lcl ")})
				}
			}
			clips = append(clips, curves)
		}
		return clips
	}
	source := loadSource(t, path)
	for _, c := range source.clips {
		var curves []keyedCurve
		for _, ch := range c.channels {
			if ch.interpolation == step || ch.node >= 0 && source.nodes[ch.node].inert {
				continue
			} else if ch.isRotation() {
				curves = append(curves, keyedCurve{ch.times, swing(ch), true})
				continue
			}
			for i := range ch.width {
				curve := keyedCurve{times: ch.times, transform: ch.property == "translation" || ch.property == "scale"}
				for k := range ch.times {
					curve.values = append(curve.values, ch.key(k)[i])
				}
				curves = append(curves, curve)
			}
		}
		clips = append(clips, curves)
	}
	return clips
}

// swing returns the angle turned by each key, which falls once the turn goes back on
// itself. A quaternion's own numbers rise and fall even in a steady spin.
func swing(ch *channel) []float64 {
	angles, way := []float64{0}, 1.0
	for k := 1; k < len(ch.times); k++ {
		if k > 1 {
			a, b, c := ch.key(k-2), ch.key(k-1), ch.key(k)
			if ab, bc := dot(a, b), dot(b, c); (dot(a, c)-ab*bc)*ab*bc > 0 {
				way = -way
			}
		}
		angles = append(angles, angles[k-1]+way*ch.distance(ch.key(k-1), ch.key(k)))
	}
	return angles
}

// authorsFrames returns the frames within a clip at which a moving curve has a key, and the
// extremes among them: where it turns back, starts or stops. Transforms come before other curves.
func authorsFrames(curves []keyedCurve, got *analysedClip) (keys, extremes []float64) {
	curves = slices.DeleteFunc(curves, func(c keyedCurve) bool { return slices.Max(c.values)-slices.Min(c.values) < 1e-4 })
	if slices.ContainsFunc(curves, func(c keyedCurve) bool { return c.transform }) {
		curves = slices.DeleteFunc(curves, func(c keyedCurve) bool { return !c.transform })
	}
	for _, c := range curves {
		for k, time := range c.times {
			if frame := math.Round(time * got.FPS); frame > 1 && frame < math.Round(got.Duration*got.FPS)-1 {
				before, after := c.values[k]-c.values[max(k-1, 0)], c.values[min(k+1, len(c.times)-1)]-c.values[k]
				if keys = append(keys, frame); before*after <= 0 && before != after {
					extremes = append(extremes, frame)
				}
			}
		}
	}
	return sortedSet(keys), sortedSet(extremes)
}

// Clips with a key on at most one frame in three are baked, and their extremes looked for.
func TestAnimatorsExtremesComeBack(t *testing.T) {
	eachHalf(t, func(t *testing.T, paths []string) {
		var back, keyed, marked, near share
		clips := 0
		for _, path := range paths {
			if filepath.Ext(path) == ".bvh" {
				continue
			}
			curves := keyedCurves(t, path)
			for i, sparse := range analyse(t, path) {
				frames := int(math.Round(sparse.Duration * sparse.FPS))
				keys, extremes := authorsFrames(curves[i], &sparse)
				if sparse.Length == 0 || len(extremes) == 0 || 3*len(keys) > frames {
					continue
				}
				baked := filepath.Join(t.TempDir(), "baked"+filepath.Ext(path))
				retime(t, path, baked, "--clip", fmt.Sprint(i), "--fps", fmt.Sprint(sparse.FPS))
				if dense, _ := authorsFrames(keyedCurves(t, baked)[i], &sparse); 2*len(dense) < frames {
					t.Fatalf("%s: baking left keys on %d of %d frames", path, len(dense), frames)
				}
				found := analyse(t, baked, "--clip", fmt.Sprint(i))[0].keyFrames()
				isFound := func(frame float64) bool {
					return slices.ContainsFunc(found, func(key int) bool { return math.Abs(float64(key)-frame) <= 1 })
				}
				for _, frame := range extremes {
					back.count(isFound(frame))
				}
				for _, key := range found {
					keyed.count(slices.ContainsFunc(keys, func(frame float64) bool { return math.Abs(float64(key)-frame) <= 1 }))
				}
				for frame := 1; frame < frames; frame++ {
					marked.count(slices.Contains(found, frame))
					near.count(isFound(float64(frame)))
				}
				clips++
				t.Logf("%s, %s: extremes %v, found %v", filepath.Base(path), sparse.Name, extremes, found)
			}
		}
		t.Logf("%d clips; frames marked: %v; frames within one of those, as chance would find: %v", clips, &marked, &near)
		back.want(t, "extremes found within a frame", 0.85)
		keyed.want(t, "key frames that are the animator's", 0.45)
		if 8*marked.right > marked.of {
			t.Error("want at most one frame in eight marked")
		}
	})
}
