package acceptance

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestTheBlenderAddOnGivesTheCommandLinesPoses(t *testing.T) {
	t.Parallel()
	eachBlender(t, checkAddOn)
}

func checkAddOn(t *testing.T, b blenderRelease) {
	var found map[string]json.RawMessage
	dir := b.judge(t, "addon.py", &found)
	timing := []string{"--duration", "3s", "--profile", "1,25,1", "--along", "pose"}
	bvh, glb := load(t, converted(t, fixture("walk.bvh"), ".bvh", timing...)), load(t, converted(t, fixture("walk.glb"), ".bvh", append(timing, "--clip", "walk")...))
	source := loadSource(t, fixture("walk.bvh"))
	for name, truth := range map[string]*document{
		"imported walk.bvh": bvh, "imported walk.glb": glb, "retimed": bvh, "restore undone": bvh, "original": source, "restored": source, "undone": source,
	} {
		t.Run(name, func(t *testing.T) {
			var poses []map[string][3]float64
			if err := json.Unmarshal(found[name], &poses); err != nil || len(poses) != 11 {
				t.Fatal(len(poses), err)
			}
			for k, heads := range poses {
				checkBones(t, heads, truth, 0.3*float64(k))
			}
		})
	}
	for name, want := range map[string]string{"intact": "true", "absent": "Taper was not found", "mistyped": `no node \"Hisp\"; did you mean \"Hips\"?`} {
		if !strings.Contains(string(found[name]), want) {
			t.Errorf("%s: got %s, want %s", name, found[name], want)
		}
	}
	for _, name := range []string{"imported.glb", "retimed.glb"} {
		checkExported(t, filepath.Join(dir, name), 1.0/30, bvh, "Hips", "Head", "LeftHand", "RightFoot")
	}
	want := converted(t, filepath.Join(dir, "plain.glb"), ".glb", append(timing, "--reverse", "--start-at-zero")...)
	if !bytes.Equal(must(os.ReadFile(filepath.Join(dir, "-it's out.glb"))), must(os.ReadFile(want))) {
		t.Error("the export is not what the command line makes of Blender's own")
	}
}
