package gltf

import (
	"slices"
	"strconv"
	"strings"

	"github.com/taper/taper/internal/format/jsontree"
)

// MorphTargets counts those of a node's mesh.
func (f *File) MorphTargets(node int) int {
	return len(f.meshOf(node).Get("primitives").At(0).Get("targets").Items())
}

func (f *File) meshOf(node int) *jsontree.Value {
	return f.Root.Get("meshes").At(f.Root.Get("nodes").At(node).Int("mesh", -1))
}

// Weights returns a node's morph weights when nothing drives them.
func (f *File) Weights(node int) []float64 {
	for _, holder := range []*jsontree.Value{f.Root.Get("nodes").At(node), f.meshOf(node)} {
		if weights := numbers(holder.Get("weights")); weights != nil {
			return weights
		}
	}
	return make([]float64, f.MorphTargets(node))
}

// Pointed returns the value that a pointer names, or else its default, or nil.
func (f *File) Pointed(pointer string) []float64 {
	parts, v := strings.Split(pointer, "/"), f.Root
	if len(parts) < 3 || parts[0] != "" {
		return nil
	}
	if len(parts) == 5 && parts[1] == "nodes" && parts[3] == "weights" {
		node, bad := strconv.Atoi(parts[2])
		if i, err := strconv.Atoi(parts[4]); bad == nil && err == nil && i >= 0 && i < len(f.Weights(node)) {
			return f.Weights(node)[i : i+1]
		}
	}
	for _, part := range parts[1:] {
		if i, err := strconv.Atoi(part); err == nil && v.Kind() == jsontree.Array {
			v = v.At(i)
		} else {
			v = v.Get(strings.NewReplacer("~1", "/", "~0", "~").Replace(part))
		}
	}
	if v.Kind() > jsontree.Null {
		return numbers(v)
	} else if slices.Contains(parts, "extras") {
		return nil
	}
	return defaultOf(parts[len(parts)-2], parts[len(parts)-1])
}

// defaultOf returns what the specifications give a property that is left out.
func defaultOf(holder, name string) []float64 {
	if holder == "KHR_texture_transform" {
		return map[string][]float64{"offset": {0, 0}, "rotation": {0}, "scale": {1, 1}}[name]
	}
	switch name {
	case "baseColorFactor", "diffuseFactor":
		return []float64{1, 1, 1, 1}
	case "color", "attenuationColor", "specularColorFactor", "diffuseTransmissionColorFactor":
		return []float64{1, 1, 1}
	case "emissiveFactor", "sheenColorFactor":
		return []float64{0, 0, 0}
	case "metallicFactor", "roughnessFactor", "scale", "strength", "intensity", "emissiveStrength", "specularFactor",
		"glossinessFactor", "visible", "selectable", "hoverable":
		return []float64{1}
	case "anisotropyStrength", "anisotropyRotation", "clearcoatFactor", "clearcoatRoughnessFactor", "dispersion", "doubleSided",
		"iridescenceFactor", "sheenRoughnessFactor", "transmissionFactor", "diffuseTransmissionFactor", "thicknessFactor", "innerConeAngle":
		return []float64{0}
	}
	return map[string][]float64{
		"alphaCutoff": {0.5}, "ior": {1.5}, "iridescenceIor": {1.3}, "iridescenceThicknessMinimum": {100},
		"iridescenceThicknessMaximum": {400}, "outerConeAngle": {0.7853981633974483},
	}[name]
}

// numbers reads a number, a boolean or a list of them, and returns nil for all else.
func numbers(v *jsontree.Value) (out []float64) {
	items := v.Items()
	if v.Kind() != jsontree.Array {
		items = []*jsontree.Value{v}
	}
	for _, item := range items {
		x, ok := item.Float()
		if !ok && item.Kind() != jsontree.Bool {
			return nil
		} else if item.Raw() == "true" {
			x = 1
		}
		out = append(out, x)
	}
	return out
}
