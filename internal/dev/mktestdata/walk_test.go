package main

import (
	"math"
	"strconv"
	"strings"
	"testing"
)

// bvhFrames reads the poses back from the committed file, so that the tests
// also cover the Euler angles and the rounding.
func bvhFrames(t *testing.T) (frames []pose) {
	t.Helper()
	_, motion, _ := strings.Cut(string(committed(t, "walk.bvh")), "Frame Time:")
	for _, line := range strings.Split(strings.TrimSpace(motion), "\n")[1:] {
		var values []float64
		for word := range strings.FieldsSeq(line) {
			v, err := strconv.ParseFloat(word, 64)
			if err != nil {
				t.Fatal(err)
			}
			values = append(values, v)
		}
		p := pose{root: vec(values)}
		for j := range p.rotation {
			angles := values[3+3*j:]
			p.rotation[j] = rotZ(angles[0]).mul(rotX(angles[1])).mul(rotY(angles[2]))
		}
		frames = append(frames, p)
	}
	if len(frames) != 121 {
		t.Fatalf("got %d frames, want 121", len(frames))
	}
	return frames
}

// world returns the position of a point that is fixed to joint j.
func world(p pose, j int, point vec) vec {
	for ; j >= 0; j = joints[j].parent {
		point = p.rotation[j].rotate(point).add(joints[j].offset)
	}
	return point.add(p.root)
}

func TestPlantedFeetDoNotSlide(t *testing.T) {
	const tolerance = 0.01 // centimetres
	frames := bvhFrames(t)
	planted := make([]bool, len(frames)-1)
	for _, s := range sides {
		foot, toe := s.leg+2, s.leg+3
		for _, sole := range []struct {
			joint int
			point vec
		}{{foot, heelOffset}, {toe, vec{0, -2, 0}}, {toe, vec{0, -2, 7}}} {
			for i := range planted {
				from, to := world(frames[i], sole.joint, sole.point), world(frames[i+1], sole.joint, sole.point)
				name := joints[sole.joint].name
				if from[1] < -tolerance {
					t.Errorf("frame %d: %s is %.3f cm under the floor", i, name, -from[1])
				}
				if math.Max(from[1], to[1]) > tolerance {
					continue
				}
				planted[i] = true
				if slide := to.sub(from).length(); slide > tolerance {
					t.Errorf("frame %d: %s slides %.3f cm", i, name, slide)
				}
			}
		}
	}
	for i, ok := range planted {
		if !ok {
			t.Errorf("frame %d: neither foot is planted", i)
		}
	}
}

// A leg asked to reach too far snaps straight, which shows as a pop.
func TestKneesNeverLock(t *testing.T) {
	for i, p := range bvhFrames(t) {
		for _, s := range sides {
			if _, bend, _ := p.rotation[s.leg+1].eulerZXY(); bend < 3 {
				t.Errorf("frame %d: %s bends only %.1f degrees", i, joints[s.leg+1].name, bend)
			}
		}
	}
}
