package main

// The figure is measured in centimetres. It faces +Z with Y up, so its left is
// +X. At rest it stands with straight legs and hanging arms.
const (
	standingHeight = 98.0 // of the hips joint
	thighLength    = 43.0
	shinLength     = 42.0
	ankleHeight    = 8.0
)

// Points of the foot, relative to the ankle.
var (
	heelOffset = vec{0, -ankleHeight, -5}
	ballOffset = vec{0, -6, 13}
)

// Indices into joints. The joints of a limb follow its first one.
const (
	hips = iota
	spine
	chest
	neck
	head
	leftArm
	leftForeArm
	leftHand
	rightArm
	rightForeArm
	rightHand
	leftUpLeg
	leftLeg
	leftFoot
	leftToe
	rightUpLeg
	rightLeg
	rightFoot
	rightToe
	jointCount
)

type joint struct {
	name   string
	parent int // -1 for the root
	offset vec
	tip    vec // the End Site of a joint without children
}

// joints is in depth-first order, which BVH needs for its channels.
var joints = [jointCount]joint{
	hips:         {name: "Hips", parent: -1},
	spine:        {name: "Spine", parent: hips, offset: vec{0, 10, 0}},
	chest:        {name: "Chest", parent: spine, offset: vec{0, 16, 0}},
	neck:         {name: "Neck", parent: chest, offset: vec{0, 24, 0}},
	head:         {name: "Head", parent: neck, offset: vec{0, 8, 1}, tip: vec{0, 20, 0}},
	leftArm:      {name: "LeftArm", parent: chest, offset: vec{19, 18, 0}},
	leftForeArm:  {name: "LeftForeArm", parent: leftArm, offset: vec{0, -29, 0}},
	leftHand:     {name: "LeftHand", parent: leftForeArm, offset: vec{0, -25, 0}, tip: vec{0, -16, 0}},
	rightArm:     {name: "RightArm", parent: chest, offset: vec{-19, 18, 0}},
	rightForeArm: {name: "RightForeArm", parent: rightArm, offset: vec{0, -29, 0}},
	rightHand:    {name: "RightHand", parent: rightForeArm, offset: vec{0, -25, 0}, tip: vec{0, -16, 0}},
	leftUpLeg:    {name: "LeftUpLeg", parent: hips, offset: vec{8.5, -5, 0}},
	leftLeg:      {name: "LeftLeg", parent: leftUpLeg, offset: vec{0, -thighLength, 0}},
	leftFoot:     {name: "LeftFoot", parent: leftLeg, offset: vec{0, -shinLength, 0}},
	leftToe:      {name: "LeftToe", parent: leftFoot, offset: ballOffset, tip: vec{0, 0, 7}},
	rightUpLeg:   {name: "RightUpLeg", parent: hips, offset: vec{-8.5, -5, 0}},
	rightLeg:     {name: "RightLeg", parent: rightUpLeg, offset: vec{0, -thighLength, 0}},
	rightFoot:    {name: "RightFoot", parent: rightLeg, offset: vec{0, -shinLength, 0}},
	rightToe:     {name: "RightToe", parent: rightFoot, offset: ballOffset, tip: vec{0, 0, 7}},
}

// A side is one half of the body.
type side struct {
	sign     float64 // of x
	arm, leg int     // the first joint of each limb
	lag      float64 // in gait cycles
}

var sides = [2]side{{1, leftArm, leftUpLeg, 0}, {-1, rightArm, rightUpLeg, 0.5}}

func children(parent int) (indices []int) {
	for i, j := range joints {
		if j.parent == parent {
			indices = append(indices, i)
		}
	}
	return indices
}

// restPosition is where a joint is in the world when the figure is at rest.
func restPosition(j int) vec {
	if j == hips {
		return vec{0, standingHeight, 0}
	}
	return restPosition(joints[j].parent).add(joints[j].offset)
}

// A pose places the hips in the world and turns each joint within its parent.
type pose struct {
	root     vec
	rotation [jointCount]quat
}

func restPose() pose {
	p := pose{root: restPosition(hips)}
	for j := range p.rotation {
		p.rotation[j] = identity
	}
	return p
}
