// Package original defines what lies behind anim.Document.Source: all that an
// importer leaves for the exporter of its format.
package original

import (
	"strings"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/format/bvh"
	"github.com/taper/taper/internal/format/gltf"
)

// A Source is the file that a document was read from.
type Source interface {
	// Format returns a format that can be written by patching it.
	Format() *format.Format
	// Inputs returns the paths of the file, or "" for a stream, and its sidecars.
	Inputs() []string
	// Counts reports whether a channel of a clip is one to a user of an output that
	// is patched, or else converted.
	Counts(clip, channel int, c anim.Channel, patched bool) bool
	// Invented reports whether the motion is Taper's own, as the file has none.
	Invented() bool
	// Paths returns the lines that the nodes travel, where those are all that they do.
	Paths() []Path
	// Join makes the document one of a batch.
	Join(*gltf.Neighbours)
	shared() *common
}

// A Path is a line that a node travels. Its JSON is that of taper info.
type Path struct {
	Name   string  `json:"name"`
	Length float64 `json:"length"`
}

// common is the part that all sources share, with what most of them answer.
type common struct{ neighbours *gltf.Neighbours }

func (*common) Counts(int, int, anim.Channel, bool) bool { return true }
func (*common) Invented() bool                           { return false }
func (*common) Paths() []Path                            { return nil }
func (c *common) Join(n *gltf.Neighbours)                { c.neighbours = n }
func (c *common) shared() *common                        { return c }

// IsNative reports whether a channel is in a format's own terms, so that only that
// format is written from it. Other channels hold the same motion for all the rest.
func IsNative(c anim.Channel) bool { return c.Node < 0 && strings.HasPrefix(c.Target, ProgressTarget) }

// NeighboursOf returns those of the batch that a document has joined, or nil.
func NeighboursOf(doc *anim.Document) *gltf.Neighbours {
	if source, ok := doc.Source.(Source); ok {
		return source.shared().neighbours
	}
	return nil
}

// GLTF is a .gltf or a GLB.
type GLTF struct {
	*gltf.File
	common
	// Tracks has, for each clip, one entry for each of its channels.
	Tracks [][]Track
}

// Format returns glTF.
func (*GLTF) Format() *format.Format { return format.GLTF }

// Counts leaves out the samplers that no channel uses.
func (g *GLTF) Counts(clip, channel int, _ anim.Channel, _ bool) bool {
	return g.Tracks[clip][channel].Link >= 0
}

// A Track ties a channel to its sampler.
type Track struct {
	// Channel is as it was imported.
	Channel anim.Channel
	// Link is the index among the animation's channels, or -1 for a sampler that
	// none uses.
	Link, Sampler int
	Input, Output gltf.Accessor
	// These say that an accessor holds just the channel's numbers, validly.
	InputSound, OutputSound bool
	// Table holds whole numbers too large for float32. The channel's values are
	// then indices into it.
	Table []byte
}

// BVH is a BVH file. Its joints are the document's nodes, in order.
type BVH struct {
	*bvh.File
	common
	Path string
	// Channels are as they were imported.
	Channels []anim.Channel
}

// Format returns BVH.
func (*BVH) Format() *format.Format { return format.BVH }

// Inputs returns the file's path.
func (b *BVH) Inputs() []string { return []string{b.Path} }

// BVHProperties gives the property that each kind of BVH channel drives.
var BVHProperties = [...]anim.Property{bvh.Position: anim.Translation, bvh.Rotation: anim.Rotation, bvh.Scale: anim.Scale}
