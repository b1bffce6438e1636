package surface

import (
	"cmp"
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/moved"
	"github.com/taper/taper/skeleton"
)

// A Sample is a few points that stand for all that a clip moves: the vertices, the
// origins of nodes, and six points around each node that carries no vertices.
type Sample struct {
	// Meshes hold the points, for a Poser.
	Meshes []Mesh
	// Shares has the part of all points that each stands for. Those that stay still have the rest.
	Shares []float64
}

const (
	// sampleSize is roughly how many vertices are taken.
	sampleSize = 512
	// fewestPicks are taken of each group of vertices, however small its part.
	fewestPicks = 4
	// markerReach is how far the six points are from their node, as a share of the figure's size.
	markerReach = 0.02
)

// A group is vertices of a mesh that the same bone and the same morph move most.
type group struct {
	mesh     int
	vertices []int32
}

// NewSample returns that of a clip.
func NewSample(nodes []anim.Node, clip *anim.Clip, meshes []Mesh) *Sample {
	rig, channels := rigOf(nodes, clip, moved.Nodes(nodes, clip.Channels)), weightChannels(clip)
	rig.Pose(0)
	var groups []group
	all, moving, carries := 0, 0, make([]bool, len(nodes))
	for i := range meshes {
		m := &meshes[i]
		carries[m.Node] = carries[m.Node] || len(m.Bones) == 0
		for at, weight := range m.Weights {
			if weight > 0 {
				carries[m.Bones[m.Joints[at]].Node] = true
			}
		}
		all += m.Vertices()
		for _, vertices := range m.groups(rig, channels) {
			groups, moving = append(groups, group{i, vertices}), moving+len(vertices)
		}
	}
	s := &Sample{}
	var picked []int32
	for i, g := range groups {
		size := len(g.vertices)
		picks := min(size, max(fewestPicks, int(math.Ceil(sampleSize*float64(size)/float64(moving)))))
		for _, run := range split(nil, meshes[g.mesh].Positions, g.vertices, picks) {
			picked, s.Shares = append(picked, run[0]), append(s.Shares, float64(len(run)))
		}
		if i == len(groups)-1 || groups[i+1].mesh != g.mesh {
			s.Meshes, picked = append(s.Meshes, meshes[g.mesh].subset(picked)), picked[:0]
		}
	}
	r := float32(markerReach * figureSize(nodes, rig, s.Meshes))
	markers := []float32{0, 0, 0, r, 0, 0, -r, 0, 0, 0, r, 0, 0, -r, 0, 0, 0, r, 0, 0, -r}
	for node := range nodes {
		if nodes[node].Control {
			continue
		}
		points := len(markers) / 3
		if carries[node] {
			points = 1
		}
		if all += points; rig.Moves(node) {
			m := Mesh{Node: node, Positions: markers[:3*points]}
			s.Meshes, s.Shares = append(s.Meshes, m), append(s.Shares, slices.Repeat([]float64{1}, m.Vertices())...)
		}
	}
	for i := range s.Shares {
		s.Shares[i] /= float64(all)
	}
	return s
}

// figureSize returns the diagonal of the box around the nodes that move, or else
// around some meshes, or else 1.
func figureSize(nodes []anim.Node, rig *skeleton.Rig, meshes []Mesh) float64 {
	var origins []space.Vec
	for node := range nodes {
		if rig.Moves(node) && !nodes[node].Control {
			origins = append(origins, rig.Position(node))
		}
	}
	return cmp.Or(extent(origins).Len(), extent(NewPoser(nodes, nil, meshes).Pose(0, nil)).Len(), 1)
}

func extent(points []space.Vec) (size space.Vec) {
	for axis := 0; axis < 3 && len(points) > 0; axis++ {
		low, high := points[0][axis], points[0][axis]
		for _, p := range points {
			low, high = min(low, p[axis]), max(high, p[axis])
		}
		size[axis] = high - low
	}
	return size
}

