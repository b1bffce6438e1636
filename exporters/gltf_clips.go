package exporters

import (
	"fmt"
	"maps"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format/gltf"
	"github.com/taper/taper/internal/format/jsontree"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/motion/poses"
)

// splineTolerance is how closely linear keys follow a spline that a file may not hold.
const splineTolerance = 1e-4

// A clipWriter writes a document's clips into a copy of the file that it came from.
type clipWriter struct {
	*samplerWriter
	source *original.GLTF
	doc    *anim.Document
}

// patchGLTF returns the source file with the clips that changed written anew.
func (e *export) patchGLTF(source *original.GLTF) (*gltf.File, error) {
	doc := e.doc
	w := clipWriter{newSamplerWriter(source.Clone()), source, doc}
	old := source.List("animations")
	var animations []*jsontree.Value
	places, heirs, patched := slices.Repeat([]int{-1}, len(old)), make([]int, len(old)), make([]bool, len(old))
	for i := range doc.Clips {
		clip, origin, animation := &doc.Clips[i], -1, jsontree.NewObject()
		if index, ok := clip.Source.(original.ClipIndex); ok && index >= 0 && int(index) < len(old) {
			origin, animation = int(index), old[index].Clone()
		}
		if animation.Get("name").Text() != clip.Name {
			animation.Set("name", clip.Name)
		}
		if w.compress = e.compressionOf(i, 1); w.compress.all {
			w.shared = append(w.shared, animation)
		}
		if origin >= 0 && w.hasOwnTracks(clip, origin) {
			if patched[origin] = true; w.compress.all || !slices.EqualFunc(clip.Channels, source.Tracks[origin], untouched) {
				w.patchClip(animation, clip.Channels, source.Tracks[origin])
			}
		} else if written, err := w.rebuild(animation, i, origin); err != nil {
			return nil, fmt.Errorf("%s: %w", doc.ClipLabel(i), err)
		} else if !written {
			w.file.Warnings.Add(warning.LeftOut, "%s drives nothing, and glTF cannot hold such a clip; it is left out", doc.ClipLabel(i))
			continue
		}
		if origin >= 0 {
			if places[origin], heirs[origin] = len(animations), heirs[origin]+1; heirs[origin] > 1 {
				places[origin] = -1
			}
		}
		animations = append(animations, animation)
	}
	if len(old)+len(animations) > 0 {
		w.file.Root.SetItems("animations", animations)
	}
	label := func(i int) string { return fmt.Sprintf("clip %d (%q)", i, old[i].Get("name").Text()) }
	if err := w.file.Renumber(places, label); err != nil {
		return nil, err
	}
	if err := w.release(patched); err != nil {
		return nil, err
	}
	w.store()
	return w.file, nil
}

func drivesSame(a, b *anim.Channel) bool {
	return a.Node == b.Node && a.Property == b.Property && a.Target == b.Target && a.Width == b.Width
}

// hasOwnTracks reports whether a clip drives just what an animation did, in its order.
func (w clipWriter) hasOwnTracks(clip *anim.Clip, origin int) bool {
	return slices.EqualFunc(clip.Channels, w.source.Tracks[origin], func(c anim.Channel, t original.Track) bool {
		from, _ := c.Source.(*original.Track)
		return drivesSame(&c, &t.Channel) && (from == nil || from.Clip == origin) && !w.mixesTables(&c, &t)
	})
}

// mixesTables reports whether a channel may have been made of several, one of which
// has values that only index a table of its own.
func (w clipWriter) mixesTables(c *anim.Channel, t *original.Track) bool {
	if c.Property != anim.Discrete || untouched(*c, *t) || len(w.doc.Clips) >= len(w.source.Tracks) {
		return false
	}
	for i, tracks := range w.source.Tracks {
		kept := slices.ContainsFunc(w.doc.Clips, func(clip anim.Clip) bool { return clip.Source == original.ClipIndex(i) })
		if !kept && i != t.Clip && slices.ContainsFunc(tracks, func(u original.Track) bool {
			return drivesSame(c, &u.Channel) && !slices.Equal(u.Table, t.Table)
		}) {
			return true
		}
	}
	return false
}

// trackOf returns the track that a channel was read from or stands in for, or nil.
func (w clipWriter) trackOf(c *anim.Channel, origin int) *original.Track {
	if t, ok := c.Source.(*original.Track); ok && t.File == w.source.File && drivesSame(c, &t.Channel) {
		return t
	}
	for i := 0; origin >= 0 && i < len(w.source.Tracks[origin]); i++ {
		if t := &w.source.Tracks[origin][i]; drivesSame(c, &t.Channel) {
			return t
		}
	}
	return nil
}

