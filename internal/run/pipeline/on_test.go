package pipeline

import (
	"math"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/taper/taper/importers"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/run/settings"
)

func TestAnFBXOnTwosHasAKeyOnEveryFrame(t *testing.T) {
	for _, reduce := range []bool{false, true} {
		var stack settings.Stack
		for name, value := range map[string]string{"on": "2", "fps": "24", "reduce": strconv.FormatBool(reduce)} {
			if err := stack.Flags.Add(settings.Find(name), value); err != nil {
				t.Fatal(err)
			}
		}
		path := filepath.Join(t.TempDir(), "on.fbx")
		p := Pipeline{Settings: &stack}
		if out := p.Run(Task{Input: "../../../testdata/wave.fbx", Output: path}); out.Err != nil {
			t.Fatal(out.Err)
		}
		doc, err := importers.Open(path, importers.Options{})
		if err != nil {
			t.Fatal(err)
		}
		take, moves := doc.Source.(*original.FBX).Takes[0], 0
		for _, track := range take.Tracks {
			keys, _ := take.Play(track.Curve)
			for k := 1; k < len(keys)-1; k++ {
				moved := keys[k].Value != keys[k-1].Value
				if math.Abs(keys[k].Time*24-float64(k)) > 1e-3 || moved && k%2 == 1 {
					t.Fatalf("key %d is at frame %v, and moves: %v", k, keys[k].Time*24, moved)
				} else if moved {
					moves++
				}
			}
		}
		if moves == 0 {
			t.Error("nothing moves")
		}
	}
}
