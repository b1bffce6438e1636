package importers

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/limits"
	"github.com/taper/taper/internal/format/gltf"
	"github.com/taper/taper/internal/format/jsontree"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/maths/timebase"
)

// An animationReader reads each accessor once, however many samplers share it.
type animationReader struct {
	file   *gltf.File
	doc    *anim.Document
	times  map[int]keyTimes
	values map[int][]float32
	pool   timebase.Pool
}

type keyTimes struct {
	times []float64
	sound bool
}

// readAnimations adds the clips to a document. It describes them all before it
// reads any, so that nothing is allocated for a file past the limits.
func readAnimations(f *gltf.File, doc *anim.Document) ([][]original.Track, error) {
	r := animationReader{file: f, doc: doc, times: map[int]keyTimes{}, values: map[int][]float32{}}
	animations := f.List("animations")
	all, numbers := make([][]original.Track, len(animations)), 0.0
	var accessors []gltf.Accessor
	doc.Clips = make([]anim.Clip, len(animations))
	for i, animation := range animations {
		doc.Clips[i].Name, doc.Clips[i].NoSplines = animation.Get("name").Text(), f.IsVRMA()
		var err error
		if all[i], err = r.describeClip(animation); err != nil {
			return nil, fmt.Errorf("%s, %w", doc.ClipLabel(i), err)
		}
		accessors = slices.Grow(accessors, 2*len(all[i]))
		for _, t := range all[i] {
			numbers += float64(t.Input.Count) + float64(t.Output.Count)*float64(t.Output.Width)
			accessors = append(accessors, t.Input, t.Output)
		}
	}
	if err := limits.CheckNumbers(max(numbers, f.Unpacked(accessors))); err != nil {
		return nil, fmt.Errorf("the animation %w", err)
	}
	for i, tracks := range all {
		if err := r.readClip(&doc.Clips[i], tracks); err != nil {
			return nil, fmt.Errorf("%s, %w", doc.ClipLabel(i), err)
		}
		for n := range tracks {
			tracks[n].File, tracks[n].Clip, doc.Clips[i].Channels[n].Source = f, i, &tracks[n]
		}
	}
	return all, nil
}

func (r *animationReader) describeClip(animation *jsontree.Value) (tracks []original.Track, err error) {
	samplers := animation.Get("samplers").Items()
	used := make([]bool, len(samplers))
	tracks = make([]original.Track, 0, len(samplers))
	for link, entry := range animation.Get("channels").Items() {
		t := original.Track{Link: link, Sampler: entry.Int("sampler", -1)}
		if t.Channel, err = r.describeTarget(entry.Get("target")); err != nil {
			return nil, fmt.Errorf("channel %d: %w", link, err)
		}
		if t.Sampler < 0 || t.Sampler >= len(samplers) {
			return nil, r.blame(&t, errors.New("its sampler does not exist"))
		}
		tracks, used[t.Sampler] = append(tracks, t), true
	}
	for i := range samplers {
		if !used[i] {
			c := anim.Channel{Node: -1, Property: anim.Other, Target: original.UnusedTarget + strconv.Itoa(i)}
			tracks = append(tracks, original.Track{Channel: c, Link: -1, Sampler: i})
		}
	}
	for i := range tracks {
		if err := r.describeSampler(&tracks[i], samplers[tracks[i].Sampler]); err != nil {
			return nil, r.blame(&tracks[i], err)
		}
	}
	return tracks, nil
}

func (r *animationReader) blame(t *original.Track, err error) error {
	if t.Link < 0 {
		return fmt.Errorf("%s: %w", t.Channel.Target, err)
	}
	return fmt.Errorf("channel %d (%s): %w", t.Link, r.doc.ChannelLabel(&t.Channel), err)
}

var nodeProperties = []anim.Property{anim.Translation, anim.Rotation, anim.Scale, anim.Weights}

func (r *animationReader) describeTarget(target *jsontree.Value) (anim.Channel, error) {
	c := anim.Channel{Node: target.Int("node", -1), Property: anim.Property(target.Get("path").Text())}
	if c.Property == "pointer" {
		c.Node, c.Target = -1, target.Get("extensions", "KHR_animation_pointer", "pointer").Text()
		if parts := strings.Split(c.Target, "/"); len(parts) == 4 && parts[1] == "nodes" {
			// A pointer that does not resolve drives nothing, and is still retimed.
			if node, err := strconv.Atoi(parts[2]); err == nil && node >= 0 && node < len(r.doc.Nodes) {
				c.Node = node
			}
			c.Property = anim.Property(parts[3])
		}
	}
	if c.Node < -1 || c.Node >= len(r.doc.Nodes) {
		return c, fmt.Errorf("its node, %s, does not exist", target.Get("node").Raw())
	}
	if known := slices.Contains(nodeProperties, c.Property); !known || c.Node < 0 {
		if c.Target = cmp.Or(c.Target, string(c.Property), "no target"); !known {
			c.Node, c.Property, c.Range = -1, anim.Other, pointerRange(c.Target)
		}
	}
	return c, nil
}

// switches are the last words of pointers to booleans.
var switches = []string{"visible", "selectable", "hoverable", "doubleSided"}

// widestUnstored is the most numbers in a key that nothing in the file accounts
// for. Without it, a few bytes could ask for gigabytes of zeros.
const widestUnstored = 1024

