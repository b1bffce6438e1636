package acceptance

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"testing"
)

// The measures of docs/analysis.md, on speeds that the tests' own players work out.

// A pace is the distance that all origins cover in each frame of a clip.
type pace struct {
	steps []float64
	fps   float64
	top   float64 // the 95th percentile
}

func sameButForRounding(a, b [3]float64) bool {
	return math.Hypot(b[0]-a[0], math.Hypot(b[1]-a[1], b[2]-a[2])) <= 1e-6*math.Sqrt(dot(a[:], a[:]))
}

func newPace(fps float64, frames [][][3]float64) pace {
	p := pace{fps: fps}
	if !slices.ContainsFunc(frames, func(origins [][3]float64) bool { return !slices.EqualFunc(origins, frames[0], sameButForRounding) }) {
		return p // no origin moves
	}
	for k := 1; k < len(frames); k++ {
		sum := 0.0
		for i, b := range frames[k] {
			a := frames[k-1][i]
			if chord := math.Hypot(b[0]-a[0], math.Hypot(b[1]-a[1], b[2]-a[2])); chord > 1e-7*math.Sqrt(dot(a[:], a[:])) {
				sum += chord
			}
		}
		p.steps = append(p.steps, sum)
	}
	p.top = slices.Sorted(slices.Values(p.steps))[len(p.steps)*95/100]
	return p
}

// valleys returns the steps that are under half of a hill on each side. A hill goes on
// until the speed is as low again, reaches a quarter of the top, and lasts 0.1 s.
func (p pace) valleys() (lows []int) {
	for k, low := range p.steps {
		left, right := k, k+1
		for left > 0 && p.steps[left-1] > low {
			left--
		}
		for right < len(p.steps) && p.steps[right] >= low {
			right++
		}
		isHill := func(hill []float64) bool {
			return float64(len(hill)) >= 0.1*p.fps && slices.Max(hill) > 2*low && slices.Max(hill) >= p.top/4
		}
		if isHill(p.steps[left:k]) && isHill(p.steps[k+1:right]) {
			lows = append(lows, k)
		}
	}
	return lows
}

// holds returns the first and last frames of each half second or more under 5% of the top.
func (p pace) holds() (holds [][2]int) {
	for from, k := 0, 0; k <= len(p.steps); k++ {
		if k == len(p.steps) || p.steps[k] >= 0.05*p.top {
			if float64(k-from) >= 0.5*p.fps {
				holds = append(holds, [2]int{from, k})
			}
			from = k + 1
		}
	}
	return holds
}

// steady returns each step as the median of those in the twelfth of a second around it, at least three.
func (p pace) steady() (steps []float64) {
	reach := max(1, int(p.fps/24+0.01))
	for k := range p.steps {
		from := max(0, min(k-reach, len(p.steps)-2*reach-1))
		around := slices.Sorted(slices.Values(p.steps[from:min(from+2*reach+1, len(p.steps))]))
		steps = append(steps, around[len(around)/2])
	}
	return steps
}

// bearsOut reports whether a label is true of a span, given the clip's steady steps.
func (p pace) bearsOut(s analysedSpan, steady []float64) bool {
	var rises, falls bool
	steady = steady[s.StartFrame:s.EndFrame]
	for i, early := range steady {
		for _, late := range steady[i:] {
			if math.Abs(late-early) > max(max(early, late)/3, p.top/10) {
				rises, falls = rises || late > early, falls || late < early
			}
		}
	}
	gain := 0.0 // of the second half over the first
	for i, j := s.StartFrame, s.EndFrame-1; i < j; i, j = i+1, j-1 {
		gain += p.steps[j] - p.steps[i]
	}
	switch {
	case s.Hold:
		return slices.Max(steady) <= p.top/10
	case s.Label == "accelerate":
		return gain > 0 && !falls
	case s.Label == "decelerate":
		return gain < 0 && !rises
	}
	return !rises && !falls
}

// keyFrames returns the frames between spans.
func (c analysedClip) keyFrames() (keys []int) {
	for _, s := range c.Spans[1:] {
		keys = append(keys, s.StartFrame)
	}
	return keys
}

// frameTimes returns when each frame is, from some start.
func (c analysedClip) frameTimes(start float64) (times []float64) {
	for k := range c.Spans[len(c.Spans)-1].EndFrame + 1 {
		times = append(times, start+min(float64(k)/c.FPS, c.Duration))
	}
	return times
}

// A share counts what was right among what was tried.
type share struct{ right, of int }

func (s *share) count(right bool) bool {
	if s.of++; right {
		s.right++
	}
	return right
}

func (s *share) String() string {
	return fmt.Sprintf("%d of %d (%.1f%%)", s.right, s.of, 100*float64(s.right)/float64(s.of))
}

