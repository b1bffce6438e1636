// Package original defines what lies behind anim.Document.Source: all that an
// importer leaves for the exporter of its format.
package original

import (
	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/format/bvh"
	"github.com/taper/taper/internal/format/gltf"
)

// A Source is the file that a document was read from.
type Source interface {
	// Inputs returns the paths of the file, or "" for a stream, and its sidecars.
	Inputs() []string
	// Join makes the document one of a batch.
	Join(*gltf.Neighbours)
	batch() *member
}

// A member is the part that all sources share.
type member struct{ neighbours *gltf.Neighbours }

func (m *member) Join(n *gltf.Neighbours) { m.neighbours = n }
func (m *member) batch() *member          { return m }

// NeighboursOf returns those of the batch that a document has joined, or nil.
func NeighboursOf(doc *anim.Document) *gltf.Neighbours {
	if source, ok := doc.Source.(Source); ok {
		return source.batch().neighbours
	}
	return nil
}

// GLTF is a .gltf or a GLB.
type GLTF struct {
	*gltf.File
	member
	// Tracks has, for each clip, one entry for each of its channels.
	Tracks [][]Track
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
	member
	Path string
	// Channels are as they were imported.
	Channels []anim.Channel
}

// Inputs returns the file's path.
func (b *BVH) Inputs() []string { return []string{b.Path} }

// BVHProperties gives the property that each kind of BVH channel drives.
var BVHProperties = [...]anim.Property{bvh.Position: anim.Translation, bvh.Rotation: anim.Rotation, bvh.Scale: anim.Scale}