func (r *animationReader) describeSampler(t *original.Track, sampler *jsontree.Value) (err error) {
	if t.Input, err = r.file.Accessor(sampler.Int("input", -1)); err != nil {
		return fmt.Errorf("key times: %w", err)
	}
	if t.Output, err = r.file.Accessor(sampler.Int("output", -1)); err != nil {
		return fmt.Errorf("values: %w", err)
	}
	c := &t.Channel
	c.Interpolation = anim.Interpolation(strings.ToUpper(cmp.Or(sampler.Get("interpolation").Text(), "LINEAR")))
	parts := map[anim.Interpolation]int{anim.Linear: 1, anim.Step: 1, anim.Cubic: 3}[c.Interpolation]
	whole := t.Output.Component != gltf.Float && !t.Output.Normalized
	want := map[anim.Property]string{anim.Translation: "VEC3", anim.Rotation: "VEC4", anim.Scale: "VEC3"}[c.Property]
	switch each := t.Output.Count / max(1, parts) / t.Input.Count; {
	case parts == 0:
		return fmt.Errorf("its interpolation, %s, is not LINEAR, STEP or CUBICSPLINE", sampler.Get("interpolation").Raw())
	case t.Input.Width != 1:
		return fmt.Errorf("its key times (accessor %d) are %s, not SCALAR", t.Input.Index, t.Input.Type)
	case t.Input.Count > t.Input.Stored()+1:
		return fmt.Errorf("its key times (accessor %d) have no data", t.Input.Index)
	case want != "" && t.Output.Type != want:
		return fmt.Errorf("its values (accessor %d) are %s, not %s", t.Output.Index, t.Output.Type, want)
	case each*parts*t.Input.Count != t.Output.Count || each != 1 && t.Output.Width != 1 || !r.fitsMesh(c, each*t.Output.Width):
		return fmt.Errorf("it has %d key times but %d values, which do not pair up for %s; export it again", t.Input.Count, t.Output.Count, c.Interpolation)
	case each > max(t.Output.Stored(), r.file.MorphTargets(c.Node), widestUnstored):
		return fmt.Errorf("its values (accessor %d) claim %d numbers a key, but have no data and no mesh with that many morph targets", t.Output.Index, each)
	default:
		c.Width = each * t.Output.Width
	}
	isSwitch := slices.Contains(switches, path.Base(c.Target)) && parts == 1
	if c.Property == anim.Other && t.Output.Width == 1 && (isSwitch || whole && c.Interpolation == anim.Step) {
		c.Property, c.Interpolation = anim.Discrete, anim.Step
	}
	return nil
}

// fitsMesh reports whether a value has a weight for each of its mesh's targets.
func (r *animationReader) fitsMesh(c *anim.Channel, width int) bool {
	targets := r.file.MorphTargets(c.Node)
	return c.Property != anim.Weights || targets == 0 || targets == width
}

func (r *animationReader) readClip(clip *anim.Clip, tracks []original.Track) error {
	for i := range tracks {
		if err := r.readTrack(&tracks[i]); err != nil {
			return r.blame(&tracks[i], err)
		}
	}
	if err := r.repair(clip, tracks); err != nil {
		return err
	}
	var lists [][]float64
	clip.Channels = make([]anim.Channel, len(tracks))
	for i := range tracks {
		c := &tracks[i].Channel
		c.Times = r.pool.Share(c.Times)
		if clip.Channels[i] = *c; i == 0 || !timebase.Same(c.Times, lists[len(lists)-1]) {
			lists = append(lists, c.Times)
		}
	}
	clip.FPS = timebase.DetectRate(lists)
	return nil
}

func (r *animationReader) readTrack(t *original.Track) (err error) {
	keys, ok := r.times[t.Input.Index]
	if !ok {
		if keys, err = r.readTimes(t.Input); err != nil {
			return fmt.Errorf("key times: %w", err)
		}
		r.times[t.Input.Index] = keys
	}
	c := &t.Channel
	if c.Values, ok = r.values[t.Output.Index]; !ok {
		if c.Values, err = r.file.Floats(t.Output); err != nil {
			return fmt.Errorf("values: %w", err)
		}
		r.values[t.Output.Index] = c.Values
	}
	c.Times, t.InputSound, t.OutputSound = keys.times, keys.sound, r.file.FitForAnimation(t.Output)
	if t.Link < 0 && t.Output.Type == "VEC4" && allUnit(c) {
		c.Property = anim.Rotation // nothing says what an unused sampler is, but its values do
	}
	if c.Property == anim.Discrete && t.Output.Component == gltf.UnsignedInt && slices.Max(c.Values) >= 1<<24 {
		return r.tabulate(t)
	}
	return nil
}

func (r *animationReader) readTimes(a gltf.Accessor) (keyTimes, error) {
	numbers, err := r.file.Floats(a)
	if err != nil {
		return keyTimes{}, err
	}
	times := make([]float64, len(numbers))
	for k, t := range numbers {
		times[k] = float64(t)
	}
	right, stated := a.Bounded(numbers)
	return keyTimes{r.pool.Share(times), right && stated && a.Component == gltf.Float && r.file.FitForAnimation(a)}, nil
}

func allUnit(c *anim.Channel) bool {
	values, stride := c.Values, c.Stride()
	for i := (stride - c.Width) / 2; i < len(values); i += stride { // past any tangent
		if !space.IsUnit(values[i:]) {
			return false
		}
	}
	return true
}

// tabulate replaces whole numbers that float32 would round by indices into a table.
func (r *animationReader) tabulate(t *original.Track) error {
	data, err := r.file.Bytes(t.Output)
	indices := map[uint32]float32{}
	t.Channel.Values = make([]float32, len(data)/4)
	for i := range t.Channel.Values {
		value := binary.LittleEndian.Uint32(data[4*i:])
		if _, seen := indices[value]; !seen {
			indices[value], t.Table = float32(len(indices)), append(t.Table, data[4*i:4*i+4]...)
		}
		t.Channel.Values[i] = indices[value]
	}
	return err
}
