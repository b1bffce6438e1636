package studio

import (
	"cmp"
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/format/gltf"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/motion/figure"
	"github.com/taper/taper/internal/motion/surface"
	"github.com/taper/taper/skeleton"
)

// A reel is a model's poses at some times. A pose is a world matrix of twelve numbers
// for each of the model's places, and then its values.
type reel struct {
	Times []float64 `json:"times"`
	// Still is a whole pose. Samples has, for each time, the matrices of just some
	// Places and then some Values.
	Still   []byte `json:"still"`
	Samples []byte `json:"samples"`
	Places  []int  `json:"places"`
	Values  []int  `json:"values"`
	// Matrices is the count of all places.
	Matrices int `json:"matrices"`
}

// poses returns the model's in a source clip, and the room that it takes.
func (m *motionStudio) poses(r request) (any, error) {
	if _, err := m.options(r); err != nil {
		return nil, err
	}
	clip, model := &m.doc.Clips[r.Clip], m.model()
	return map[string]any{"reel": model.reel(clip, 1000), "room": model.room(clip)}, nil
}

// reel samples each frame of a clip, and more often to reach some count. It is nil if the model has nothing to pose.
func (m *model) reel(clip *anim.Clip, least float64) *reel {
	nodes := m.doc.Nodes
	if len(m.values) == 0 {
		return nil
	}
	r, rig := &reel{Matrices: len(m.nodes), Places: []int{}, Values: []int{}}, skeleton.NewRig(nodes, clip, m.nodes...)
	var still []float32
	for i, node := range m.nodes {
		if still = appendMatrix(still, rig.Matrix(node)); rig.Moves(node) {
			r.Places = append(r.Places, i)
		}
	}
	players, driven := surface.Players(clip, m.values)
	for i, play := range players {
		if still = append(still, float32(play(0))); driven[i] {
			r.Values = append(r.Values, i)
		}
	}
	width := 12*len(r.Places) + len(r.Values)
	most := max(2, math.Ceil(2*mostPoseNumbers/float64(width+20)))
	r.Times = sampleTimes(clip, min(least, most/5), most) // only the frames themselves may take all the room
	samples := make([]float32, width*len(r.Times))
	parallel.Blocks(len(r.Times), 256, 5*len(samples), func(_, from, to int) {
		rig := skeleton.NewRig(nodes, clip, m.nodes...)
		for k := from; k < to; k++ {
			rig.Pose(r.Times[k])
			for i, place := range r.Places {
				appendMatrix(samples[k*width+12*i:][:0], rig.Matrix(m.nodes[place]))
			}
		}
	})
	for i, value := range r.Values {
		for k, t := range r.Times {
			samples[k*width+12*len(r.Places)+i] = float32(players[value](t))
		}
	}
	r.Still, r.Samples = gltf.FloatBytes(still), gltf.FloatBytes(samples)
	return r
}

// sampleTimes returns even times and, if there is room, those of the keys and of just before
// each step, so that a blend of two samples keeps corners and jumps.
func sampleTimes(clip *anim.Clip, least, most float64) []float64 {
	duration, rate := clip.Duration(), cmp.Or(clip.FPS, timebase.DefaultRate)
	frames := max(1, timebase.FrameCount(duration, rate)-1)
	steps := min(frames*math.Ceil(least/frames), most)
	times := []float64{duration}
	for k := range int(steps) {
		times = append(times, min(float64(k)*frames/steps/rate, duration))
	}
	var keys []float64
	for i := range clip.Channels {
		c := &clip.Channels[i]
		for k := 1; k < len(c.Times) && c.Interpolation == anim.Step; k++ {
			if !slices.Equal(c.Value(k-1), c.Value(k)) {
				keys = append(keys, c.Times[k]-1e-9*duration, c.Times[k])
			}
		}
	}
	if own := clip.KeyTimes(); least > 1 && float64(len(own)) <= least {
		keys = append(keys, own...)
	}
	if slices.Sort(keys); float64(len(slices.Compact(slices.Clone(keys)))) <= most {
		times = append(times, keys...)
	}
	slices.Sort(times)
	return slices.Compact(times)
}

// A room is the box that something moves in, and the longest side of any one pose.
type room struct {
	Low  space.Vec `json:"low"`
	High space.Vec `json:"high"`
	Body float64   `json:"body"`
}

// room estimates the model's from a few poses, or is nil. Scenery counts unless it would dwarf what moves.
func (m *model) room(clip *anim.Clip) *room {
	rig := skeleton.NewRig(m.doc.Nodes, clip)
	moving := slices.DeleteFunc(slices.Clone(m.meshes), func(mesh surface.Mesh) bool {
		return len(mesh.Morphs) == 0 && !rig.Moves(mesh.Node) && !slices.ContainsFunc(mesh.Bones, func(b surface.Bone) bool { return rig.Moves(b.Node) })
	})
	all := roomOf(m.doc.Nodes, clip, m.meshes)
	if all == nil || len(moving) == len(m.meshes) {
		return all
	} else if some := roomOf(m.doc.Nodes, clip, moving); some != nil && 8*some.High.Sub(some.Low).Len() < all.High.Sub(all.Low).Len() {
		return some
	}
	return all
}

func roomOf(nodes []anim.Node, clip *anim.Clip, meshes []surface.Mesh) *room {
	vertices := 1
	for i := range meshes {
		vertices += meshes[i].Vertices()
	}
	poses, poser, body := min(max(2, 2_000_000/vertices), 24), surface.NewPoser(nodes, clip, meshes), 0.0
	var all figure.Box
	var points []space.Vec
	for k := range poses {
		var box figure.Box
		points = poser.Pose(clip.Duration()*float64(k)/float64(poses-1), points)
		for _, p := range points {
			box.Add(p)
		}
		all.Add(box.Min)
		all.Add(box.Max)
		body = max(body, box.Size())
	}
	if !(body > 0 && all.Size() < math.MaxFloat32) {
		return nil
	} else if all.Min[1] < 0 && all.Min[1] > -0.05*body && all.Max[1] > 0.2*body {
		all.Min[1] = 0 // feet dip through the floor that they stand on
	}
	return &room{all.Min, all.Max, body}
}
