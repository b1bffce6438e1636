package surface

import "github.com/taper/taper/anim"

// A Part is the triangles of a mesh that have one material.
type Part struct {
	// Triangles has three vertices for each, anticlockwise from the front.
	Triangles []uint32
	// For each entry of Triangles, UVs has two numbers, from the image's top left; Normals has
	// three, of any length; and Colours has four, which multiply the material's. Any may be nil.
	UVs, Normals, Colours []float32
	Material
}

// A Material is as much of one as it takes to tell what moves. Its colours are linear.
type Material struct {
	// Colour is red, green, blue and alpha, and multiplies Texture. Glow multiplies GlowTexture.
	Colour               [4]Value
	Glow                 [3]Value
	Texture, GlowTexture Texture
	// Mapping moves the UVs as KHR_texture_transform does: an offset, a scale and an angle.
	Mapping [5]Value
	// Nothing is drawn where alpha is below Cutoff. The rest is opaque, unless it Blends by
	// alpha, or Fades by that of Colour alone.
	Cutoff                         Value
	Blends, Fades, TwoSided, Unlit bool
}

// Plain returns an opaque material of some grey.
func Plain(grey float64) Material {
	return Material{Colour: [4]Value{Fixed(grey), Fixed(grey), Fixed(grey), Fixed(1)}, Mapping: [5]Value{2: Fixed(1), 3: Fixed(1)}}
}

// A Texture is an image, and how it is read.
type Texture struct {
	// Image is the bytes of a file, as the source has them, or nil. Textures with the same image share them.
	Image []byte
	Wrap  [2]Wrap
	// Blocky keeps the edges of large pixels.
	Blocky bool
}

// A Wrap is what lies past the edge of an image.
type Wrap int

// The wraps.
const (
	Repeat Wrap = iota
	Clamp
	Mirror
)

// A Camera is a node that can be looked through. The node's scale does not count.
type Camera struct {
	Node int
	// Sideways says that it looks along the node's x, and not against its z; y is up.
	Sideways bool
	// Target is a node that it looks at whatever its own turn, or -1.
	Target   int
	Parallel bool
	// Half is half the picture's height: at a distance of 1, unless it is Parallel. Aspect is its
	// width over that, or 0 for any. Far is 0 for no limit. Shift moves it, in the units of Half.
	Half, Aspect, Near, Far Value
	Shift                   [2]Value
}

// A Stage is the Source of a document that can have cameras, and hide meshes.
type Stage interface {
	Cameras() []Camera
	// Visibility returns, for each of its nodes with a mesh, what is above 0 while that shows.
	Visibility(nodes []anim.Node) func(node int) Value
}

// StageOf returns a document's, or nil.
func StageOf(doc *anim.Document) Stage {
	stage, _ := doc.Source.(Stage)
	return stage
}
