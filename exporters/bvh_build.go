package exporters

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/limits"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format/bvh"
	"github.com/taper/taper/internal/format/number"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/motion/figure"
	"github.com/taper/taper/skeleton"
)

// commonRoot names the parent that is put above several roots.
const commonRoot = "Root"

// newChannels are a new joint's channels. ZXY is the order of Biovision's own
// files, and the one that readers expect most.
var (
	newOrder    = skeleton.Order{2, 0, 1}
	newChannels = []bvh.Channel{
		{Kind: bvh.Position, Axis: 0}, {Kind: bvh.Position, Axis: 1}, {Kind: bvh.Position, Axis: 2},
		{Kind: bvh.Rotation, Axis: 2}, {Kind: bvh.Rotation, Axis: 0}, {Kind: bvh.Rotation, Axis: 1},
	}
)

// buildBVH writes a new hierarchy for one clip.
func (e *export) buildBVH() error {
	doc, takes, err := e.convert()
	if err != nil {
		return err
	}
	t := &takes[0]
	fig := figure.Of(doc, &t.Clip)
	if len(fig) == 0 {
		return errors.New("the input has no nodes to make a skeleton of")
	}
	if err := limits.CheckNumbers(6 * float64(len(fig)) * float64(len(t.frames))); err != nil {
		return err
	}
	const perJoint = 32 + 24 // a turn and a position
	if err := limits.CheckMemory(perJoint * float64(len(fig)) * float64(len(t.frames))); err != nil {
		return tooManyFrames(len(t.frames), err)
	}
	e.warnOfScale(doc.Nodes, fig, &t.Clip)
	body, space := fig.Measure(doc.Nodes, &t.Clip)
	size := cmp.Or(body, space.Size())
	decimals := lengthDecimals(size)
	tracks := trackJoints(doc.Nodes, fig, t, 1e-6*size)
	e.warnOfSlides(doc.Nodes, fig, tracks)
	joints, columns := layOutBVH(doc.Nodes, fig, tracks)
	for i := range joints {
		for axis, x := range joints[i].Offset {
			joints[i].Offset[axis] = math.Round(x*math.Pow10(decimals)) / math.Pow10(decimals)
		}
	}

	rows, err := inBlocks(len(t.frames), 3*len(columns), func(out []byte, from, to int) []byte {
		for frame := from; frame < to; frame++ {
			for _, c := range columns {
				places := decimals
				if c.angles {
					places = angleDecimals
				}
				for _, x := range c.values(frame) {
					out = append(number.AppendFixed(out, x, places), ' ')
				}
			}
			out[len(out)-1] = '\n'
		}
		return out
	})
	e.content = append(files.Content{bvh.Header(joints, len(t.frames), cmp.Or(t.FPS, timebase.DefaultRate))}, rows...)
	return err
}

// A triple is three columns of the motion, with a value for each frame.
type triple struct {
	values func(frame int) space.Vec
	angles bool
}

