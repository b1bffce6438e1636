package retime

import (
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/surface"
)

// surfaceMeasure is the mean distance that the points of the document travel. It is
// nil if none of them moves.
func (j *job) surfaceMeasure(clip *anim.Clip) *measure {
	meshes, warnings := surface.Of(j.doc)
	for _, w := range warnings {
		j.warn(w.Kind, "%s", w.Text)
	}
	nodes, keys := j.doc.Nodes, measureKeys(clip, j.length())
	sample := surface.NewSample(nodes, clip, meshes)
	if j.length() == 0 || !sampleMoves(sample, surface.NewPoser(nodes, clip, sample.Meshes), keys) {
		return nil
	}
	return withLength(newMeasure(keys, 20*len(sample.Shares), func() gauge {
		poser := surface.NewPoser(nodes, clip, sample.Meshes)
		var a, b []space.Vec
		return func(from, to float64) float64 {
			a, b = poser.Pose(from, a), poser.Pose(to, b)
			return sample.Distance(a, b, 0)
		}
	}))
}

// sampleMoves tells motion from the rounding of keys that hold a pose.
func sampleMoves(sample *surface.Sample, poser *surface.Poser, keys []float64) bool {
	start := poser.Pose(0, nil)
	var now []space.Vec
	for k := 1; k < len(keys); k++ {
		for _, u := range [...]float64{0.3, 0.7, 1} {
			if now = poser.Pose(keys[k-1]+u*(keys[k]-keys[k-1]), now); sample.Distance(start, now, noise) > 0 {
				return true
			}
		}
	}
	return false
}

// surfaceHint ends a warning about channels that jump, if --along surface may give them length.
func (j *job) surfaceHint(jumping []anim.Channel) string {
	if j.along == "surface" || !slices.ContainsFunc(jumping, j.movesSurface) {
		return ""
	}
	return "; --along surface also counts turns on the spot and morphs"
}

func (j *job) movesSurface(c anim.Channel) bool {
	if c.Interpolation == anim.Step {
		return false
	} else if c.Node >= 0 {
		return !j.doc.Nodes[c.Node].Control && slices.Contains([]anim.Property{anim.Translation, anim.Rotation, anim.Scale, anim.Weights}, c.Property)
	}
	meshes, _ := surface.Of(j.doc)
	return slices.ContainsFunc(meshes, func(m surface.Mesh) bool {
		return slices.ContainsFunc(m.Morphs, func(morph surface.Morph) bool {
			component, _ := morph.DrivenBy(&c)
			return component >= 0
		})
	})
}