// groups sorts the vertices that move by what moves them most.
func (m *Mesh) groups(rig *skeleton.Rig, channels []*anim.Channel) (groups [][]int32) {
	var driven [][]float32
	for k := range m.Morphs {
		if c, _, _ := m.Morphs[k].drivenIn(channels); c != nil {
			driven = append(driven, m.Morphs[k].Offsets)
		}
	}
	rigid := len(m.Bones) == 0 && rig.Moves(m.Node)
	if !rigid && len(m.Bones) == 0 && driven == nil {
		return nil
	}
	places, last, place := map[[2]int]int{}, [2]int{-1, -1}, 0
	for v := range m.Vertices() {
		movers, pull, reach := [2]int{-1, -1}, float32(0), 0.0
		if rigid {
			movers[0] = 0
		}
		for at := v * m.Influences; at < (v+1)*m.Influences; at++ {
			if m.Weights[at] > pull && rig.Moves(m.Bones[m.Joints[at]].Node) {
				movers[0], pull = int(m.Joints[at]), m.Weights[at]
			}
		}
		for k, offsets := range driven {
			if d := vertex(offsets, v); d.Dot(d) > reach {
				movers[1], reach = k, d.Dot(d)
			}
		}
		if movers == [2]int{-1, -1} {
			continue
		} else if movers != last {
			if _, known := places[movers]; !known {
				places[movers], groups = len(groups), append(groups, nil)
			}
			last, place = movers, places[movers]
		}
		groups[place] = append(groups[place], int32(v))
	}
	return groups
}

// split cuts vertices into at most some runs of neighbours, and appends those, each with
// the vertex first that is as far from their middle as most are: the middle itself would
// stand still when they turn about it.
func split(runs [][]int32, positions []float32, vertices []int32, count int) [][]int32 {
	var middle, spread space.Vec
	for _, v := range vertices {
		middle = middle.Add(vertex(positions, int(v)))
	}
	middle = middle.Scale(1 / float64(len(vertices)))
	for _, v := range vertices {
		d := vertex(positions, int(v)).Sub(middle)
		spread = spread.Add(space.Vec{d[0] * d[0], d[1] * d[1], d[2] * d[2]})
	}
	if count > 1 {
		axis, cut := slices.Index(spread[:], slices.Max(spread[:])), 0
		for i, v := range vertices {
			if float64(positions[3*int(v)+axis]) < middle[axis] {
				vertices[i], vertices[cut] = vertices[cut], v
				cut++
			}
		}
		if cut == 0 || cut == len(vertices) || count >= len(vertices) {
			cut = len(vertices) / 2
		}
		some := int(math.Round(float64(count) * float64(cut) / float64(len(vertices))))
		some = min(max(some, 1, count-len(vertices)+cut), count-1, cut)
		return split(split(runs, positions, vertices[:cut], some), positions, vertices[cut:], count-some)
	}
	usual, least := (spread[0]+spread[1]+spread[2])/float64(len(vertices)), math.Inf(1)
	for i, v := range vertices {
		d := vertex(positions, int(v)).Sub(middle)
		if off := math.Abs(d.Dot(d) - usual); off < least {
			least, vertices[0], vertices[i] = off, v, vertices[0]
		}
	}
	return append(runs, vertices)
}

// subset returns a mesh of only some vertices, and the bones that they follow.
func (m *Mesh) subset(vertices []int32) Mesh {
	part := Mesh{
		Node: m.Node, Positions: gather(m.Positions, 3, vertices), Morphs: slices.Clone(m.Morphs),
		Influences: m.Influences, Joints: gather(m.Joints, m.Influences, vertices), Weights: gather(m.Weights, m.Influences, vertices),
	}
	places := map[uint32]uint32{}
	for at, joint := range part.Joints {
		if _, known := places[joint]; !known {
			places[joint], part.Bones = uint32(len(part.Bones)), append(part.Bones, m.Bones[joint])
		}
		part.Joints[at] = places[joint]
	}
	for k := range part.Morphs {
		part.Morphs[k].Offsets = gather(m.Morphs[k].Offsets, 3, vertices)
	}
	return part
}

func gather[T any](list []T, width int, vertices []int32) (some []T) {
	for i := 0; i < len(vertices) && list != nil; i++ {
		some = append(some, list[int(vertices[i])*width:][:width]...)
	}
	return some
}

// Distance returns the mean distance between two poses of the sample, over all the points
// that it stands for. A step within noise, as a share of a point's distance from the origin, is none.
func (s *Sample) Distance(a, b []space.Vec, noise float64) (mean float64) {
	for i, share := range s.Shares {
		d := a[i].Sub(b[i])
		if step := d.Dot(d); !(step <= noise*noise*a[i].Dot(a[i])) {
			mean += share * math.Sqrt(step)
		}
	}
	return mean
}
