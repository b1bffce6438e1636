package original

import (
	"slices"

	"github.com/taper/taper/internal/format/fbx/scene"
)

// An FBXCurve is the Source of a channel that stands for a track of a take.
type FBXCurve struct {
	File        *FBX
	Take, Track int
}

func (h FBXCurve) track() *scene.Track { return &h.File.Takes[h.Take].Tracks[h.Track] }

// Drives returns the property that the curve is a part of.
func (h FBXCurve) Drives() scene.Link { return h.track().Target() }

// Feeds returns the node whose transform the curve feeds, or -1, and whether it is above the base layer.
func (h FBXCurve) Feeds() (node int, layered bool) {
	track, node := h.track(), -1
	if n := h.File.Placed(track.Target()); n != nil {
		node = n.Index
		if i := slices.Index(h.File.Carried, n); i >= 0 && track.Target().Property == scene.PartNames[scene.Translation] {
			node = len(h.File.Nodes) + i
		}
	}
	return node, track.Driver.Layer != h.File.Takes[h.Take].Layers[0]
}

// Rest returns the value with which the curve would leave its property as the file has it.
func (h FBXCurve) Rest() []float32 {
	if value, known := h.File.Takes[h.Take].Rest(h.track()); known {
		return []float32{float32(value)}
	}
	return nil
}

// An FBXPose is the Source of a transform that only repeats what the curves of a take say.
type FBXPose struct {
	File       *FBX
	Take, Node int
}

// Feeds returns the node.
func (h FBXPose) Feeds() (node int, layered bool) { return h.Node, false }
