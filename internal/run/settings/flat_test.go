package settings

import (
	"reflect"
	"testing"

	"github.com/taper/taper/anim"
)

func TestAFlatLayerGivesWhatItsStackDoes(t *testing.T) {
	doc := &anim.Document{Clips: []anim.Clip{{Name: "walk"}, {Name: "wave"}, {Name: "rest"}}}
	recipe, err := ParseRecipe([]byte(`{"version": 1, "speed": 2, "accel": [0.1, -0.2], "accel-gain": 3, "pin": "1s=2,2s", "along": "pose", "fps": "24000/1001", "rules": [
		{"clip": "walk", "duration": "3s", "ramp": ["0=1", "1=2"], "reverse": true},
		{"clip": "wave", "spans": [{"ease": "ease"}, {"accel": 0}, {"profile": [1, 2]}], "reduce": false}]}`))
	if err != nil {
		t.Fatal(err)
	}
	stack := Stack{Recipe: recipe}
	for clip := range doc.Clips {
		want, flat := stack.ForClip("a.glb", doc, clip), stack.Flat("a.glb", doc, clip)
		text, err := EncodeRecipe(flat.Members(func(*Setting) bool { return true }))
		var again Stack
		if err == nil {
			again.Recipe, err = ParseRecipe(text)
		}
		if got := again.ForFile("a.glb"); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("clip %d: %s gives %+v (%v), want %+v", clip, text, got, err, want)
		}
		if _, ok := flat.Arguments(); ok != (clip != 1) {
			t.Errorf("clip %d fits in flags: %t", clip, ok)
		}
	}
}
