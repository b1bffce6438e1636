package exporters_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/exporters"
)

func TestDrawingsConvertWithoutSkinOrWarning(t *testing.T) {
	times := []float64{0, 1}
	doc := &anim.Document{Format: "svg", Nodes: []anim.Node{anim.NewNode("path", -1)}, Clips: []anim.Clip{{FPS: 2, Channels: []anim.Channel{
		{Node: 0, Property: anim.Translation, Interpolation: anim.Linear, Width: 3, Times: times, Values: []float32{0, 0, 0, 400, -200, 0}},
		{Node: -1, Property: anim.Other, Target: "svg:distance", Interpolation: anim.Linear, Width: 1, Times: times, Values: []float32{0, 1}},
	}}}}
	for format, want := range map[string]string{"gltf": `"mesh"`, "bvh": "\n200 -100 0 0 0 0\n", "csv": "\n0.5,200,-100,0,0,0,0,1\n"} {
		var out bytes.Buffer
		result, err := exporters.Write(&out, doc, exporters.Options{Format: format, StickFigure: format == "gltf"})
		if text := out.String(); err != nil || result.Warnings != nil || !strings.Contains(text, want) || strings.Contains(text, "skin") {
			t.Errorf("%s: error %v, warnings %q; want %q and no skin in\n%s", format, err, result.Warnings, want, text)
		}
	}
}