// rebuild gives an animation a clip's channels, and reports whether any drives something.
func (w clipWriter) rebuild(animation *jsontree.Value, clip, origin int) (bool, error) {
	type entry struct {
		channel *anim.Channel
		track   *original.Track
	}
	var entries []entry
	var unfit []string
	for i := range w.doc.Clips[clip].Channels {
		c := &w.doc.Clips[clip].Channels[i]
		switch t := w.trackOf(c, origin); {
		case t != nil && w.mixesTables(c, t):
			return false, fmt.Errorf("%s has whole numbers above 16,777,215, which cannot be carried from one clip into another", w.doc.ChannelLabel(c))
		case t != nil || w.fits(c):
			entries = append(entries, entry{c, t})
		case !w.rests(c):
			unfit = append(unfit, w.doc.ChannelLabel(c))
		}
	}
	if unfit != nil {
		w.file.Warnings.Add(warning.LeftOut, "%s: these do not fit the file's meshes or the rules of its format, and are left out: %s", w.doc.ClipLabel(clip), some(unfit))
	}
	if !slices.ContainsFunc(entries, func(e entry) bool { return e.track == nil || e.track.Link >= 0 }) {
		return false, nil
	}
	animation.Delete("channels", "samplers")
	for _, e := range entries {
		if e.track == nil {
			w.unpackMatrix(e.channel.Node)
			w.addChannel(animation, w.playable(e.channel))
			continue
		}
		from := w.source.List("animations")[e.track.Clip]
		sampler := from.Get("samplers").At(e.track.Sampler).Clone()
		w.patchSampler(sampler, w.playable(e.channel), e.track)
		if index := animation.Append("samplers", sampler); e.track.Link >= 0 {
			animation.Append("channels", from.Get("channels").At(e.track.Link).Clone().Set("sampler", index))
		}
	}
	return true, nil
}

// fits reports whether the file can take a channel that it never had. In a VRMA, no
// bone is scaled and only the hips are moved.
func (w clipWriter) fits(c *anim.Channel) bool {
	if c.Node < 0 || c.Node >= len(w.file.List("nodes")) {
		return false
	} else if c.Property == anim.Weights {
		return c.Width == w.file.MorphTargets(c.Node)
	}
	for _, bone := range w.file.Root.Get("extensions", "VRMC_vrm_animation", "humanoid", "humanBones").Members() {
		if bone.Int("node", -1) == c.Node {
			return c.Property == anim.Rotation || c.Property == anim.Translation && bone.Name() == "hips"
		}
	}
	return poses.IsTransform(c)
}

// rests reports whether a channel only holds a node where it is anyway.
func (w clipWriter) rests(c *anim.Channel) bool {
	return poses.IsTransform(c) && staysAtRest(w.doc.Nodes, c, nil)
}

// playable returns a channel with no spline, if the file's players have none.
func (w clipWriter) playable(c *anim.Channel) *anim.Channel {
	if c.Interpolation != anim.Cubic || len(c.Times) > 1 && !w.file.IsVRMA() {
		return c
	}
	cursor := c.Cursor()
	linear := poses.Follow(*c, c.Times, splineTolerance, func(t float64, dst []float64) { cursor.At(t, dst) })
	return &linear
}

// unpackMatrix gives a node the translation, rotation and scale that an animated one must have.
func (w clipWriter) unpackMatrix(node int) {
	if entry := w.file.List("nodes")[node]; entry.Get("matrix") != nil {
		entry.Delete("matrix")
		setTransform(entry, &w.doc.Nodes[node])
	}
}

// release lets go of the accessors of the animations that were dropped or rebuilt, and
// moves what shared a compressed stream with any that was let go.
func (w clipWriter) release(patched []bool) error {
	for i, tracks := range w.source.Tracks {
		for n := 0; n < len(tracks) && !patched[i]; n++ {
			w.released = append(w.released, tracks[n].Input.Index, tracks[n].Output.Index)
		}
	}
	copies, err := w.file.Stranded(w.released)
	arrays := map[int]int{}
	for _, index := range slices.Sorted(maps.Keys(copies)) {
		arrays[index] = w.add(copies[index])
	}
	for _, animation := range w.file.List("animations") {
		for _, sampler := range animation.Get("samplers").Items() {
			for _, name := range []string{"input", "output"} {
				if array, moves := arrays[sampler.Int(name, -1)]; moves {
					w.hold(sampler, name, array, sampler.Int(name, -1))
				}
			}
		}
	}
	return err
}
