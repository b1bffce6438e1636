package surface

import (
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/skeleton"
)

// A Poser places the vertices of some meshes by one clip. It is not safe for
// concurrent use; make one for each goroutine.
type Poser struct {
	meshes  []Mesh
	rig     *skeleton.Rig
	dials   []*dial
	drivers [][]driver // of each morph of each mesh
	bones   []space.Affine
}

// A dial is a channel that drives morphs, and its value.
type dial struct {
	cursor anim.Cursor
	value  []float64
}

// A driver is where a morph's weight is read. Its value is nil if it is at rest.
type driver struct {
	value *float64
	gain  float64
}

// NewPoser returns a poser of a document's meshes. A nil clip moves nothing.
func NewPoser(nodes []anim.Node, clip *anim.Clip, meshes []Mesh) *Poser {
	var posed []int
	for i := range meshes {
		posed = append(posed, meshes[i].Node)
		for _, bone := range meshes[i].Bones {
			posed = append(posed, bone.Node)
		}
	}
	p := &Poser{meshes: meshes, rig: rigOf(nodes, clip, posed), drivers: make([][]driver, len(meshes))}
	channels, dials := weightChannels(clip), map[*anim.Channel]*dial{}
	for i := range meshes {
		p.drivers[i] = make([]driver, len(meshes[i].Morphs))
		for k := range meshes[i].Morphs {
			c, component, gain := meshes[i].Morphs[k].drivenIn(channels)
			if c == nil {
				continue
			} else if dials[c] == nil {
				dials[c] = &dial{c.Cursor(), make([]float64, c.Width)}
				p.dials = append(p.dials, dials[c])
			}
			p.drivers[i][k] = driver{&dials[c].value[component], gain}
		}
	}
	return p
}

// rigOf returns a rig of just some nodes, which may be none.
func rigOf(nodes []anim.Node, clip *anim.Clip, some []int) *skeleton.Rig {
	slices.Sort(some)
	return skeleton.NewRig(nodes, clip, append(slices.Compact(some), -1)...)
}

// weightChannels returns those that may drive a morph.
func weightChannels(clip *anim.Clip) (channels []*anim.Channel) {
	for i := 0; clip != nil && i < len(clip.Channels); i++ {
		if c := &clip.Channels[i]; c.Node < 0 || c.Property == anim.Weights {
			channels = append(channels, c)
		}
	}
	return channels
}

// drivenIn returns the last of some channels that drives a morph with offsets, or nil.
func (m *Morph) drivenIn(channels []*anim.Channel) (c *anim.Channel, component int, gain float64) {
	for i := len(channels) - 1; i >= 0 && m.Offsets != nil && m.DrivenBy != nil; i-- {
		if component, gain = m.DrivenBy(channels[i]); component >= 0 {
			return channels[i], component, gain
		}
	}
	return nil, -1, 0
}

// Pose returns where every vertex is in the world at a time, mesh after mesh, after
// morphing and skinning. It reuses the room of dst, which may be nil.
func (p *Poser) Pose(t float64, dst []space.Vec) []space.Vec {
	p.rig.Pose(t)
	for _, d := range p.dials {
		d.cursor.At(t, d.value)
	}
	dst = dst[:0]
	for i := range p.meshes {
		m, first := &p.meshes[i], len(dst)
		for v := range m.Vertices() {
			dst = append(dst, vertex(m.Positions, v))
		}
		for k, d := range p.drivers[i] {
			m.Morphs[k].add(d, dst[first:])
		}
		p.place(m, dst[first:])
	}
	return dst
}

func vertex(numbers []float32, v int) space.Vec {
	return space.Vec{float64(numbers[3*v]), float64(numbers[3*v+1]), float64(numbers[3*v+2])}
}

func (m *Morph) add(d driver, points []space.Vec) {
	weight := m.Rest
	if d.value != nil {
		weight = *d.value * d.gain
	}
	if weight = m.Weight(weight); weight != 0 && m.Offsets != nil {
		for v := range points {
			points[v] = points[v].Add(vertex(m.Offsets, v).Scale(weight))
		}
	}
}

func (p *Poser) place(m *Mesh, points []space.Vec) {
	if len(m.Bones) == 0 {
		world := space.Affine(p.rig.Matrix(m.Node))
		for v := range points {
			points[v][0], points[v][1], points[v][2] = apply(&world, &points[v])
		}
		return
	}
	p.bones = p.bones[:0]
	for i := range m.Bones {
		world := space.Affine(p.rig.Matrix(m.Bones[i].Node))
		p.bones = append(p.bones, m.Bones[i].Bind)
		p.bones[i].SetProduct(&world, &p.bones[i])
	}
	for v := range points {
		var x, y, z, sum float64
		for at := v * m.Influences; at < (v+1)*m.Influences; at++ {
			if weight := float64(m.Weights[at]); weight != 0 {
				a, b, c := apply(&p.bones[m.Joints[at]], &points[v])
				x, y, z, sum = x+weight*a, y+weight*b, z+weight*c, sum+weight
			}
		}
		// The weights are rounded, which would show far from the origin.
		points[v] = space.Vec{x, y, z}.Scale(1 / sum)
	}
}

func apply(m *space.Affine, v *space.Vec) (x, y, z float64) {
	return m[0][0]*v[0] + m[0][1]*v[1] + m[0][2]*v[2] + m[0][3],
		m[1][0]*v[0] + m[1][1]*v[1] + m[1][2]*v[2] + m[1][3],
		m[2][0]*v[0] + m[2][1]*v[1] + m[2][2]*v[2] + m[2][3]
}
