package main

import "math"

// takeFrames returns the walk as a capture might have it: a reference pose, and then
// strides that are no whole number of frames, at a pace that wanders, with no two alike.
func takeFrames() []pose {
	const seconds, period = 4, 1.15
	frames := []pose{restPose()}
	for i := range seconds * frameRate {
		t := float64(i) / frameRate
		// wander has periods that share nothing with the stride's.
		wander := func(seed float64) float64 {
			return 0.7*math.Sin((1.3+0.11*seed)*t+2.4*seed) + 0.3*math.Sin((3.1+0.23*seed)*t+seed)
		}
		p := walkPose(0.2 + t/period + 0.02*wander(0))
		// The legs are left alone, so that planted feet stay put.
		p.rotation[spine] = p.rotation[spine].mul(rotX(3 * wander(1)))
		p.rotation[chest] = p.rotation[chest].mul(rotY(4 * wander(2)))
		p.rotation[head] = p.rotation[head].mul(rotX(6 * wander(3)))
		for n, s := range sides {
			p.rotation[s.arm] = p.rotation[s.arm].mul(rotX(7 * wander(float64(4+n))))
			p.rotation[s.arm+1] = p.rotation[s.arm+1].mul(rotX(9 * wander(float64(6+n))))
		}
		frames = append(frames, p)
	}
	return frames
}
