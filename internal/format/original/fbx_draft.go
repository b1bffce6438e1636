package original

import (
	"errors"
	"slices"
	"strings"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/format/fbx/scene"
	"github.com/taper/taper/internal/maths/space"
)

var poseParts = map[anim.Property]scene.Part{anim.Translation: scene.Translation, anim.Rotation: scene.Rotation, anim.Scale: scene.Scaling}

// TakeOf returns the index of the take that a clip was first made from, or -1.
func (f *FBX) TakeOf(c *anim.Clip) int {
	if i, ok := c.Source.(ClipIndex); ok && i >= 0 && int(i) < len(f.Takes) {
		return int(i)
	}
	return -1
}

// takeBehind returns the index of the take that a channel was read from, or -1.
func (f *FBX) takeBehind(c *anim.Channel) int {
	if h, ok := c.Source.(FBXCurve); ok && h.File == f {
		return h.Take
	} else if h, ok := c.Source.(FBXPose); ok && h.File == f {
		return h.Take
	}
	return -1
}

// isAllOf reports whether a clip has no channel but those read from a take.
func (f *FBX) isAllOf(take int, c *anim.Clip) bool {
	return take >= 0 && !slices.ContainsFunc(c.Channels, func(c anim.Channel) bool { return c.Target != anim.OwnKeys && f.takeBehind(&c) != take })
}

// Draft returns a clip as a new take, and the channels for which the file has no property.
func (f *FBX) Draft(clip *anim.Clip) (d *scene.Draft, lost []*anim.Channel, err error) {
	if f.Curves == nil && len(f.Takes) > 0 {
		return nil, nil, errors.New("the file was read only to be converted, and cannot be written as FBX")
	}
	d = &scene.Draft{Name: clip.Name, Duration: clip.Duration()}
	draw := func(take int) {
		if take >= 0 && !slices.Contains(d.From, f.Takes[take]) {
			d.From = append(d.From, f.Takes[take])
		}
	}
	like := f.TakeOf(clip)
	if draw(like); like >= 0 {
		d.Like = f.Takes[like]
	}
	poses := f.findPosed(clip, d)
	var natives []*anim.Channel
	for i := range clip.Channels {
		c := &clip.Channels[i]
		draw(f.takeBehind(c))
		if _, placed := poseParts[c.Property]; c.Target == anim.OwnKeys || placed && c.Node >= 0 {
			continue
		}
		var curve scene.DraftCurve
		if h, ok := c.Source.(FBXCurve); ok && h.File == f {
			curve.Take, curve.Track, curve.Target = f.Takes[h.Take], h.track(), h.track().Target()
		} else if curve.Target, curve.Component = f.Labelled(strings.TrimPrefix(c.Target, CurveTarget)); curve.Target.Object == nil || c.Width != 1 {
			lost = append(lost, c)
			continue
		}
		if !d.Posed[f.Placed(curve.Target)] {
			d.Curves, natives = append(d.Curves, curve), append(natives, c)
		}
	}
	parallel.For(len(natives), 10*clip.Keys(), func(i int) { f.key(d, &d.Curves[i], natives[i]) })
	if like >= 0 && f.Curves[like] == nil { // its curves were left unread, to be scaled
		for i := range d.Like.Tracks {
			if track := &d.Like.Tracks[i]; !d.Posed[f.Placed(track.Target())] {
				d.Curves = append(d.Curves, scene.DraftCurve{Take: d.Like, Track: track, Scale: f.stretch(like, d.Duration)})
			}
		}
	}
	d.Curves = append(d.Curves, f.poseCurves(d, poses, clip.Keys())...)
	return d, lost, nil
}

// stretch returns the factor for the times of a take's own keys.
func (f *FBX) stretch(take int, duration float64) float64 {
	if duration > 0 && f.Takes[take].Duration() > 0 {
		return f.Scale(take, duration)
	}
	return 1
}

// key gives a curve the keys of a channel.
func (f *FBX) key(d *scene.Draft, curve *scene.DraftCurve, c *anim.Channel) {
	if curve.Track == nil {
		curve.Spline = scene.SplineOf(c, d.Duration, scene.Spline{{}}, d.Duration, 0)
		return
	}
	h := c.Source.(FBXCurve)
	if d.Like != nil && d.Like.Start == curve.Take.Start && f.isScaledCurve(h.Take, h.Track, c, f.Scale(h.Take, d.Duration)) {
		curve.Scale = f.stretch(h.Take, d.Duration)
	} else {
		curve.Spline = f.Spline(h.Take, h.Track, c, d.Duration)
	}
}

// findPosed marks the nodes whose curves no longer say how they move, and returns the clip's poses.
func (f *FBX) findPosed(clip *anim.Clip, d *scene.Draft) *scene.Poses {
	poses, scaled := scene.NewPoses(f.Scene, f.Carried), map[*scene.Node]bool{}
	d.Posed = map[*scene.Node]bool{}
	for i := range clip.Channels {
		c := &clip.Channels[i]
		if part, ok := poseParts[c.Property]; ok && c.Node >= 0 && c.Node < len(f.Nodes)+len(f.Carried) {
			if n := poses.Set(c.Node, part, c); f.takeBehind(c) < 0 {
				d.Posed[n], scaled[n] = true, scaled[n] || part == scene.Scaling
			}
		}
	}
	for _, n := range f.Nodes {
		if poses.Undoes(n, scaled) {
			d.Posed[n] = true
		}
	}
	if slices.ContainsFunc(clip.Channels, func(c anim.Channel) bool { return f.takeBehind(&c) >= 0 }) || d.Like != nil {
		return poses
	}
	// What other takes move is keyed at rest in an added one, or Blender would carry its last value over.
	for _, take := range f.Takes {
		for i := range take.Tracks {
			if n := f.Placed(take.Tracks[i].Target()); n != nil {
				d.Posed[n] = true
			}
		}
	}
	return poses
}

// poseCurves returns the nine curves of each posed node.
func (f *FBX) poseCurves(d *scene.Draft, poses *scene.Poses, keys int) []scene.DraftCurve {
	nodes := slices.DeleteFunc(slices.Clone(f.Nodes), func(n *scene.Node) bool { return !d.Posed[n] })
	var first map[*scene.Node]space.Vec
	if d.Like != nil {
		first = d.Like.FirstAngles()
	}
	curves := make([]scene.DraftCurve, 9*len(nodes))
	parallel.For(3*len(nodes), 50*keys, func(job int) {
		n, part := nodes[job/3], scene.Part(job%3)
		near, turned := first[n]
		if !turned {
			near = n.Rest[scene.Rotation]
		}
		for axis, s := range poses.Splines(n, part, d.Duration, near) {
			curves[3*job+axis] = scene.DraftCurve{Target: scene.Link{Object: n.Object, Property: scene.PartNames[part]}, Component: "XYZ"[axis : axis+1], Spline: s}
		}
	})
	return curves
}
