package acceptance

import (
	"maps"
	"path/filepath"
	"slices"
	"testing"
)

// These moments fall between the keys of every file.
var (
	middle       = [2]float64{21.3, 83.9}
	forwardPins  = [][2]float64{{37.7, 25}, {61.1, 70}}
	backwardPins = [][2]float64{{61.1, 25}, {37.7, 70}}
	slowMotion   = [][2]float64{{30.1, 1.5}, {52.7, 0.4}, {70.3, 2}}
)

// instantaneous reports whether a clip is too short to have distinct moments.
func instantaneous(doc *document) bool {
	return slices.ContainsFunc(doc.clips, func(c *clip) bool { return c.duration() == 0 })
}

func TestExactRetimes(t *testing.T) {
	eachSource(t, func(t *testing.T, source *document) {
		accept(t, source,
			request{},
			request{speed: 1.7},
			request{duration: 2.3},
			request{reverse: true},
			request{startAtZero: true},
		)
		if !instantaneous(source) {
			accept(t, source, request{trim: middle}, request{trim: middle, reverse: true, speed: 0.8})
		}
	})
}

func TestBakedFrames(t *testing.T) {
	eachSource(t, func(t *testing.T, source *document) {
		accept(t, source,
			request{fps: 30},
			request{fps: 25, reverse: true, speed: 1.3, shape: ease("quad-in-out")},
		)
	})
}

func TestShapes(t *testing.T) {
	eachSource(t, func(t *testing.T, source *document) {
		accept(t, source,
			request{shape: profile(25, 25, 1, 25, 25)},
			request{shape: accel(1, -0.3), duration: 3},
			request{shape: accel(12, 0.3)},
			request{shape: ease("ease-in-out"), speed: 2},
			request{shape: ease("circ-in-out")},
			request{shape: ease("expo-out"), reverse: true, tolerance: 0.0002},
		)
	})
}

func TestEveryEase(t *testing.T) {
	t.Parallel()
	names := slices.Collect(maps.Keys(otherEases))
	for family := range slowStarts {
		names = append(names, family+"-in", family+"-out", family+"-in-out")
	}
	slices.Sort(names)
	for _, name := range names {
		accept(t, loadSource(t, fixture("bounce.gltf")), request{shape: ease(name)})
	}
}

func TestRampsAndPins(t *testing.T) {
	eachSource(t, func(t *testing.T, source *document) {
		if instantaneous(source) {
			return
		}
		accept(t, source,
			request{ramp: slowMotion},
			request{ramp: slowMotion, trim: middle, reverse: true, duration: 2},
			request{pins: forwardPins},
			request{pins: backwardPins, shape: accel(1, 0.3, -0.4, 0), trim: middle, reverse: true},
			request{pinKeys: true, shape: ease("smoothstep"), trim: middle, speed: 0.7, tolerance: 0.01},
		)
	})
}

func TestJoiningKeysAnew(t *testing.T) {
	eachSource(t, func(t *testing.T, source *document) {
		speed := 1.0
		if source.bvh != nil {
			speed = 1.3 // at its own speed, BVH never shows what lies between frames
		}
		accept(t, source,
			request{interp: "akima", speed: speed},
			request{interp: "smoothstep", shape: profile(1, 3)},
			request{interp: "step", speed: speed},
			request{interp: "step", fps: 12},
		)
		if instantaneous(source) {
			return
		}
		accept(t, source, request{interp: "catmull-rom", trim: middle}, request{interp: "linear", trim: middle})
		// Reversal shifts STEP values by a key, and the design leaves open which keys are then joined.
		if !source.has(func(ch *channel) bool { return ch.interpolation == step && !ch.integer }) {
			accept(t, source, request{interp: "catmull-rom(0.3)", reverse: true, along: "pose"})
		}
	})
}

func TestReduction(t *testing.T) {
	eachSource(t, func(t *testing.T, source *document) {
		accept(t, source, request{reduce: true})
		if source.gltf != nil && !instantaneous(source) {
			accept(t, source, request{reduce: true, trim: middle, reverse: true, shape: ease("sine-in")})
		}
	})
}

func TestOtherClipsStay(t *testing.T) {
	eachSource(t, func(t *testing.T, source *document) {
		if n := len(source.clips); n > 1 {
			accept(t, source,
				request{clip: source.clips[0].name, speed: 2},
				request{clip: source.clips[n-1].name, reverse: true, shape: profile(0, 1)},
			)
		}
	})
}

func TestContainersConvert(t *testing.T) {
	eachSource(t, func(t *testing.T, source *document) {
		if source.gltf == nil {
			return
		}
		other := ".gltf"
		if filepath.Ext(source.path) == other {
			other = ".glb"
		}
		accept(t, source, request{extension: other}, request{extension: other, shape: ease("cubic-out")})
	})
}

func TestRestFrameIsKept(t *testing.T) {
	eachSource(t, func(t *testing.T, source *document) {
		if source.bvh == nil || len(source.bvh.frames) < 10 {
			return
		}
		accept(t, source,
			request{keepRest: true, reverse: true, fps: 30},
			request{keepRest: true, duration: 2, pins: forwardPins, shape: ease("sine-in-out")},
		)
	})
}
