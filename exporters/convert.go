package exporters

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/lookup"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/format/number"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/motion/bake"
	"github.com/taper/taper/internal/motion/clips"
	"github.com/taper/taper/internal/motion/poses"
)

// patches reports whether the output is the source file with new timing, rather
// than a conversion.
func (e *export) patches() bool {
	source, ok := e.doc.Source.(original.Source)
	return ok && e.to.Patches(source.Format())
}

// checkConversionOptions refuses the options whose neglect would give a wrong
// file, and warns of those that only have nothing to do.
func (e *export) checkConversionOptions() error {
	const refusal = "%s applies only when converting to another format; in its own, a file keeps all but its timing"
	switch patches := e.patches(); {
	case patches && e.unitScale() != 1:
		return fmt.Errorf(refusal, "--unit-scale")
	case patches && e.SourceUp == "z":
		return fmt.Errorf(refusal, "--source-up")
	case e.SourceUp == "z" && e.from == format.FBX:
		return original.ErrUpright
	case e.Compress && !e.to.Patches(format.GLTF):
		return fmt.Errorf("--compress is for glTF, and the output is %s; write a .glb or .gltf, or leave it out", e.to.Title)
	case e.StickFigure && (patches || !e.to.Patches(format.GLTF)):
		e.warnings.Add(warning.Request, "--stick-figure has no effect here; it applies when converting to glTF")
	}
	if e.View != "" && (e.patches() || !e.to.Drawing) {
		e.warnings.Add(warning.Request, "--view has no effect here; it applies when converting another format to SVG")
	}
	return nil
}

func (e *export) unitScale() float64 { return original.UnitScale(e.doc, e.to, e.UnitScale) }

// A take is a clip as a conversion writes it: only its transforms, in the
// output's units and axes.
type take struct {
	anim.Clip
	// duration is the whole clip's, which the channels left out may have set.
	duration float64
	// frames are the times to show, in a format that holds frames.
	frames []float64
}

// convert returns the document's nodes, in a document without clips, and the
// takes to write. There is at least one: without clips, the rest pose.
func (e *export) convert() (*anim.Document, []take, error) {
	patterns := e.Clips
	if e.to.AllClips {
		patterns = nil
	}
	selected, err := clips.ForFormat(e.doc, e.to, patterns...)
	if err = cmp.Or(err, e.doc.CheckNodes()); err != nil {
		return nil, nil, err
	}
	space := basis{scale: e.unitScale(), zUp: e.SourceUp == "z"}
	doc := &anim.Document{Format: e.doc.Format, Source: e.doc.Source}
	if doc.Nodes, err = space.nodes(e.doc.Nodes); err != nil {
		return nil, nil, err
	}
	takes := make([]take, len(selected))
	for n, i := range selected {
		if takes[n], err = e.take(i, space); err != nil {
			return nil, nil, fmt.Errorf("%s: %w", e.doc.ClipLabel(i), err)
		}
	}
	if len(takes) == 0 {
		takes = append(takes, take{frames: []float64{0}})
	}
	return doc, takes, nil
}

func (e *export) take(index int, space basis) (t take, err error) {
	t.Clip = e.doc.Clips[index]
	t.Name, t.duration = clips.Name(e.doc, index), t.Duration()
	if e.to.Frames {
		if t.Channels, t.frames, t.FPS, err = bake.Clip(&t.Clip); err != nil {
			return t, err
		}
	}
	var kept []anim.Channel
	var morphs, others []string
	for _, c := range t.Channels {
		switch {
		case poses.IsTransform(&c):
			if c.Values, err = space.values(&c); err != nil {
				return t, err
			}
			kept = append(kept, c)
		case c.Property == anim.Weights:
			morphs = append(morphs, e.doc.ChannelLabel(&c))
		case !original.IsNative(c):
			others = append(others, e.doc.ChannelLabel(&c))
		}
	}
	if morphs != nil {
		e.warnings.Add(warning.LeftOut, "%s: morphs are left out, as the output holds only the motion of nodes: %s", e.doc.ClipLabel(index), some(morphs))
	}
	if others != nil && e.from == format.FBX {
		e.warnings.Add(warning.LeftOut, "%s: the output holds only the motion of nodes, so these are left out: %s", e.doc.ClipLabel(index), some(others))
	} else if others != nil {
		e.warnings.Add(warning.LeftOut, "%s: pointers and other channels are left out, as the output holds only the motion of nodes: %s", e.doc.ClipLabel(index), some(others))
	}
	if len(kept) == 0 && e.from == format.FBX {
		e.warnings.Add(warning.NoMotion, "%s moves no node, so the output has no animation for it", e.doc.ClipLabel(index))
	}
	if t.Channels = kept; t.Precise && len(kept) > 0 && t.Duration() < t.duration {
		t.Channels[0] = bake.HeldUntil(kept[0], t.duration) // a take may outlast its keys
	}
	return t, nil
}

// some lists the first few items for a message.
func some(items []string) string { return lookup.Some(items, 3) }

// nodeName returns a node's name, or makes one from its index.
func nodeName(nodes []anim.Node, node int) string {
	return cmp.Or(nodes[node].Name, "node_"+strconv.Itoa(node))
}

// distinct returns names with a number added to each repeat. The first to have a
// name keeps it.
func distinct(names []string) []string {
	taken, next := map[string]bool{}, map[string]int{}
	for _, name := range names {
		taken[name] = true
	}
	unique := slices.Clone(names)
	for i, name := range names {
		if next[name] == 0 {
			next[name] = 2
			continue
		}
		for ; taken[unique[i]]; next[name]++ {
			unique[i] = name + "_" + strconv.Itoa(next[name])
		}
		taken[unique[i]] = true
	}
	return unique
}

// lengthDecimals returns the decimals for lengths of some size, which may be 0.
func lengthDecimals(size float64) int {
	if !(size > 0) {
		size = 1
	}
	return number.Decimals(size)
}
