// Package original defines what lies behind anim.Document.Source: all that an
// importer leaves for the exporter of its format.
package original

import (
	"cmp"
	"errors"
	"slices"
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
	// Count returns how many channels and keys a clip has, to a user.
	Count(clip int, c *anim.Clip, use Use) (channels, keys int)
	// Unit returns the length of the document's unit in metres, or 0 if the file states none.
	Unit() float64
	// Start returns when a clip starts on the file's own timeline, if it has one.
	Start(clip int) *float64
	// Invented reports whether the motion is Taper's own, as the file has none.
	Invented() bool
	// Paths returns the lines that the nodes travel, where those are all that they do.
	Paths() []Path
	// Join makes the document one of a batch.
	Join(*gltf.Neighbours)
	shared() *common
}

// A ClipIndex is the Source of a clip: its place among the file's own.
type ClipIndex int

// UnusedTarget starts the Target of a glTF sampler that no channel uses.
const UnusedTarget = "unused sampler "

// A Use is what a document is counted for.
type Use int

// The uses.
const (
	Listed Use = iota
	Patched
	Converted
)

func count(all []anim.Channel, counts func(i int, c anim.Channel) bool) (channels, keys int) {
	for i, c := range all {
		if counts(i, c) {
			channels, keys = channels+1, keys+len(c.Times)
		}
	}
	return channels, keys
}

// UnitOf returns the length of a document's unit in metres, or 0 if that is not known.
func UnitOf(doc *anim.Document) float64 {
	if source, ok := doc.Source.(Source); ok {
		return source.Unit()
	}
	return 0
}

// A Path is a line that a node travels. Its JSON is that of taper info.
type Path struct {
	Name   string  `json:"name"`
	Length float64 `json:"length"`
}

// common is the part that all sources share, with what most of them answer.
type common struct{ neighbours *gltf.Neighbours }

func (*common) Count(_ int, c *anim.Clip, _ Use) (channels, keys int) {
	return len(c.Channels), c.Keys()
}

func (*common) Unit() float64             { return 0 }
func (*common) Start(int) *float64        { return nil }
func (*common) Invented() bool            { return false }
func (*common) Paths() []Path             { return nil }
func (c *common) Join(n *gltf.Neighbours) { c.neighbours = n }
func (c *common) shared() *common         { return c }

// IsNative reports whether a channel is in a format's own terms, so that only that
// format is written from it. Other channels hold the same motion for all the rest.
func IsNative(c anim.Channel) bool {
	return c.Node < 0 && (strings.HasPrefix(c.Target, ProgressTarget) || strings.HasPrefix(c.Target, CurveTarget) || c.Target == anim.OwnKeys)
}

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

	meshes lazyMeshes
}

// Format returns glTF.
func (*GLTF) Format() *format.Format { return format.GLTF }

// Unit returns a metre.
func (*GLTF) Unit() float64 { return 1 }

// Count does not list the samplers that no channel uses.
func (*GLTF) Count(_ int, c *anim.Clip, use Use) (channels, keys int) {
	return count(c.Channels, func(_ int, c anim.Channel) bool { return use != Listed || !strings.HasPrefix(c.Target, UnusedTarget) })
}

// CameCompressed reports whether any of a clip's keys lay in a meshopt stream of the document's file.
func CameCompressed(doc *anim.Document, clip *anim.Clip) bool {
	source, ok := doc.Source.(*GLTF)
	if !ok {
		return false
	}
	packed := func(t *Track) bool {
		return t != nil && t.File == source.File && (t.File.IsCompressed(t.Input) || t.File.IsCompressed(t.Output))
	}
	if origin, ok := clip.Source.(ClipIndex); ok && origin >= 0 && int(origin) < len(source.Tracks) {
		for i := range source.Tracks[origin] {
			if packed(&source.Tracks[origin][i]) {
				return true
			}
		}
	}
	return slices.ContainsFunc(clip.Channels, func(c anim.Channel) bool {
		t, _ := c.Source.(*Track)
		return packed(t)
	})
}

// A Track ties a channel to its sampler. A pointer to it is the channel's Source.
type Track struct {
	// File has the track, in the animation with the index Clip.
	File *gltf.File
	Clip int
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

// Rest returns the weights, or the value of a pointer, when nothing drives them, or nil.
func (t *Track) Rest() (rest []float32) {
	values := t.File.Pointed(t.Channel.Target)
	if t.Channel.Property == anim.Weights && t.Channel.Node >= 0 {
		values = t.File.Weights(t.Channel.Node)
	}
	for i := 0; i < len(values) && t.Table == nil; i++ {
		rest = append(rest, float32(values[i]))
	}
	return rest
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

// UnitScale returns what lengths are multiplied by on the way to a format: what was asked
// for, or else what takes a stated unit to glTF's metres.
func UnitScale(doc *anim.Document, to *format.Format, asked float64) float64 {
	if to.Patches(format.GLTF) {
		return cmp.Or(asked, UnitOf(doc), 1)
	}
	return cmp.Or(asked, 1)
}

// ErrUpright refuses --source-up for an FBX.
var ErrUpright = errors.New("an FBX states its up axis, and is already turned upright; leave out --source-up")
