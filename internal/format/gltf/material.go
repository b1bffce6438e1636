package gltf

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/taper/taper/internal/format/jsontree"
	"github.com/taper/taper/internal/motion/surface"
)

// material reads one, or the default for -1, and returns the set of UVs that it takes.
func (r *meshReader) material(m *surface.Material, index int) (set int, err error) {
	entry, at := r.Root.Get("materials").At(index), "/materials/"+strconv.Itoa(index)
	if *m = surface.Plain(0.7); entry == nil {
		return 0, nil
	}
	colour, texture, where := "/pbrMetallicRoughness/baseColorFactor", entry.Get("pbrMetallicRoughness", "baseColorTexture"), "/pbrMetallicRoughness/baseColorTexture"
	if old := entry.Get("extensions", "KHR_materials_pbrSpecularGlossiness"); old != nil {
		const holder = "/extensions/KHR_materials_pbrSpecularGlossiness"
		colour, texture, where = holder+"/diffuseFactor", old.Get("diffuseTexture"), holder+"/diffuseTexture"
	}
	copy(m.Colour[:], r.values(at+colour, 1, 1, 1, 1))
	strength := r.values(at+"/extensions/KHR_materials_emissive_strength/emissiveStrength", 1)[0]
	for i, glow := range r.values(at+"/emissiveFactor", 0, 0, 0) {
		m.Glow[i] = surface.Derived(func(x []float64) float64 { return x[0] * x[1] }, glow, strength)
	}
	mode := entry.Get("alphaMode").Text()
	if mode == "MASK" {
		m.Cutoff = r.values(at+"/alphaCutoff", 0.5)[0]
	}
	m.Blends, m.TwoSided, m.Unlit = mode == "BLEND", entry.Get("doubleSided").Raw() == "true", entry.Get("extensions", "KHR_materials_unlit") != nil

	errGlow := r.texture(&m.GlowTexture, entry.Get("emissiveTexture"))
	if errGlow != nil {
		clear(m.Glow[:])
	}
	err = cmp.Or(r.texture(&m.Texture, texture), errGlow)
	if texture == nil {
		texture, where = entry.Get("emissiveTexture"), "/emissiveTexture"
	}
	at += where + "/extensions/KHR_texture_transform"
	copy(m.Mapping[:], slices.Concat(r.values(at+"/offset", 0, 0), r.values(at+"/scale", 1, 1), r.values(at+"/rotation", 0)))
	return texture.Get("extensions", "KHR_texture_transform").Int("texCoord", texture.Int("texCoord", 0)), err
}

func (r *meshReader) texture(t *surface.Texture, info *jsontree.Value) (err error) {
	const nearest, clamped, mirrored = 9728, 33071, 33648
	if info == nil {
		return nil
	}
	sampler := r.Root.Get("samplers").At(r.Root.Get("textures").At(info.Int("index", -1)).Int("sampler", -1))
	wraps := map[int]surface.Wrap{clamped: surface.Clamp, mirrored: surface.Mirror}
	t.Wrap, t.Blocky = [2]surface.Wrap{wraps[sampler.Int("wrapS", 0)], wraps[sampler.Int("wrapT", 0)]}, sampler.Int("magFilter", 0) == nearest
	t.Image, err = r.image(info.Int("index", -1))
	return err
}