// layOutBVH gives a joint position channels only if it is the root or strays
// from its offset, since some readers mind them nowhere else. Its OFFSET is then
// zero, because three.js adds that to the channels, and Blender and assimp do not.
func layOutBVH(nodes []anim.Node, fig figure.Figure, tracks []jointTrack) (joints []bvh.Joint, columns []triple) {
	top := -1
	if slices.ContainsFunc(fig[1:], func(j figure.Joint) bool { return j.Parent < 0 }) {
		still := func(int) space.Vec { return space.Vec{} }
		top, joints, columns = 0, []bvh.Joint{{Name: commonRoot, Parent: -1, Channels: newChannels}}, []triple{{values: still}, {values: still}}
	}
	// A figure with End Sites of its own gets no others, so that a BVH comes back as it was.
	hasEnds := slices.ContainsFunc(fig, func(j figure.Joint) bool { return j.End })
	place := make([]int, len(fig))
	for i, j := range fig {
		track := &tracks[i]
		joint := bvh.Joint{Name: bvhName(nodeName(nodes, j.Node)), Parent: top, Offset: track.offset, Channels: newChannels[3:]}
		if j.Parent >= 0 {
			joint.Parent = place[j.Parent]
		}
		switch strays := track.positions != nil; {
		case j.End && !strays:
			joint.Name, joint.EndSite, joint.Channels = "", true, nil
		case joint.Parent < 0 || strays:
			joint.Offset, joint.Channels, columns = space.Vec{}, newChannels, append(columns, triple{values: track.position})
			fallthrough
		default:
			columns = append(columns, triple{track.angles, true})
		}
		place[i], joints = len(joints), append(joints, joint)
		if j.Leaf && !joint.EndSite && (j.End || !hasEnds) {
			tip := bvh.Joint{Parent: place[i], EndSite: true}
			if j.Bone {
				tip.Offset = track.offset.Scale(0.5)
			}
			joints = append(joints, tip)
		}
	}
	nameApart(joints, top)
	return joints, columns
}

// bvhName replaces what would end a name, or start a comment, for some reader.
func bvhName(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || unicode.IsControl(r) || strings.ContainsRune("{}#", r) {
			return '_'
		}
		return r
	}, name)
}

// nameApart makes the names distinct. An added root, at top, gives way to the rest.
func nameApart(joints []bvh.Joint, top int) {
	var named []*bvh.Joint
	var names []string
	for n := range joints {
		if j := &joints[(n+top+1)%len(joints)]; !j.EndSite {
			named, names = append(named, j), append(names, j.Name)
		}
	}
	for i, name := range distinct(names) {
		named[i].Name = name
	}
}

// warnOfSlides names the bones whose rest length gives way to position channels.
func (e *export) warnOfSlides(nodes []anim.Node, fig figure.Figure, tracks []jointTrack) {
	var names []string
	for i, j := range fig {
		if j.Bone && tracks[i].positions != nil && tracks[i].offset != (space.Vec{}) {
			names = append(names, strconv.Quote(nodeName(nodes, j.Node)))
		}
	}
	if names != nil {
		e.warnings.Add(warning.LeftOut, "BVH players agree on a sliding joint only if its OFFSET is zero, so the rest pose has no bone length for %s; every frame is right", some(names))
	}
}

// warnOfScale names the scales that reach a figure and that offsets cannot hold.
func (e *export) warnOfScale(nodes []anim.Node, fig figure.Figure, clip *anim.Clip) {
	const slack = 1e-3
	differ := func(a, b float64) bool { return math.Abs(a-b) > slack*max(math.Abs(a), math.Abs(b)) }
	channels := map[int]*anim.Channel{}
	for i := range clip.Channels {
		if c := &clip.Channels[i]; c.Property == anim.Scale {
			channels[c.Node] = c
		}
	}
	var animated, uneven []string
	seen := make([]bool, len(nodes))
	for _, j := range fig {
		for n := j.Node; n >= 0 && !seen[n]; n = nodes[n].Parent {
			seen[n] = true
			s, changes := nodes[n].Scale, false
			if c := channels[n]; c != nil {
				for k, v := range c.Values {
					changes = changes || differ(float64(v), s[k%3])
				}
			}
			if name := strconv.Quote(nodeName(nodes, n)); changes {
				animated = append(animated, name)
			} else if differ(s[0], s[1]) || differ(s[0], s[2]) {
				uneven = append(uneven, name)
			}
		}
	}
	if animated != nil {
		e.warnings.Add(warning.LeftOut, "BVH cannot hold the animated scale of %s; joints keep their world positions, but nothing grows or shrinks", some(animated))
	}
	if uneven != nil {
		e.warnings.Add(warning.LeftOut, "BVH cannot hold the non-uniform scale of %s; joints keep their world positions, but nothing is stretched or mirrored", some(uneven))
	}
}
