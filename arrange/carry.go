package arrange

import (
	"cmp"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/poses"
	"github.com/taper/taper/retime"
	"github.com/taper/taper/skeleton"
)

var transforms = [...]anim.Property{anim.Translation, anim.Rotation, anim.Scale}

// A frame is the constant part of the way from a source node's own transform to its partner's.
type frame struct {
	move space.Affine
	turn space.Quat
}

// frameOf returns a node's, in a pose of the source. The document's nodes that lie between
// two partners keep their own transforms.
func (p *pairing) frameOf(i int, source *skeleton.Rig) frame {
	there, turnThere := space.Compose(space.Vec{}, p.basis, space.Vec{p.scale, p.scale, p.scale}), p.basis
	world := there
	if parent := p.from[i].Parent; parent >= 0 {
		m := space.Affine(source.Matrix(parent))
		there.SetProduct(&world, &m)
		turnThere = turnThere.Mul(source.Rotation(parent))
	}
	here, turnHere, stop := space.Identity, space.NoRotation, -1
	if p.above[i] >= 0 {
		stop = p.partner[p.above[i]]
	}
	for n := p.to[p.partner[i]].Parent; n != stop; n = p.to[n].Parent {
		own := space.Compose(p.to[n].Translation, p.to[n].Rotation, p.to[n].Scale)
		here.SetProduct(&own, &here)
		turnHere = space.Quat(p.to[n].Rotation).Mul(turnHere)
	}
	if above := p.above[i]; above >= 0 {
		// The ancestor's partner stands where it does, at its own size.
		m, at, size := space.Affine(source.Matrix(above)), world, space.Affine(p.restTo.Matrix(stop))
		rest := space.Affine(p.restFrom.Matrix(above))
		grown := m.Column(0).Len() / cmp.Or(rest.Column(0).Len(), 1)
		turn := p.basis.Mul(source.Rotation(above)).Mul(p.offsets[above])
		_, _, sizes := size.Decompose()
		at = space.Compose(at.Turn(m.Column(3)), turn, sizes.Scale(grown))
		here.SetProduct(&at, &here)
		turnHere = turn.Mul(turnHere)
	}
	back := here.Inverse()
	there.SetProduct(&back, &there)
	return frame{there, turnHere.Inverse().Mul(turnThere).Unit()}
}

// carry returns the clip's transforms as those of the partners.
func (p *pairing) carry() (channels []anim.Channel) {
	p.restFrom, p.restTo = skeleton.NewRig(p.from, nil), skeleton.NewRig(p.to, nil)
	for _, i := range p.order {
		steady := true // no node without a partner moves between it and the one above
		for n := p.from[i].Parent; n != p.above[i]; n = p.from[n].Parent {
			steady = steady && !slices.ContainsFunc(p.clip.Channels, func(c anim.Channel) bool { return c.Node == n && poses.IsTransform(&c) })
		}
		f := p.frameOf(i, p.restFrom)
		for _, property := range transforms {
			c, n := poses.AtRest(p.from, i, property), poses.Find(p.clip.Channels, i, property)
			if n >= 0 {
				c = p.clip.Channels[n]
			}
			switch {
			case property == anim.Scale:
				c = p.scaled(c, i)
			case !steady:
				c = p.sampled(c, i)
			default:
				c = f.apply(c, p.offsets[i])
			}
			c.Node, c.Target, c.Source, c.SourceTimes = p.partner[i], "", nil, nil
			if rest := poses.AtRest(p.own, c.Node, property); !isStill(&c) || differs(&c, &rest, n >= 0) || n >= 0 && property == anim.Rotation {
				channels = append(channels, c)
			}
		}
	}
	return channels
}

// differs reports whether a channel that stands still must be kept beside a node's own value. A
// bone that only rests keeps the length that it has here.
func differs(c, rest *anim.Channel, keyed bool) bool {
	if c.Property == anim.Rotation {
		return space.QuatOf(c.Value(0)).Angle(space.QuatOf(rest.Values)) > 1e-5
	}
	slack := 0.03
	if keyed {
		slack = 1e-4
	}
	return space.Distance(c.Value(0), rest.Values) > slack*space.Distance(rest.Values, []float32{0, 0, 0})+1e-7
}

// apply leaves the keys as they are where the two skeletons agree.
func (f *frame) apply(c anim.Channel, offset space.Quat) anim.Channel {
	const near = 1e-6
	if c.Property == anim.Rotation {
		if f.turn.Angle(space.NoRotation) > near || offset.Angle(space.NoRotation) > near {
			return poses.Turned(c, f.turn, offset)
		}
		return c
	}
	for row := range f.move {
		if space.Distance(f.move[row][:], space.Identity[row][:]) > near {
			return poses.Moved(c, &f.move)
		}
	}
	return c
}

// scaled returns a scale as the same change from the partner's own, along its axes.
func (p *pairing) scaled(c anim.Channel, i int) anim.Channel {
	var m space.Affine
	for axis := range 3 {
		var along space.Vec
		along[axis] = 1
		along = p.offsets[i].Rotate(along)
		for other, share := range along {
			m[axis][other] = share * share * p.to[p.partner[i]].Scale[axis] / cmp.Or(p.from[i].Scale[other], 1)
		}
	}
	return (&frame{move: m}).apply(c, space.NoRotation)
}

// sampled follows a node through the world, for when its frame changes.
func (p *pairing) sampled(c anim.Channel, i int) anim.Channel {
	chain := anim.Clip{}
	for _, other := range p.clip.Channels {
		for n := i; n != p.above[i] && poses.IsTransform(&other); n = p.from[n].Parent {
			if other.Node == n {
				chain.Channels = append(chain.Channels, other)
			}
		}
	}
	rig, cursor := skeleton.NewRig(p.from, p.clip, i), c.Cursor()
	return poses.Follow(c, chain.KeyTimes(), retime.DefaultTolerance/4, func(t float64, dst []float64) {
		rig.Pose(t)
		f := p.frameOf(i, rig)
		if cursor.At(t, dst); c.Property == anim.Rotation {
			*(*space.Quat)(dst) = f.turn.Mul(space.QuatOf(dst)).Mul(p.offsets[i])
		} else {
			*(*space.Vec)(dst) = f.move.Turn(space.Vec(dst)).Add(f.move.Column(3))
		}
	})
}
