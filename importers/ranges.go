package importers

import (
	"math"
	"strings"

	"github.com/taper/taper/anim"
)

var (
	share       = anim.Range{Max: 1}
	notNegative = anim.Range{Max: math.Inf(1)}
	positive    = anim.Range{Max: math.Inf(1), Open: true}
	fromOne     = anim.Range{Min: 1, Max: math.Inf(1)}
)

// pointerRanges has the limits that glTF and its KHR extensions set, by the
// list that an object is in and the name of its property.
var pointerRanges = map[string]map[string]anim.Range{
	"/cameras/": {
		"aspectRatio": positive, "yfov": {Max: math.Pi, Open: true}, "zfar": positive, "znear": positive,
		"xmag": positive, "ymag": positive,
	},
	"/extensions/KHR_lights_punctual/lights/": {
		"color": share, "intensity": notNegative, "range": positive,
		"innerConeAngle": {Max: math.Pi / 2}, "outerConeAngle": {Max: math.Pi / 2, Open: true},
	},
	"/materials/": {
		"alphaCutoff": notNegative, "baseColorFactor": share, "emissiveFactor": share, "metallicFactor": share,
		"roughnessFactor": share, "strength": share,
		"anisotropyStrength": share, "attenuationColor": share, "attenuationDistance": positive,
		"clearcoatFactor": share, "clearcoatRoughnessFactor": share, "diffuseFactor": share,
		"diffuseTransmissionColorFactor": share, "diffuseTransmissionFactor": share, "dispersion": notNegative,
		"emissiveStrength": notNegative, "glossinessFactor": share, "ior": fromOne, "iridescenceFactor": share,
		"iridescenceIor": fromOne, "iridescenceThicknessMaximum": notNegative, "iridescenceThicknessMinimum": notNegative,
		"sheenColorFactor": share, "sheenRoughnessFactor": share, "specularColorFactor": notNegative,
		"specularFactor": share, "thicknessFactor": notNegative, "transmissionFactor": share,
	},
}

// pointerRange returns the range of what a pointer names, be it one component.
func pointerRange(pointer string) anim.Range {
	path := strings.TrimRight(pointer, "/0123456789")
	for list, ranges := range pointerRanges {
		if strings.HasPrefix(path, list) && !strings.Contains(path, "/extras/") {
			return ranges[path[strings.LastIndexByte(path, '/')+1:]]
		}
	}
	return anim.Range{}
}

// fbxRange returns the range of an FBX property.
func fbxRange(property string) anim.Range {
	switch {
	case property == "Visibility", property == "Opacity", property == "TransparencyFactor", strings.HasSuffix(property, "Color"):
		return share
	case property == "DeformPercent", property == "Weight":
		return anim.Range{Max: 100}
	}
	return anim.Range{}
}
