package main

// waveKeys are unevenly spaced, as an animator's pose keys are.
var waveKeys = []struct {
	time  float64
	raise float64 // from 0, the arm hanging, to 1
	sweep float64 // degrees of the forearm toward the head
}{
	{0, 0, 0},
	{0.2, 0.35, 10},
	{0.5, 1, 18},
	{0.7, 1, -24},
	{0.9, 1, 20},
	{1.2, 1, -24},
	{1.4, 0.9, 10},
	{2, 0, 0},
}

// waveJoints are the joints that the wave turns.
var waveJoints = []int{chest, head, leftArm, leftForeArm, rightArm, rightForeArm, rightHand}

// wavePoses returns the keys of a standing wave of the right hand.
func wavePoses() (times []float64, poses []pose) {
	for _, k := range waveKeys {
		p := restPose()
		p.rotation[chest] = rotZ(-3 * k.raise)
		p.rotation[head] = rotZ(7 * k.raise).mul(rotY(-8 * k.raise))
		p.rotation[leftArm] = rotZ(6 + 3*k.raise)
		p.rotation[leftForeArm] = rotX(-10)
		// The twist turns the elbow's hinge so that the forearm points up.
		p.rotation[rightArm] = rotZ(-6 - 66*k.raise).mul(rotY(-80 * k.raise))
		p.rotation[rightForeArm] = rotX(-10 - 85*k.raise - k.sweep)
		p.rotation[rightHand] = rotX(-0.6 * k.sweep)
		times, poses = append(times, k.time), append(poses, p)
	}
	return times, poses
}
