package acceptance

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
)

// checkPlaysStretch holds a take to the stretch of another that starts some way in, as ufbx poses both.
func checkPlaysStretch(t *testing.T, output *ufbxScene, got statedTake, source *ufbxScene, want statedTake, from float64, shares ...float64) {
	t.Helper()
	var poses []map[string]affine
	if shares == nil {
		shares = []float64{0.013, 0.217, 0.431, 0.619, 0.811, 0.987}
	}
	for _, share := range shares {
		poses = append(poses, source.uprightWorlds(t, source.take(t, want.Name), want.Start+from+share*got.Duration, source.Metres))
	}
	for i, share := range shares {
		played := output.uprightWorlds(t, output.take(t, got.Name), got.Start+share*got.Duration, output.Metres)
		if err := compareWorlds(played, poses[i], 3e-3, directions, poses...); err != nil {
			t.Fatalf("take %q at %.4g s: %v", got.Name, share*got.Duration, err)
		}
	}
}

func checkTakeNames(t *testing.T, s *ufbxScene, want ...string) {
	t.Helper()
	var names []string
	for _, take := range s.Takes {
		names = append(names, take.Name)
	}
	if !slices.Equal(names, want) {
		t.Fatalf("ufbx lists the takes %q, want %q", names, want)
	}
}

func TestFBXSplitsAndJoins(t *testing.T) {
	eachFBX(t, readableFBX, func(t *testing.T, path string) {
		takes := statedTakes(t, path)
		whole, source := takes[len(takes)-1], openInUfbx(t, path)
		cut := 0.4 * whole.Duration
		split := converted(t, path, ".fbx", "--clip", strconv.Itoa(len(takes)-1), "--only", "--split", fmt.Sprintf("a=0:%.9f", cut), "--split", fmt.Sprintf("b=%.9f:", cut))
		joined := converted(t, split, ".fbx", "--join", whole.Name)
		parts, again := openInUfbx(t, split), openInUfbx(t, joined)
		checkTakeNames(t, parts, "a", "b")
		checkTakeNames(t, again, whole.Name)
		if !ufbxIsWrong(path) {
			for i, part := range statedTakes(t, split) {
				checkPlaysStretch(t, parts, part, source, whole, float64(i)*cut)
			}
			checkPlaysStretch(t, again, statedTakes(t, joined)[0], source, whole, 0)
		}
		if !autodeskIsBlind(path) {
			clipNamed(t, bakeInAutodesk(t, split), "b")
			fbxRetime{stated: statedTakes(t, joined)[0], source: source, output: again}.checkReadersAgree(t, bakeInAutodesk(t, joined))
		}
	})
}

func TestFBXTakesInClips(t *testing.T) {
	t.Parallel()
	path := fbxCorpus(t, "maya_game_character_7*")[0]
	source, own := openInUfbx(t, path), statedTakes(t, path)
	for _, extension := range []string{".fbx", ".glb", ".bvh"} {
		t.Run(extension, func(t *testing.T) {
			added := converted(t, path, extension, "--clip", "0", "--only")
			last := strconv.Itoa(len(own))
			result := converted(t, path, ".fbx", "--add", added, "--rename", last+"=added")
			output, takes := openInUfbx(t, result), statedTakes(t, result)
			if len(takes) != len(own)+1 || takes[0] != own[0] || takes[len(own)].Start != 0 {
				t.Fatalf("the takes are %+v, want %+v and one that starts at 0", takes, own)
			}
			var shares []float64
			if extension == ".bvh" { // which holds only the frames
				shares = []float64{0, 0.2, 0.4, 0.6, 0.8, 1}
			}
			checkPlaysStretch(t, output, takes[len(own)], source, own[0], 0, shares...)
			clipNamed(t, bakeInAutodesk(t, result), "added")
		})
	}
}

func TestFBXDropsAndRenamesTakes(t *testing.T) {
	eachFBX(t, "motionbuilder2013_two_takes*", func(t *testing.T, path string) {
		own := statedTakes(t, path)
		result := converted(t, path, ".fbx", "--clip", "1", "--only", "--rename", `1=a "new" name`)
		output := openInUfbx(t, result)
		checkTakeNames(t, output, `a "new" name`)
		checkPlaysStretch(t, output, statedTakes(t, result)[0], openInUfbx(t, path), own[1], 0)
		// MotionBuilder also has the names in its own settings, which are not Taper's to change.
		for _, text := range []string{"AnimStack::bend", "AnimLayer::" + own[0].Name, `: "bend`, `, "bend`} {
			if bytes.Contains(must(os.ReadFile(result)), []byte(text)) {
				t.Errorf("the file still has %q", text)
			}
		}
	})
}

func TestFBXWithNoAnimationTakesInAClip(t *testing.T) {
	t.Parallel()
	still, moving := filepath.Join(t.TempDir(), "still.fbx"), filepath.Join(t.TempDir(), "slide.bvh")
	writeFile(t, still, []byte(`; FBX 7.4.0 project file
FBXHeaderExtension:  {
	FBXVersion: 7400
}
Definitions:  {
	Count: 1
	ObjectType: "Model" {
		Count: 1
	}
}
Objects:  {
	Model: 1000001, "Model::hip", "LimbNode" {
	}
}
Connections:  {
	C: "OO",1000001,0
}
`))
	writeFile(t, moving, []byte("HIERARCHY\nROOT hip\n{\nOFFSET 0 0 0\nCHANNELS 1 Zrotation\nEnd Site\n{\nOFFSET 0 1 0\n}\n}\nMOTION\nFrames: 3\nFrame Time: 0.5\n0\n30\n60\n"))
	result := converted(t, still, ".fbx", "--add", moving)
	if takes := statedTakes(t, result); !slices.Equal(takes, []statedTake{{"slide", 0, 1}}) {
		t.Errorf("the takes are %+v", takes)
	}
	for _, text := range []string{"Count: 15", `ObjectType: "AnimationCurve"`, `Current: "slide"`, `Take: "slide"`} {
		if !bytes.Contains(must(os.ReadFile(result)), []byte(text)) {
			t.Errorf("the file lacks %s", text)
		}
	}
	output := openInUfbx(t, result)
	if hip := byName(output.Nodes, askUfbx[affine](t, output, "worlds", 0, 1)[0])["hip"]; math.Abs(hip[0][0]-0.5) > 1e-5 {
		t.Errorf("the hip ends as %v, want it turned by 60 degrees", hip)
	}
}

func TestBlenderPlaysThePartsOfAnFBX(t *testing.T) {
	t.Parallel()
	split := converted(t, fixture("wave.fbx"), ".fbx", "--clip", "wave", "--only", "--split", "up=0:0.25", "--split", "on=0.25:")
	joined := converted(t, split, ".fbx", "--join", "again")
	sin, cos := math.Sincos(40 * math.Pi / 180)
	for _, answer := range playTakesInBlender(t, []takeJob{{split, "on", []float64{0.25}}, {joined, "again", []float64{0.5}}}) {
		elbow := answer.Worlds[0]["Elbow"]
		checkPositions(t, "the elbow", [][3]float64{{elbow[0][3], elbow[1][3], elbow[2][3]}}, [][3]float64{{0.3 * cos, 1 + 0.3*sin, 0}}, 1e-4)
	}
}