func (s *share) want(t *testing.T, what string, least float64) {
	t.Helper()
	if t.Logf("%s: %v", what, s); s.of == 0 || float64(s.right) < least*float64(s.of) {
		t.Errorf("%s: want %v%%", what, 100*least)
	}
}

type spanScore struct {
	valleys, holds, labels share
	clips                  int
	seconds                float64
}

func (score *spanScore) add(t *testing.T, name string, got *analysedClip, p pace) {
	if p.top == 0 {
		return
	}
	score.clips, score.seconds = score.clips+1, score.seconds+got.Duration
	keys, steady := got.keyFrames(), p.steady()
	spanAt := func(step int) analysedSpan {
		return got.Spans[slices.IndexFunc(got.Spans, func(s analysedSpan) bool { return s.EndFrame > step })]
	}
	for _, low := range p.valleys() {
		// The key is within 1/24 s of the slowest step, or at the edge of a hold or a flat floor around it.
		near := slices.ContainsFunc(keys, func(key int) bool { return float64(max(low-key, key-low-1)) <= max(1, p.fps/24+0.01) })
		s := spanAt(low)
		flat := s.Hold || s.Label == "even" && slices.Max(steady[s.StartFrame:s.EndFrame]) <= 1.25*p.steps[low]
		if !score.valleys.count(near || flat) {
			t.Logf("%s: the valley at frame %d has no key frame", name, low)
		}
	}
	for _, hold := range p.holds() {
		if s := spanAt(hold[0]); !score.holds.count(s.Hold && s.EndFrame >= hold[1]) {
			t.Logf("%s: frames %v are not within one hold", name, hold)
		}
	}
	for _, s := range got.Spans {
		if !score.labels.count(p.bearsOut(s, steady)) {
			t.Logf("%s: untrue: %+v", name, s)
		}
	}
}

// eachHalf runs a test on the files by which the analysis was tuned, and on the rest.
func eachHalf(t *testing.T, test func(t *testing.T, paths []string)) {
	t.Parallel()
	for name, tuned := range map[string]bool{"tuned": true, "rest": false} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, slices.DeleteFunc(append(corpus(t), fbxCorpus(t, readableFBX)...), func(path string) bool {
				return tuned != nameHas(path, "RobotExpressive", "Fox", "mocopi", "cmu_12", "fair_dab", "InterpolationTest", "maya_c", "maya_l", "maya_m", "motionbuilder_tcb")
			}))
		})
	}
}

func (c *clip) hasSteps() bool {
	return slices.ContainsFunc(c.channels, func(ch *channel) bool { return ch.interpolation == step && ch.node >= 0 && !ch.isConstant() })
}

func TestSpansOfRealClipsFollowTheirSpeed(t *testing.T) {
	eachHalf(t, func(t *testing.T, paths []string) {
		var score spanScore
		for _, path := range paths {
			if ufbxIsWrong(path) {
				continue
			}
			play := playerOf(t, path)
			for i, got := range analyse(t, path) {
				if got.Length == 0 || got.Duration*got.FPS < 3 {
					continue
				}
				if frames := play(i, &got); frames != nil {
					score.add(t, filepath.Base(path)+", "+got.Name, &got, newPace(got.FPS, frames))
				}
			}
		}
		t.Logf("%d clips, %.0f s, %.1f spans a second", score.clips, score.seconds, float64(score.labels.of)/score.seconds)
		score.valleys.want(t, "valleys with a key frame", 0.95)
		score.holds.want(t, "holds without one", 1)
		score.labels.want(t, "true labels", 0.98)
		if float64(score.labels.of) > 5*score.seconds {
			t.Error("want at most 5 spans a second")
		}
	})
}

// playerOf returns what gives the origins at each frame of a clip; or nil, for a glTF clip with jumps.
func playerOf(t *testing.T, path string) func(clip int, got *analysedClip) [][][3]float64 {
	if filepath.Ext(path) == ".fbx" {
		scene, takes := openInUfbx(t, path), statedTakes(t, path)
		return func(i int, got *analysedClip) (frames [][][3]float64) {
			for _, worlds := range askUfbx[affine](t, scene, "worlds", scene.take(t, takes[i].Name), got.frameTimes(takes[i].Start)...) {
				origins := make([][3]float64, len(worlds))
				for n, w := range worlds {
					origins[n] = [3]float64{w[0][3], w[1][3], w[2][3]}
				}
				frames = append(frames, origins)
			}
			return frames
		}
	}
	source := loadSource(t, path)
	return func(i int, got *analysedClip) (frames [][][3]float64) {
		if source.clips[i].hasSteps() {
			return nil
		}
		stage := newStage(source.nodes, source.clips[i])
		for _, time := range got.frameTimes(0) {
			origins := make([][3]float64, len(source.nodes))
			stage.origins(time, time, origins)
			for n := range origins {
				if source.nodes[n].inert {
					origins[n] = [3]float64{}
				}
			}
			frames = append(frames, origins)
		}
		return frames
	}
}
