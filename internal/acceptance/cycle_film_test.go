package acceptance

import (
	"math"
	"path/filepath"
	"slices"
	"testing"
)

// A film is where the joints of a figure are, y up, at evenly spaced times.
type film struct {
	step   float64
	names  []string
	frames [][][3]float64
}

// filmOf plays a clip, or the only one, in some steps between two times. With no end, it plays to the clip's.
func filmOf(t *testing.T, path, name string, from, to float64, steps int) film {
	t.Helper()
	var at func(float64) map[string]affine
	var length float64
	if filepath.Ext(path) == ".fbx" {
		scene := openInUfbx(t, path)
		take := scene.take(t, name)
		first, last := scene.Takes[take].keySpan()
		length, at = last-first, func(time float64) map[string]affine { return scene.uprightWorlds(t, take, first+time, 1) }
	} else {
		doc := load(t, path)
		c := doc.clips[0]
		if name != "" {
			c = clipNamed(t, doc, name)
		}
		length, at = c.duration(), func(time float64) map[string]affine { return worldsAt(doc, c, time) }
	}
	if to == 0 {
		to = length
	}
	f := film{step: (to - from) / float64(steps)}
	for joint := range at(0) {
		f.names = append(f.names, joint)
	}
	slices.Sort(f.names)
	for k := range steps + 1 {
		worlds, frame := at(from+float64(k)*f.step), make([][3]float64, len(f.names))
		for i, joint := range f.names {
			frame[i] = [3]float64{worlds[joint][0][3], worlds[joint][1][3], worlds[joint][2][3]}
		}
		f.frames = append(f.frames, frame)
	}
	return f
}

// led keeps a joint and then the others that move, or those of another film.
func (f film) led(by string, like *film) film {
	names := []string{by}
	for i, name := range f.names {
		if name != by && slices.ContainsFunc(f.frames, func(frame [][3]float64) bool { return span3(frame[i], f.frames[0][i]) > 1e-4 }) {
			names = append(names, name)
		}
	}
	if like != nil {
		names = like.names
	}
	kept := film{step: f.step, names: names}
	for _, frame := range f.frames {
		var some [][3]float64
		for _, name := range names {
			some = append(some, frame[slices.Index(f.names, name)])
		}
		kept.frames = append(kept.frames, some)
	}
	return kept
}

func less3(a, b [3]float64) [3]float64 { return [3]float64{a[0] - b[0], a[1] - b[1], a[2] - b[2]} }

func span3(a, b [3]float64) float64 { d := less3(a, b); return math.Sqrt(dot(d[:], d[:])) }

func overGround(a, b [3]float64) float64 { return math.Hypot(a[0]-b[0], a[2]-b[2]) }

func (f film) last() [][3]float64 { return f.frames[len(f.frames)-1] }

func (f film) duration() float64 { return f.step * float64(len(f.frames)-1) }

func (f film) height() float64 {
	low, high := math.Inf(1), math.Inf(-1)
	for _, p := range f.frames[0] {
		low, high = min(low, p[1]), max(high, p[1])
	}
	return high - low
}

// onTheSpot takes the even travel of the first joint out of all.
func (f film) onTheSpot() film {
	way, still := less3(f.last()[0], f.frames[0][0]), film{step: f.step, names: f.names}
	for k, frame := range f.frames {
		u, moved := float64(k)/float64(len(f.frames)-1), slices.Clone(frame)
		for i := range moved {
			moved[i] = less3(moved[i], [3]float64{u * way[0], 0, u * way[2]})
		}
		still.frames = append(still.frames, moved)
	}
	return still
}

func farthestApart(a, b [][3]float64) (farthest float64) {
	for i := range a {
		farthest = max(farthest, span3(a[i], b[i]))
	}
	return farthest
}

// jolts returns how sharply the joints' velocities change at the seam, and at most inside.
func (f film) jolts() (seam, inside float64) {
	n := len(f.frames) - 1
	jolt := func(before, after int) (sum float64) {
		for i := range f.names {
			sum += span3(less3(f.frames[before+1][i], f.frames[before][i]), less3(f.frames[after+1][i], f.frames[after][i]))
		}
		return sum
	}
	for k := 1; k < n; k++ {
		inside = max(inside, jolt(k-1, k))
	}
	return jolt(n-1, 0), inside
}

// extraSlide returns the most by which a joint slides further than in a source, in one stay on the floor.
func (f film) extraSlide(source film) (most float64) {
	floor, height := math.Inf(1), source.height()
	for _, frame := range source.frames {
		for _, p := range frame {
			floor = min(floor, p[1])
		}
	}
	for i := range f.names {
		down := 0
		for k, frame := range source.frames {
			if frame[i][1] > floor+0.03*height {
				down = k + 1
			} else {
				most = max(most, overGround(f.frames[k][i], f.frames[down][i])-overGround(frame[i], source.frames[down][i]))
			}
		}
	}
	return most
}
