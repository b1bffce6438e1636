package bound

import (
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/motion/poses"
	"github.com/taper/taper/internal/motion/surface"
)

// A morphing is how channels morph one mesh.
type morphing []pull

// A pull is one number of a channel at work on one morph.
type pull struct {
	morph, channel, component int
	gain                      float64
	// lever is the most that a unit of it moves a vertex in the world.
	lever float64
}

// Morphs reports whether a channel moves points by morphing.
func (f *Figure) Morphs(channel int) bool { return f.morphing[channel] }

func (f *Figure) findMorphs(meshes []surface.Mesh) {
	var others []int
	for i := range f.clip.Channels {
		if !poses.IsTransform(&f.clip.Channels[i]) {
			others = append(others, i)
		}
	}
	f.morphs, f.morphing = make([]morphing, len(meshes)), make([]bool, len(f.clip.Channels))
	for m := range meshes {
		for k, morph := range meshes[m].Morphs {
			for _, i := range others {
				if morph.Offsets == nil || morph.DrivenBy == nil {
					break
				} else if component, gain := morph.DrivenBy(&f.clip.Channels[i]); component >= 0 {
					f.morphs[m] = append(f.morphs[m], pull{morph: k, channel: i, component: component, gain: math.Abs(gain)})
					f.morphing[i] = true
				}
			}
		}
	}
}

// swell returns the farthest that morphs take each vertex of a mesh, or nil.
func (f *Figure) swell(mesh *surface.Mesh, index int) (radii []float64) {
	for k, morph := range mesh.Morphs {
		weight := math.Abs(morph.Rest)
		for _, p := range f.morphs[index] {
			if p.morph == k {
				weight = max(weight, p.gain*largest(&f.clip.Channels[p.channel], func(v []float32) float64 { return math.Abs(float64(v[p.component])) }))
			}
		}
		if weight = heaviest(&morph, weight); weight == 0 || morph.Offsets == nil {
			continue
		} else if radii == nil {
			radii = make([]float64, len(mesh.Positions)/3)
		}
		for v := range radii {
			radii[v] += weight * vertex(morph.Offsets, v).Len()
		}
	}
	return radii
}

// heaviest returns at least the largest true weight of a morph that is driven up to some size.
func heaviest(m *surface.Morph, driven float64) float64 {
	most := max(math.Abs(m.Weight(driven)), math.Abs(m.Weight(-driven)))
	for _, corner := range m.Through {
		most = max(most, math.Abs(corner[1]))
	}
	return most
}

// steepest returns the most that a morph's true weight changes for each unit that it is driven.
func steepest(m *surface.Morph) (slope float64) {
	if m.Through == nil {
		return 1
	}
	for k, b := range m.Through[1:] {
		slope = max(slope, math.Abs((b[1]-m.Through[k][1])/(b[0]-m.Through[k][0])))
	}
	return slope
}

// scaleMorphs finds the levers of the pulls, and from them those of their channels.
func (f *Figure) scaleMorphs(meshes []surface.Mesh, sizes []float64) {
	for m, pulls := range f.morphs {
		mesh, size := &meshes[m], 0.0
		if mesh.Bones == nil {
			size = sizes[mesh.Node]
		}
		for _, bone := range mesh.Bones {
			size = max(size, sizes[bone.Node]*stretchOf(bone.Bind))
		}
		squares := map[int]float64{}
		for i := range pulls {
			p, morph := &pulls[i], &mesh.Morphs[pulls[i].morph]
			gain := p.gain * steepest(morph) * size
			for v := range len(morph.Offsets) / 3 {
				p.lever = max(p.lever, gain*vertex(morph.Offsets, v).Len())
			}
			squares[p.channel] += p.lever * p.lever
		}
		for channel, square := range squares {
			f.levers[channel], f.crowds[channel] = max(f.levers[channel], math.Sqrt(square)), max(f.crowds[channel], len(squares))
		}
	}
}

// MorphError returns at least the farthest that morphs alone put a vertex from its place.
func (f *Figure) MorphError(c *Comparison) (worst float64) {
	for _, pulls := range f.morphs {
		if pulls == nil {
			continue
		}
		var channels []int
		for _, p := range pulls {
			channels = append(channels, p.channel)
		}
		slices.Sort(channels)
		channels = slices.Compact(channels)
		type played struct {
			result, source anim.Cursor
			got, want      []float64
		}
		players := map[int]*played{}
		for _, i := range channels {
			if w := c.Source[i].Width; c.Source[i].Interpolation != anim.Step {
				players[i] = &played{c.Result[i].Cursor(), c.Source[i].Cursor(), make([]float64, w), make([]float64, w)}
			}
		}
		keys, pieces := c.cells(channels)
		worst = max(worst, c.peak(keys, pieces, false, func(times, shown, errors []float64) {
			for n, t := range times {
				for _, p := range players {
					p.result.At(t, p.got)
					p.source.At(shown[n], p.want)
				}
				sum := 0.0
				for _, pull := range pulls {
					if p := players[pull.channel]; p != nil {
						sum += pull.lever * math.Abs(p.got[pull.component]-p.want[pull.component])
					}
				}
				errors[n] = max(errors[n], sum)
			}
		}))
	}
	return worst
}
