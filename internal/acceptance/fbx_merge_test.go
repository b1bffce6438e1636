package acceptance

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// inverse is for a transform without shear.
func (a *affine) inverse() (b affine) {
	for k := range 3 {
		axis := []float64{a[0][k], a[1][k], a[2][k]}
		for i, x := range axis {
			b[k][i] = x / dot(axis, axis)
			b[k][3] -= b[k][i] * a[i][3]
		}
	}
	return b
}

// In this file one take turns the joints about z and a later, longer one about x, and each keys the other axes at rest.
func TestBlenderPlaysMergedFBXTakesAtOnce(t *testing.T) {
	t.Parallel()
	path := fbxCorpus(t, "maya_three_takes_7500_binary.fbx")[0]
	merged := converted(t, path, ".fbx", "--clip", "wiggle", "--clip", "spin", "--merge", "both")
	own, takes := statedTakes(t, path), statedTakes(t, merged)
	if len(takes) != 2 || takes[0].Name != "both" || takes[0].Duration != own[1].Duration || takes[1] != own[2] {
		t.Fatalf("the takes are %+v, from %+v", takes, own)
	}
	frames := []float64{0, 3, 8, 13, 19, 20}
	job := func(path string, take statedTake) takeJob {
		job := takeJob{Path: path, Take: take.Name}
		for _, frame := range frames {
			job.Times = append(job.Times, take.Start+min(frame/24, take.Duration))
		}
		return job
	}
	played := playTakesInBlender(t, []takeJob{job(path, own[0]), job(path, own[1]), job(merged, takes[0])})
	wiggle, spin := played[0].Worlds, played[1].Worlds
	for i, frame := range frames {
		want, above := map[string]affine{}, identityPose.affine()
		for n := 1; n <= 3; n++ {
			name := fmt.Sprint("joint", n)
			local := func(worlds map[string]affine) *affine {
				if n == 1 {
					return new(worlds[name])
				}
				return new(new(new(worlds[fmt.Sprint("joint", n-1)]).inverse()).times(new(worlds[name])))
			}
			above = above.times(local(wiggle[i]))
			above = above.times(new(local(spin[0]).inverse()))
			above = above.times(local(spin[i]))
			want[name] = above
		}
		if err := compareWorlds(played[2].Worlds[i], want, 1e-3, directions); err != nil {
			t.Errorf("at frame %g: %v", frame, err)
		}
	}
	if code, said := taper(t, "retime", path, "--merge", "all", "-o", filepath.Join(t.TempDir(), "all.fbx")); code == 0 || !strings.Contains(said, "both drive") {
		t.Errorf("takes that turn one joint about one axis: exit %d, %s", code, said)
	}
}

// writeSlides writes takes that each move one node by 100 cm along an axis, on the base layer or on one above it.
func writeSlides(t *testing.T) string {
	var objects, links strings.Builder
	for i, take := range []struct {
		name, axis      string
		seconds, layers int
	}{{"x", "X", 1, 1}, {"y", "Y", 2, 1}, {"x over", "X", 1, 2}, {"y over", "Y", 1, 2}} {
		id, end := 100*(i+1), int64(take.seconds)*ticksPerSecond
		fmt.Fprintf(&objects, "AnimationStack: %d, \"AnimStack::%s\", \"\" {\nProperties70: {\nP: \"LocalStop\", \"KTime\", \"Time\", \"\",%d\n}\n}\n", id, take.name, end)
		for n := 1; n <= take.layers; n++ {
			fmt.Fprintf(&objects, "AnimationLayer: %d, \"AnimLayer::layer%d\", \"\" {\nProperties70: {\nP: \"BlendMode\", \"enum\", \"\", \"\",1\n}\n}\n", id+n, n)
			fmt.Fprintf(&links, "C: \"OO\",%d,%d\n", id+n, id)
		}
		fmt.Fprintf(&objects, `AnimationCurveNode: %d, "AnimCurveNode::T", "" {
Properties70: {
P: "d|X", "Number", "", "A",0
P: "d|Y", "Number", "", "A",0
P: "d|Z", "Number", "", "A",0
}
}
AnimationCurve: %d, "AnimCurve::", "" {
KeyVer: 4008
KeyTime: *2 { a: 0,%d }
KeyValueFloat: *2 { a: 0,100 }
KeyAttrFlags: *1 { a: 4 }
KeyAttrDataFloat: *4 { a: 0,0,0,0 }
KeyAttrRefCount: *1 { a: 2 }
}
`, id+10, id+11, end)
		fmt.Fprintf(&links, "C: \"OO\",%[1]d,%[2]d\nC: \"OP\",%[1]d,1, \"Lcl Translation\"\nC: \"OP\",%[3]d,%[1]d, \"d|%[4]s\"\n", id+10, id+take.layers, id+11, take.axis)
	}
	path := filepath.Join(t.TempDir(), "slides.fbx")
	writeFile(t, path, []byte("; FBX 7.4.0 project file\nFBXHeaderExtension: {\nFBXVersion: 7400\n}\nObjects: {\nModel: 1, \"Model::box\", \"Null\" {\n}\n"+
		objects.String()+"}\nConnections: {\nC: \"OO\",1,0\n"+links.String()+"}\n"))
	return path
}

func TestFBXMergesAxesButNotAcrossLayers(t *testing.T) {
	t.Parallel()
	path := writeSlides(t)
	for _, other := range []string{"y", "x over", "y over"} {
		output := filepath.Join(t.TempDir(), "merged.fbx")
		code, said := taper(t, "retime", path, "--clip", "x", "--clip", other, "--merge", "both", "--only", "-o", output)
		if other != "y" && code != 0 && strings.Contains(said, `both drive the Lcl Translation of "box"`) {
			continue
		} else if code != 0 {
			t.Fatalf("with %q: %s", other, said)
		}
		played := load(t, converted(t, output, ".glb"))
		box := slices.IndexFunc(played.nodes, func(n node) bool { return n.name == "box" })
		got := [][3]float64{positionsAt(played, 0, 0.5)[box], positionsAt(played, 0, 1.5)[box]}
		if other != "y" {
			t.Fatalf("%q covers the other take's motion, but is merged; the box passes %v", other, got)
		}
		checkPositions(t, "the box", got, [][3]float64{{0.5, 0.25, 0}, {1, 0.75, 0}}, 1e-4)
	}
}
