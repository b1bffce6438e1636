package acceptance

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// A finding is an error reported by the Khronos validator.
type finding struct{ Code, Pointer, Message string }

func TestKhronosValidatorAcceptsOutputs(t *testing.T) {
	eachCollection(t, func(t *testing.T, paths []string) {
		node := needJudges(t)
		var files []string
		var outcomes []outcome
		for _, path := range paths {
			source := loadSource(t, path)
			if source.gltf == nil {
				continue
			}
			files = append(files, path)
			requests := []request{
				{speed: 1.7, extension: ".glb"},
				{shape: ease("circ-in-out"), along: "pose", tolerance: 0.005, extension: ".gltf"},
				{fps: 12, reduce: true},
			}
			if !instantaneous(source) {
				requests = append(requests, request{trim: middle, reverse: true}, request{interp: "akima", pins: forwardPins})
			}
			for _, r := range requests {
				o := perform(t, source, r)
				files, outcomes = append(files, o.output.path), append(outcomes, o)
			}
		}
		findings := map[string][]finding{}
		for i, found := range consult[string, []finding](t, node, "validate.js", files) {
			findings[files[i]] = found
		}
		for _, o := range outcomes {
			if faults := newFindings(findings[o.source.path], findings[o.output.path], o.output.gltf); faults != nil {
				t.Errorf("taper retime %s %s\n%d errors, the first: %+v", o.source.path, o.request, len(faults), faults[0])
			}
		}
	})
}

// newFindings returns those that break promise 4: any that the input did not
// have, and any in animation data.
func newFindings(before, after []finding, output *gltfFile) (faults []finding) {
	for _, f := range after {
		inherited := slices.ContainsFunc(before, func(old finding) bool { return old.Code == f.Code && old.Pointer == f.Pointer })
		if !inherited || inAnimationData(f, output) {
			faults = append(faults, f)
		}
	}
	return faults
}

func inAnimationData(f finding, g *gltfFile) bool {
	for i := range g.animationAccessors() {
		if strings.HasPrefix(f.Pointer+"/", fmt.Sprintf("/accessors/%d/", i)) {
			return true
		}
	}
	return strings.HasPrefix(f.Pointer, "/animations/") && strings.Contains(f.Pointer, "/sampler")
}

func TestKhronosValidatorRejectsWrongBounds(t *testing.T) {
	t.Parallel()
	node := needJudges(t)
	source := load(t, writeAwkwardGLB(t))
	spoiled := filepath.Join(t.TempDir(), "spoiled.glb")
	writeFile(t, spoiled, bytes.Replace(source.files[source.path], []byte(`"max": [3]`), []byte(`"max": [4]`), 1))
	found := consult[string, []finding](t, node, "validate.js", []string{source.path, spoiled})
	faults := newFindings(found[0], found[1], source.gltf)
	if !slices.ContainsFunc(faults, func(f finding) bool { return f.Code == "ACCESSOR_MAX_MISMATCH" }) {
		t.Errorf("the validator found %+v, want a mismatched maximum", faults)
	}
}
