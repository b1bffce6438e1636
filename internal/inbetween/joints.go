package inbetween

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/taper/taper/internal/base/lookup"
	"github.com/taper/taper/internal/maths/plane"
	"github.com/taper/taper/skeleton"
)

// joints is a skeleton as a figure of bones, six numbers to a joint: the angle and
// the length of the bone that arrives there (for the first joint, its place), and
// its two boundary points in the joint's own frame.
type joints []float64

const perJoint = 6

func (j joints) count() int { return len(j) / perJoint }

// frame returns the transform from a joint's own frame, whose x axis halves the
// bend. It widens as a mitre does, so that a bending limb keeps its thickness.
func (j joints) frame(joint int, at plane.Point) plane.Matrix {
	before, after := j[perJoint*max(joint, 1)], j[perJoint*min(joint+1, j.count()-1)]
	mitre := 1 / max(math.Cos((after-before)/2), 0.3)
	return plane.Translation(at).Times(plane.Rotation((before + after) / 2)).Times(plane.Scaling(1, mitre))
}

// jointed describes a strip by its bones. Each joint bends by less than a half
// turn, and the first bone turns the short way from an earlier pose, if it follows one.
func jointed(s skeleton.Strip, earlier joints, follows bool) joints {
	j := make(joints, perJoint*len(s.Core))
	copy(j, s.Core[0][:])
	near := 0.0
	if follows {
		near = earlier[perJoint]
	}
	for i := 1; i < len(s.Core); i++ {
		bone := pointOf(s.Core[i]).Sub(pointOf(s.Core[i-1]))
		near += math.Remainder(bone.Angle()-near, 2*math.Pi)
		j[perJoint*i], j[perJoint*i+1] = near, bone.Len()
	}
	for i, at := range s.Core {
		into := j.frame(i, pointOf(at)).Inverse()
		plus, minus := into.Apply(pointOf(s.Plus[i])), into.Apply(pointOf(s.Minus[i]))
		copy(j[perJoint*i+2:], []float64{plus.X, plus.Y, minus.X, minus.Y})
	}
	return j
}

func (j joints) strip() (s skeleton.Strip) {
	at := plane.Point{X: j[0], Y: j[1]}
	for i := range j.count() {
		own := j[perJoint*i:]
		if i > 0 {
			at = at.Add(plane.Rotation(own[0]).Turn(plane.Point{X: own[1]}))
		}
		frame := j.frame(i, at)
		plus, minus := frame.Apply(plane.Point{X: own[2], Y: own[3]}), frame.Apply(plane.Point{X: own[4], Y: own[5]})
		s.Core, s.Plus, s.Minus = append(s.Core, [2]float64{at.X, at.Y}), append(s.Plus, [2]float64{plus.X, plus.Y}), append(s.Minus, [2]float64{minus.X, minus.Y})
	}
	return s
}

// drivenBy returns the skeleton that starts as c does, and whose bones then turn
// and stretch as another's do.
func (c *control) drivenBy(other *control) (*control, error) {
	rest, from := jointed(c.at(c.first), nil, false), jointed(other.at(other.first), nil, false)
	if rest.count() != from.count() {
		return nil, fmt.Errorf("--motion: %s has %d bones, but %s has %d; a motion carries over only between skeletons with as many",
			c.name, rest.count()-1, other.name, from.count()-1)
	}
	var half func(int) float64
	if c.half != nil {
		half = func(int) float64 { return c.half(c.first) }
	}
	return &control{c.name, other.first, other.last, half, func(frame int) skeleton.Strip {
		j, now := slices.Clone(rest), jointed(other.at(frame), nil, false)
		for i := perJoint; i < len(j); i += perJoint {
			j[i], j[i+1] = j[i]+now[i]-from[i], j[i+1]*now[i+1]/from[i+1]
		}
		return j.strip()
	}}, nil
}

// MotionOf returns the cel whose skeletons --motion names. Without a name it is
// the only one that has any.
func (s *Drawings) MotionOf(name string) (*Cel, error) {
	var names []string
	for _, cel := range s.Cels {
		if len(cel.Skeletons) > 0 {
			names = append(names, cel.Name)
		}
	}
	switch {
	case name == "" && len(names) == 1:
		return s.Cel(names[0]), nil
	case name == "" && len(names) > 1:
		return nil, fmt.Errorf("%d cels have skeletons; name one of %s", len(names), strings.Join(names, ", "))
	case !slices.Contains(names, name):
		return nil, fmt.Errorf("no cel %q has a skeleton; %s", name, lookup.Hint(name, names))
	}
	return s.Cel(name), nil
}

// partnerOf returns the skeleton of a cel that drives one of another: the one of
// the same name, or the only one if each cel has one.
func (c *Cel) partnerOf(driven *Cel, t *Track) *Track {
	for _, own := range c.Skeletons {
		if own.Name[len(c.Name):] == t.Name[len(driven.Name):] || len(c.Skeletons) == 1 && len(driven.Skeletons) == 1 {
			return own
		}
	}
	return nil
}
