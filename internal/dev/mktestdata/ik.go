package main

import "math"

// reach turns the leg that starts at joint upLeg so that its ankle lands on the
// given point and its foot takes the given orientation, both in the world. The
// hips must be posed already. A point too far away leaves the leg straight.
func (p *pose) reach(upLeg int, ankle vec, foot quat) {
	pelvis := p.rotation[hips]
	toAnkle := ankle.sub(p.root.add(pelvis.rotate(joints[upLeg].offset)))
	distance := min(toAnkle.length(), thighLength+shinLength)

	// Aim a straight leg at the ankle, then fold it in its own plane.
	aim := rotZ(math.Atan2(toAnkle[0], -toAnkle[1]) / degree).mul(rotX(-math.Asin(toAnkle.unit()[2]) / degree))
	thigh := aim.mul(rotX(-cornerAngle(thighLength, distance, shinLength)))
	knee := rotX(180 - cornerAngle(thighLength, shinLength, distance))

	p.rotation[upLeg] = pelvis.inverse().mul(thigh)
	p.rotation[upLeg+1] = knee
	p.rotation[upLeg+2] = thigh.mul(knee).inverse().mul(foot)
}

// cornerAngle returns the degrees between sides a and b of a triangle.
func cornerAngle(a, b, opposite float64) float64 {
	cos := (a*a + b*b - opposite*opposite) / (2 * a * b)
	return math.Acos(max(-1, min(1, cos))) / degree
}
