package scene

import (
	"cmp"
	"encoding/base64"
	"fmt"
	"math"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/taper/taper/internal/base/fault"
	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/format/fbx"
	"github.com/taper/taper/internal/format/textenc"
	"github.com/taper/taper/internal/motion/surface"
)

// textureOn returns the texture of the first of some properties of a material that has one, or nil.
func textureOn(material *Object, properties ...string) *Object {
	for _, l := range material.Sources {
		if name := strings.ToLower(l.Property[strings.LastIndex(l.Property, "|")+1:]); !strings.HasSuffix(l.Name, "Texture") || !slices.Contains(properties, name) {
			continue
		} else if layers := Linked(l.Sources, "Texture"); len(layers) > 0 {
			return layers[0]
		}
		return l.Object
	}
	return nil
}

// paint takes a material's diffuse colour, or the texture that takes its place, and its opacity.
func (r *meshReader) paint(m *surface.Material, material *Object) (err error) {
	copy(m.Colour[:], r.drives.vector(material, "DiffuseColor", 0.8))
	if textureOn(material, "transparentcolor", "transparencyfactor") != nil {
		m.Cutoff = surface.Fixed(0.5)
	} else {
		m.Colour[3] = r.opacity(material)
	}
	m.Fades = true
	texture := textureOn(material, "diffusecolor", "basecolor", "base_color_map", "tex_color_map")
	if texture == nil {
		return nil
	}
	if r.images[texture] == nil {
		if r.images[texture], err = r.image(texture); err != nil {
			return err
		}
	}
	m.Texture.Image = r.images[texture]
	for i, name := range []string{"WrapModeU", "WrapModeV"} {
		if texture.Number(name, 0) == 1 {
			m.Texture.Wrap[i] = surface.Clamp
		}
	}
	m.Colour[0], m.Colour[1], m.Colour[2] = surface.Fixed(1), surface.Fixed(1), surface.Fixed(1)
	shift, scale := r.drives.vector(texture, "Translation", 0), r.drives.vector(texture, "Scaling", 1)
	down := surface.Derived(func(x []float64) float64 { return 1 - x[0] - x[1] }, shift[1], scale[1])
	m.Mapping = [5]surface.Value{shift[0], down, scale[0], scale[1]}
	return nil
}

// opacity is what a factor times a colour leaves, as Maya keys the one and 3ds Max the other.
// Where the file states another result, that is believed until they change.
func (r *meshReader) opacity(material *Object) surface.Value {
	parts := append(r.drives.vector(material, "TransparentColor", 0), r.drives.number(material, "TransparencyFactor", 0))
	left := func(x []float64) float64 { return 1 - x[3]*(x[0]+x[1]+x[2])/3 }
	rest := left([]float64{parts[0].Rest, parts[1].Rest, parts[2].Rest, parts[3].Rest})
	stated := material.Number("Opacity", cmp.Or(rest, 1))
	return surface.Derived(func(x []float64) float64 {
		if now := left(x); math.Abs(now-rest) > 1e-6 {
			return now
		}
		return stated
	}, parts...)
}

func fileOf(o *Object) string {
	name := cmp.Or(o.Child("RelativeFilename").Value(0).Text(), o.Child("FileName").Value(0).Text(), o.Child("Filename").Value(0).Text())
	return strings.ReplaceAll(textenc.Legible(name), `\`, "/")
}

// image returns a texture's file: embedded, where its relative name says, or beside the FBX.
func (r *meshReader) image(texture *Object) (data []byte, err error) {
	name, videos := fileOf(texture), Linked(texture.Sources, "Video")
	// An image that is used twice is embedded once.
	for _, o := range r.Objects {
		if o.Name == "Video" && name != "" && fileOf(o) == name {
			videos = append(videos, o)
		}
	}
	for _, video := range videos {
		if data = r.embedded(video.Child("Content")); len(data) > 0 {
			return data, nil
		}
	}
	for _, relative := range []string{path.Base(name), name} {
		if found, failure := files.ReadUnder(filepath.Join(r.folder, filepath.FromSlash(relative)), r.allowed); failure != nil {
			err = failure
		} else {
			data = found
		}
	}
	if data == nil {
		return nil, fmt.Errorf("%q: %w", name, fault.Cause(err))
	}
	return data, nil
}

// embedded returns the bytes of a record, which text has as pieces of base64.
func (r *meshReader) embedded(content *fbx.Record) (data []byte) {
	if content == nil || r.Binary {
		return []byte(content.Value(0).Text())
	}
	for _, piece := range content.Values {
		var err error
		if data, err = base64.StdEncoding.AppendDecode(data, []byte(piece.Text())); err != nil {
			return nil
		}
	}
	return data
}
