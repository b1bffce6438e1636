package exporters

import (
	"cmp"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format/gltf"
	"github.com/taper/taper/internal/format/jsontree"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/motion/figure"
	"github.com/taper/taper/skeleton"
)

// A body outside these sizes is plainly not measured in metres.
const smallestBody, largestBody = 0.05, 10

// buildGLTF makes a new asset. Its first nodes are the document's, in order.
func (e *export) buildGLTF() (*gltf.File, error) {
	doc, takes, err := e.convert()
	if err != nil {
		return nil, err
	}
	f := gltf.New()
	fig := figure.Of(doc, &takes[0].Clip)
	body, space := fig.Measure(doc.Nodes, &takes[0].Clip)
	if !e.from.Drawing && !e.from.Units && e.UnitScale == 0 && body > 0 && (body < smallestBody || body > largestBody) {
		e.warnings.Add(warning.Assumed, "the figure measures %.4g units, which glTF reads as metres; convert them with --unit-scale (0.01 for centimetres, 0.0254 for inches), or keep them with --unit-scale 1", body)
	}
	roots := addNodes(f, doc.Nodes, fig)
	skinned := e.from.Skeletal || !e.from.Drawing && len(roots) < len(doc.Nodes)
	bound := doc.Nodes
	if e.StickFigure {
		bound = fig.Unfolded(doc.Nodes, &takes[0].Clip)
	}
	if skinned {
		roots = addSkin(f, bound, roots)
	}
	if e.StickFigure && len(fig) > 0 {
		size := cmp.Or(body, space.Size(), e.unitScale())
		if !skinned {
			addMarkers(f, fig, size)
		} else if roots, err = addStickFigure(f, bound, fig, size, roots); err != nil {
			return nil, err
		}
	}
	if roots != nil {
		f.Root.Set("scene", f.Root.Append("scenes", jsontree.NewObject().Set("nodes", roots)))
	}
	w := newSamplerWriter(f)
	for i := range e.doc.Clips { // glTF takes them all
		w.compress = e.compressionOf(i, e.unitScale())
		w.addClip(&takes[i].Clip)
	}
	w.store()
	return f, nil
}

func addNodes(f *gltf.File, nodes []anim.Node, fig figure.Figure) (roots []int) {
	for i, children := range figure.Children(nodes) {
		n, entry := &nodes[i], jsontree.NewObject()
		if n.Name != "" {
			entry.Set("name", n.Name)
		}
		if children != nil {
			entry.Set("children", children)
		}
		setTransform(entry, n)
		if f.Root.Append("nodes", entry); n.Parent < 0 {
			roots = append(roots, i)
		}
	}
	for _, j := range fig {
		if j.End {
			f.List("nodes")[j.Node].Set("extras", jsontree.NewObject().Set(figure.EndSiteKey, true))
		}
	}
	return roots
}

func setTransform(entry *jsontree.Value, n *anim.Node) {
	plain := anim.NewNode("", -1)
	if n.Translation != plain.Translation {
		entry.Set("translation", n.Translation[:])
	}
	if n.Rotation != plain.Rotation {
		entry.Set("rotation", n.Rotation[:])
	}
	if n.Scale != plain.Scale {
		entry.Set("scale", n.Scale[:])
	}
}

// addSkin makes every node a joint, bound in the rest pose, and returns the
// scene's roots. A skin needs a common root, so several get a parent.
func addSkin(f *gltf.File, nodes []anim.Node, roots []int) []int {
	if len(roots) > 1 {
		names := make([]string, len(nodes))
		for i := range nodes {
			names[i] = nodes[i].Name
		}
		roots = []int{f.Root.Append("nodes", jsontree.NewObject().Set("name", distinct(append(names, commonRoot))[len(nodes)]).Set("children", roots))}
	}
	rest := skeleton.NewRig(nodes, nil)
	joints, matrices := make([]int, len(nodes)), make([]float32, 0, 16*len(nodes))
	for i := range nodes {
		joints[i], matrices = i, appendInverse(matrices, rest.Matrix(i))
	}
	// Stored alone, since a view may not hold both these and keys.
	stored := f.Store([]gltf.Array{{Type: "MAT4", Component: gltf.Float, Data: gltf.FloatBytes(matrices), Replaces: -1}}, nil)
	f.Root.Append("skins", jsontree.NewObject().Set("inverseBindMatrices", stored[0]).Set("skeleton", roots[0]).Set("joints", joints))
	return roots
}

// appendInverse appends the inverse of a transform, column by column.
func appendInverse(out []float32, m space.Affine) []float32 {
	inverse := m.Inverse()
	for column := range 4 {
		out = append(out, float32(inverse[0][column]), float32(inverse[1][column]), float32(inverse[2][column]), float32(column/3))
	}
	return out
}

// addClip adds an animation. Its accessors use the channels' own memory.
func (w *samplerWriter) addClip(clip *anim.Clip) {
	if len(clip.Channels) == 0 {
		return
	}
	animation := jsontree.NewObject().Set("name", clip.Name)
	for i := range clip.Channels {
		w.addChannel(animation, &clip.Channels[i])
	}
	if w.compress.all {
		w.shared = append(w.shared, animation)
	}
	w.file.Root.Append("animations", animation)
}

// addChannel adds one for a transform or the weights of a node.
func (w *samplerWriter) addChannel(animation *jsontree.Value, c *anim.Channel) {
	sampler := jsontree.NewObject()
	keys := w.settle(c.Times)
	values := timebase.Pick(c.Values, c.Stride(), keys.kept)
	w.setInput(sampler, keys, -1)
	if c.Interpolation == anim.Cubic && len(keys.times) == 1 {
		values = values[c.Width : 2*c.Width] // a spline needs two keys
	} else {
		sampler.Set("interpolation", string(c.Interpolation))
	}
	array := gltf.Array{Type: "VEC3", Component: gltf.Float, Data: gltf.FloatBytes(values), Replaces: -1}
	switch c.Property {
	case anim.Rotation:
		array.Type = "VEC4"
	case anim.Weights:
		array.Type = "SCALAR"
	}
	w.setOutput(sampler, w.compressed(array, c, values))
	target := jsontree.NewObject().Set("node", c.Node).Set("path", string(c.Property))
	animation.Append("channels", jsontree.NewObject().Set("sampler", animation.Append("samplers", sampler)).Set("target", target))
}
