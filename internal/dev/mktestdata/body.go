package main

const ringPoints = 10

// A section is an elliptical cut through the body at rest, in centimetres.
type section struct {
	joint        int
	y, z         float64 // its centre, from the joint
	width, depth float64 // half axes
	shared       uint8   // how much of it, in 255ths, follows the joint's parent
}

// A tube is a run of sections that goes up, or forward if it lies flat.
type tube struct {
	flat     bool
	sections []section
}

// A part is all of the body that has one material.
type part struct {
	name   string
	colour vec
	tubes  []tube
}

func upright(sections ...section) tube { return tube{sections: sections} }

func bodyParts() []part {
	skin := part{"Skin", vec{0.72, 0.45, 0.3}, []tube{upright(
		section{neck, -2, 0, 5, 5, 200},
		section{neck, 4, 0.5, 4.4, 4.6, 0},
		section{head, -1, 1.5, 5.4, 6.8, 40},
		section{head, 3, 1.6, 7.2, 8.8, 0},
		section{head, 9, 1, 8.2, 9.8, 0},
		section{head, 14, 0.6, 7.8, 9.3, 0},
		section{head, 18, 0.4, 5.4, 6.6, 0},
		section{head, 20, 0.4, 2, 2.5, 0},
	), upright( // The nose shows which way the head is turned.
		section{head, 5.5, 10.4, 1.4, 1.9, 0},
		section{head, 6.5, 10.6, 1.5, 2.1, 0},
		section{head, 10.5, 9.8, 0.7, 1, 0},
	)}}
	shirt := part{"Shirt", vec{0.03, 0.36, 0.42}, []tube{upright(
		section{hips, 2, 0, 15.8, 11.2, 0},
		section{hips, 3, 0, 16, 11.4, 0},
		section{spine, 2, 0, 14.4, 10.4, 100},
		section{chest, 0, 0.5, 15.4, 11, 128},
		section{chest, 10, 0.8, 17, 11.6, 0},
		section{chest, 18, 0, 19, 9.4, 0},
		section{chest, 22, 0, 16.5, 7, 0},
		section{chest, 25, 0, 6, 5.4, 0},
	)}}
	trousers := part{"Trousers", vec{0.04, 0.06, 0.13}, []tube{upright(
		section{hips, -14, 0, 6, 5, 0},
		section{hips, -8, -0.5, 15.2, 10, 0},
		section{hips, -2, -0.3, 15.6, 10.6, 0},
		section{hips, 4, 0, 14.4, 10, 0},
	)}}
	shoes := part{name: "Shoes", colour: vec{0.85, 0.3, 0.06}}

	for _, s := range sides {
		arm, foreArm, hand := s.arm, s.arm+1, s.arm+2
		upLeg, leg, foot, toe := s.leg, s.leg+1, s.leg+2, s.leg+3
		skin.tubes = append(skin.tubes, upright(
			section{hand, -16, 0, 0.9, 1.8, 0},
			section{hand, -12, 0, 1.6, 3.7, 0},
			section{hand, -5, 0, 2.1, 4.2, 0},
			section{hand, 0, 0, 2.3, 2.7, 128},
			section{foreArm, -20, 0, 2.7, 3, 0},
			section{foreArm, -7, 0, 3.8, 4, 0},
			section{foreArm, 0, 0, 3.7, 3.9, 128},
			section{arm, -22, 0, 4, 4.2, 0},
			section{arm, -12, 0, 4.2, 4.5, 0},
		))
		shirt.tubes = append(shirt.tubes, upright(
			section{arm, -16, 0, 4.8, 5.1, 0},
			section{arm, -15, 0, 5, 5.3, 0},
			section{arm, -2, 0, 5.4, 5.9, 0},
			section{arm, 2, 0, 4.4, 5, 0},
			section{arm, 4.2, 0, 1.8, 2.4, 0},
		))
		trousers.tubes = append(trousers.tubes, upright(
			section{foot, 0, 0, 3.7, 4.1, 128},
			section{leg, -35, 0, 4.1, 4.5, 0},
			section{leg, -15, -0.6, 5.5, 6.1, 0},
			section{leg, -5, 0, 5.4, 5.8, 20},
			section{leg, 0, 0.2, 5.6, 6.1, 128},
			section{upLeg, -37, 0, 6, 6.4, 0},
			section{upLeg, -12, 0, 7.8, 8.6, 0},
			section{upLeg, -2, 0, 7.6, 9, 100},
			section{upLeg, 5, 0, 5.5, 7, 220},
		))
		// Each centre is its half height above the floor, so the sole is flat.
		shoes.tubes = append(shoes.tubes, tube{flat: true, sections: []section{
			{foot, -4.4, -6.2, 2.4, 2.8, 0},
			{foot, -3.4, -4.5, 4, 4.6, 0},
			{foot, -2.8, 2, 4.5, 5.2, 0},
			{foot, -4.3, 8, 4.8, 3.7, 0},
			{toe, 0.8, 0, 5, 2.8, 128},
			{toe, 0.2, 5, 4.2, 2.2, 0},
			{toe, 0, 7.5, 2.2, 1.2, 0},
		}})
	}
	return []part{skin, shirt, trousers, shoes}
}

// build returns the part in metres, with four joints and four weights a vertex.
func (p part) build() (m mesh, bones, weights []byte) {
	bind := func(s section, vertices int) {
		// glTF wants joint 0 wherever the weight is 0.
		parent := 0
		if s.shared > 0 {
			parent = joints[s.joint].parent
		}
		for range vertices {
			bones = append(bones, byte(s.joint), byte(parent), 0, 0)
			weights = append(weights, 255-s.shared, s.shared, 0, 0)
		}
	}
	for _, t := range p.tubes {
		var rings [][]vec
		for _, s := range t.sections {
			middle := restPosition(s.joint).add(vec{0, s.y, s.z})
			u, v := vec{0, 0, s.depth}, vec{s.width, 0, 0}
			if t.flat {
				u = vec{0, -s.depth, 0}
			}
			rings = append(rings, ellipse(metres(middle), metres(u), metres(v), ringPoints))
			bind(s, ringPoints)
		}
		m.loft(rings)
		bind(t.sections[0], 1)
		bind(t.sections[len(t.sections)-1], 1)
	}
	return m, bones, weights
}

func metres(centimetres vec) vec { return centimetres.scale(0.01) }
