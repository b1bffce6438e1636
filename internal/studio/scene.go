package studio

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/analysis"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/format/gltf"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/motion/clips"
	"github.com/taper/taper/internal/motion/figure"
	"github.com/taper/taper/skeleton"
)

// mostPoseNumbers bounds what the page is sent and must hold.
const mostPoseNumbers = 6e6

// A film is a figure's poses at Count times, evenly spread from 0 to Duration. The
// page draws the moments between two by blending them.
type film struct {
	Count    int     `json:"count"`
	Duration float64 `json:"duration"`
	// Positions has x, y and z for each joint at each time, and Rotations a
	// quaternion for each lone one, as float32 in base64.
	Positions []byte `json:"positions"`
	Rotations []byte `json:"rotations"`
	// Reel has the model's poses, in the film of a preview.
	Reel *reel `json:"reel,omitempty"`
}

type joint struct {
	Name string `json:"name"`
	// Along is the value of --along that measures it.
	Along  string `json:"along"`
	Parent int    `json:"parent"`
	// Bone says that the link to the parent is drawn; Lone, that no bone meets the joint.
	Bone bool   `json:"bone"`
	Lone bool   `json:"lone"`
	Side string `json:"side"`
}

func (m *motionStudio) joints(fig figure.Figure) []joint {
	joints := make([]joint, len(fig))
	for i, j := range fig {
		name := m.doc.Nodes[j.Node].Name
		along := name
		if found, _, err := clips.FindNode(m.doc.Nodes, name); name == "" || err != nil || found != j.Node {
			along = strconv.Itoa(j.Node)
		}
		joints[i] = joint{cmp.Or(name, fmt.Sprint("node ", j.Node)), "node:" + along, j.Parent, j.Bone, !j.Bone && j.Leaf, j.Side.String()}
	}
	return joints
}

// jointOf returns the joint that is a node or that carries it, or -1.
func (m *motionStudio) jointOf(fig figure.Figure, node int) int {
	for nodes := fig.Nodes(); node >= 0; node = m.doc.Nodes[node].Parent {
		if joint := slices.Index(nodes, node); joint >= 0 {
			return joint
		}
	}
	return -1
}

// scene returns the source clip's figure and its poses.
func (m *motionStudio) scene(r request) (any, error) {
	if _, err := m.options(r); err != nil {
		return nil, err
	}
	clip := &m.doc.Clips[r.Clip]
	fig := figure.Of(m.doc, clip)
	body, space := fig.Measure(m.doc.Nodes, clip)
	joints, subject := m.joints(fig), "pose"
	if body == 0 {
		// Loose nodes make no pose, so the one that goes furthest is the first to watch.
		motion, err := analysis.Measure(m.doc, r.Clip, subject)
		if err != nil {
			return nil, err
		} else if furthest := m.jointOf(fig, motion.Node); furthest >= 0 {
			subject = joints[furthest].Along
		}
	}
	return map[string]any{"joints": joints, "subject": subject, "body": body, "low": space.Min, "high": space.Max, "film": m.figureFilm(fig, clip)}, nil
}

// film returns the poses of a retimed clip, of which the page shows the frames at some rate.
func (m *motionStudio) film(fig figure.Figure, clip *anim.Clip, fps float64) *film {
	f, framed := m.figureFilm(fig, clip), *clip
	framed.FPS = fps
	f.Reel = m.model().reel(&framed, 1)
	return f
}

// figureFilm samples each frame, or several times in each if the clip is short, so that
// slow motion still follows its arcs.
func (m *motionStudio) figureFilm(fig figure.Figure, clip *anim.Clip) *film {
	steps := max(1, timebase.FrameCount(clip.Duration(), cmp.Or(clip.FPS, timebase.DefaultRate))-1)
	steps = min(steps*math.Ceil(1000/steps), math.Ceil(mostPoseNumbers/float64(7*len(fig)+1)), 1e5)
	f := &film{Count: int(steps) + 1, Duration: clip.Duration()}
	var lone []int
	for i, j := range m.joints(fig) {
		if j.Lone {
			lone = append(lone, fig[i].Node)
		}
	}
	positions, rotations := make([]float32, 3*len(fig)*f.Count), make([]float32, 4*len(lone)*f.Count)
	parallel.Blocks(f.Count, 256, 20*len(positions), func(_, from, to int) {
		rig := skeleton.NewRig(m.doc.Nodes, clip, fig.Nodes()...)
		p, q := positions[3*len(fig)*from:][:0], rotations[4*len(lone)*from:][:0]
		for k := from; k < to; k++ {
			rig.Pose(f.Duration * float64(k) / steps)
			for _, j := range fig {
				at := rig.Position(j.Node)
				p = append(p, float32(at[0]), float32(at[1]), float32(at[2]))
			}
			for _, node := range lone {
				turn := rig.Rotation(node)
				q = append(q, float32(turn[0]), float32(turn[1]), float32(turn[2]), float32(turn[3]))
			}
		}
	})
	f.Positions, f.Rotations = gltf.FloatBytes(positions), gltf.FloatBytes(rotations)
	return f
}
