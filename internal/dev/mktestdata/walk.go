package main

import "math"

const (
	frameRate      = 30
	framesPerCycle = 30 // a cycle is two steps
	walkCycles     = 4

	stride    = 124.0 // centimetres a cycle
	footLead  = 30.0  // how far ahead of the hips the ankle is planted
	footTrack = 7.0   // from the line of travel to the ankle
	toeOut    = 5.0   // degrees
)

// The events of one foot's cycle, as fractions of it. The heel strikes at 0.
const (
	footFlat = 0.12
	heelOff  = 0.31
	toeOff   = 0.62
)

// The pitch of the foot in degrees; positive lifts the heel.
const (
	strikePitch = -20.0
	pushPitch   = 60.0
)

// walkFrames returns every frame of the walk. The last repeats the first,
// further along.
func walkFrames() []pose {
	frames := make([]pose, walkCycles*framesPerCycle+1)
	for i := range frames {
		frames[i] = walkPose(float64(i) / framesPerCycle)
	}
	return frames
}

// walkPose returns the pose t cycles after the left heel first strikes.
func walkPose(t float64) pose {
	// Each of these is 1 at the given phase; twice does so for both steps.
	once := func(peak float64) float64 { return math.Cos(2 * math.Pi * (t - peak)) }
	twice := func(peak float64) float64 { return math.Cos(4 * math.Pi * (t - peak)) }

	p := restPose()
	p.root = vec{1.8 * once(0.28), 95.55 + 1.42*twice(0.273), stride*t + 1.8*twice(0.4)}

	// The shoulders turn against the hips, and the head keeps looking ahead.
	turn, tilt := once(0), once(0.17)
	p.rotation[hips] = rotY(-5 * turn).mul(rotZ(2.5 * tilt))
	p.rotation[spine] = rotY(4 * turn).mul(rotZ(-2.2 * tilt)).mul(rotX(2.5 + 0.6*twice(0.1)))
	p.rotation[chest] = rotY(5.5 * turn).mul(rotZ(-1.3 * tilt))
	p.rotation[neck] = rotY(-2 * turn).mul(rotZ(0.8 * tilt)).mul(rotX(2))
	p.rotation[head] = rotY(-1.8 * turn).mul(rotX(-3.5 - 0.9*twice(0.14)))

	for _, s := range sides {
		// Each joint of the arm trails the one above it.
		forward := s.lag + 0.5
		p.rotation[s.arm] = rotZ(s.sign * (6 - once(forward))).mul(rotX(6 - 18*once(forward)))
		p.rotation[s.arm+1] = rotX(-22 - 12*once(forward+0.06))
		p.rotation[s.arm+2] = rotX(-4 - 6*once(forward+0.14))

		cycle := math.Floor(t - s.lag)
		f := footAt(t - s.lag - cycle)
		heading := rotY(s.sign * toeOut)
		// Only the roll follows the heading; the travel stays along +Z.
		ankle := vec{s.sign * footTrack, 0, footLead + stride*(cycle+s.lag) + f.travel}.add(heading.rotate(f.ankle))
		p.reach(s.leg, ankle, heading.mul(rotX(f.pitch)))
		p.rotation[s.leg+3] = rotX(f.toe)
	}
	return p
}

// A footPose is a foot relative to the print it last made.
type footPose struct {
	travel     float64 // toward the next print
	ankle      vec
	pitch, toe float64 // degrees
}

func footAt(phase float64) footPose {
	if phase <= toeOff {
		return stance(phase)
	}
	return swing((phase - toeOff) / (1 - toeOff))
}

// stance rolls the foot about its heel, rests it, then rolls it about its ball.
func stance(phase float64) footPose {
	var f footPose
	pivot := heelOffset
	switch {
	case phase < footFlat:
		f.pitch = hermite(strikePitch, -0.6*strikePitch, 0, 0, phase/footFlat)
	case phase > heelOff:
		u := (phase - heelOff) / (toeOff - heelOff)
		f.pitch = pushPitch * u * u * u
		f.toe = -f.pitch
		pivot = ballOffset
	}
	f.ankle = vec{0, ankleHeight, 0}.add(pivot).sub(rotX(f.pitch).rotate(pivot))
	return f
}

// swing carries the foot to its next print as u goes from 0 to 1, leaving and
// arriving at the speeds of the stance.
func swing(u float64) footPose {
	const step = 1e-3 // of a cycle
	join := func(part func(footPose) float64) float64 {
		from, to := part(stance(toeOff)), part(stance(0))
		leave, arrive := from-part(stance(toeOff-step)), part(stance(step))-to
		return hermite(from, leave*(1-toeOff)/step, to, arrive*(1-toeOff)/step, u)
	}
	// The foot lifts early, as the knee folds, and then skims the floor.
	early, late := hump(u, 2, 5), hump(u, 4, 2)
	pitch := join(func(f footPose) float64 { return f.pitch }) - 44*early - 4*late
	return footPose{
		travel: hermite(0, 0, stride, 0, u),
		ankle: vec{
			0,
			join(func(f footPose) float64 { return f.ankle[1] }) + 2.4*early + 0.4*late,
			join(func(f footPose) float64 { return f.ankle[2] }) + 13*early + 7*late,
		},
		pitch: pitch,
		toe:   hermite(-pitch, 0, 0, 0, min(1, 2*u)),
	}
}

// hump peaks at 1 where u is rise/(rise+fall), and is 0 and level at u = 0 and 1.
func hump(u, rise, fall float64) float64 {
	peak := rise / (rise + fall)
	return math.Pow(u/peak, rise) * math.Pow((1-u)/(1-peak), fall)
}
