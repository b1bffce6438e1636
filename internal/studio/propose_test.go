package studio

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"
)

// A proposal is the clip's own timing, so under it each frame has come as far as it had.
func TestAProposalGivesTheClipBack(t *testing.T) {
	cases := [][2]string{{fixture("walk.bvh"), ""}, {fixture("walk.bvh"), `"trim":"17f:61f",`}, {fixture("bounce.gltf"), ""}, {fixture("wave.fbx"), ""}}
	if corpus := os.Getenv("TAPER_CORPUS"); corpus != "" {
		for _, name := range []string{"gltf/khronos_Fox/Fox.gltf", "gltf/fbx2gltf_RobotExpressive.glb", "gltf/microsoft_emoji_heart.glb", "bvh/mocopi_jump.bvh", "fbx/unreal5_run_7500_binary.fbx"} {
			cases = append(cases, [2]string{filepath.Join(corpus, name), ""})
		}
		cases = append(cases, [2]string{filepath.Join(corpus, "bvh", "cmu_01_03_long.bvh"), `"keep-rest-frame":true,`})
	}
	for _, c := range cases {
		s := opened(t, c[0])
		others := ""
		for range ask[begun](t, s, "session", "{}").State.Clips[1:] {
			others += ",{}"
		}
		request := func(members string) string {
			return `{"measure":"pose","state":{"clips":[{` + c[1] + members + `}` + others + `]}}`
		}
		var pins []string
		var shapes []map[string][]float64
		for _, span := range ask[struct {
			Spans []struct {
				Start   float64
				Profile []float64
			}
		}](t, s, "propose", request(`"speed":1`)).Spans {
			shape := map[string][]float64{}
			if span.Profile != nil {
				shape["profile"] = span.Profile
			}
			pins, shapes = append(pins, fmt.Sprintf("%.6fs", span.Start)), append(shapes, shape)
		}
		members := map[string]any{"along": "pose", "spans": shapes}
		if len(pins) > 1 {
			members["pin"] = pins[1:]
		}
		text, _ := json.Marshal(members)
		was, is := ask[previewed](t, s, "preview", request(`"speed":1`)).Covered, ask[previewed](t, s, "preview", request(string(text[1:len(text)-1]))).Covered
		lead := 0.0
		for k := range was {
			lead = max(lead, math.Abs(is[k]-was[k])/was[len(was)-1])
		}
		if t.Logf("%s %s %d spans, %.2f%%", c[0], c[1], len(pins), 100*lead); !(lead < 0.01) || len(pins) > 2*mostProposed {
			t.Errorf("%s %s: %d spans lead or lag by %.1f%% of the path", c[0], c[1], len(pins), 100*lead)
		}
	}
}
