package studio

import (
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/exporters"
	"github.com/taper/taper/importers"
	"github.com/taper/taper/internal/run/pipeline"
	"github.com/taper/taper/internal/run/settings"
	"github.com/taper/taper/skeleton"
)

// loaded returns the state of a recipe, as JSON.
func loaded(t *testing.T, s *Server, recipe string) string {
	t.Helper()
	return string(ask[json.RawMessage](t, s, "load-recipe", `{"data":"`+base64.StdEncoding.EncodeToString([]byte(recipe))+`"}`))
}

func TestALoadedRecipeIsPreviewedAndSavedAsItRuns(t *testing.T) {
	for _, c := range []struct {
		file, members string
		clip          string
	}{
		{"walk.bvh", `"hold":["1s=10f","0=3f"],"pin":"2s=80f","ramp":"1s=2,3s=0.5","on":2`, "0"},
		{"walk.bvh", `"cycle":"auto","loop":true,"root-motion":"remove","profile":[1,3,1],"along":"pose"`, "0"},
		{"walk.bvh", `"source-fps":60,"trim":"1s:","on":3,"keep-rest-frame":true`, "0"},
		{"walk.glb", `"clip":"walk","cycle":"auto","loop":true,"speed":0.77`, "0"},
		{"walk.glb", `"clip":"walk","cycle":"auto","ground-speed":2,"fps":24`, "0"},
		{"walk.glb", `"together":true,"ease":"quad-in","along":"pose","hold":"50%=1s"`, "1"},
		{"walk.glb", `"clip":"walk","split":["a=:1s","b=1s:3s"],"rules":[{"clip":"b","pin":"1s=0.5s","reverse":true}]`, "1"},
		{"walk.glb", `"join":"both","blend":"0.2s","ease":"sine-in"`, "0"},
		{"walk.glb", `"clip":"wave","only":true,"rename":"wave=hello","rules":[{"clip":"hello","speed":2}]`, "0"},
	} {
		s, text := opened(t, fixture(c.file)), `{"version":2,`+c.members+`}`
		request := `{"clip":` + c.clip + `,"state":` + loaded(t, s, text) + `}`
		got := ask[struct {
			previewed
			Film *film
		}](t, s, "preview", request)
		ask[any](t, s, "save", request)

		recipe, _ := settings.ParseRecipe([]byte(text))
		direct := filepath.Join(t.TempDir(), c.file)
		out := (&pipeline.Pipeline{Settings: &settings.Stack{Recipe: recipe}}).Run(pipeline.Task{Input: fixture(c.file), Output: direct})
		want, _ := os.ReadFile(direct)
		if saved, _ := os.ReadFile(s.Writes[0]); out.Err != nil || string(saved) != string(want) {
			t.Errorf("%s: Save writes other bytes than the recipe: %v", c.members, out.Err)
			continue
		}

		// The page draws the preview's film, or else the scene's at the moments that the frames show.
		scene := ask[struct {
			Joints []joint
			Film   *film
		}](t, s, "scene", request)
		doc, err := importers.Open(direct, importers.Options{})
		if err != nil {
			t.Fatal(err)
		}
		clip := &doc.Clips[c.clip[0]-'0']
		if math.Abs(clip.Duration()-got.Duration) > 1e-4 && !clip.Framed || clip.Framed && len(clip.Channels[0].Times) != len(got.Source) {
			t.Errorf("%s: it lasts %v, want %v", c.members, got.Duration, clip.Duration())
		}
		rig, size := skeleton.NewRig(doc.Nodes, clip), 0.0
		for _, node := range doc.Nodes {
			size = max(size, math.Abs(node.Translation[1]))
		}
		for k, moment := range got.Source {
			at, shown := min(float64(k)/got.FPS, got.Duration), scene.Film
			if got.Film != nil {
				moment, shown = at, got.Film
			}
			rig.Pose(float64(k)/got.FPS + 1e-5)
			for i, j := range scene.Joints {
				node := 0
				for node < len(doc.Nodes) && doc.Nodes[node].Name != j.Name {
					node++
				}
				if gap := filmGap(shown, len(scene.Joints), i, moment, rig.Position(node)); gap > 0.01*size {
					t.Fatalf("%s: frame %d has %s off by %v", c.members, k, j.Name, gap)
				}
			}
		}
	}
}

// filmGap returns how far a joint of a film is from a place.
func filmGap(f *film, joints, joint int, moment float64, place [3]float64) (gap float64) {
	at := min(moment/f.Duration, 1) * float64(f.Count-1)
	for axis, want := range place {
		value := func(sample float64) float64 {
			return float64(math.Float32frombits(binary.LittleEndian.Uint32(f.Positions[4*(3*(int(sample)*joints+joint)+axis):])))
		}
		gap = math.Hypot(gap, value(math.Floor(at))+(value(math.Ceil(at))-value(math.Floor(at)))*(at-math.Floor(at))-want)
	}
	return gap
}

func TestKeysWithoutControlsSurviveLoadingAndSaving(t *testing.T) {
	s := opened(t, fixture("walk.glb"))
	wave, _ := os.ReadFile(fixture("walk.bvh"))
	if err := os.WriteFile(filepath.Join(filepath.Dir(s.Writes[1]), "more.bvh"), wave, 0o644); err != nil {
		t.Fatal(err)
	}
	const text = `{"version":2,"$schema":"./s.json","note":"for the replay","add":["more.bvh"],"rename":["wave=hello"],"compress":true,
		"interp":"akima","repeat":2,"root":"Hips","tolerance":0.002,"reduce":true,"start-at-zero":true,
		"rules":[{"note":"not this one","file":["*.fbx"],"clip":["run"],"speed":2}]}`
	ask[any](t, s, "save-recipe", `{"state":`+loaded(t, s, text)+`}`)
	var got, want any
	saved, _ := os.ReadFile(s.Writes[1])
	if json.Unmarshal(saved, &got) != nil || json.Unmarshal([]byte(text), &want) != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("the recipe became %s", saved)
	}
}

func TestSettingsThatNoRetimeCouldGiveAreRefused(t *testing.T) {
	s := opened(t, fixture("walk.glb"))
	const split = `"file":{"clip":["walk"],"split":["a=:1s"]}`
	for state, want := range map[string]string{
		split + `,"clips":[{},{},{"speed":2}]`:              "choose a part",
		split + `,"clips":[{},{"speed":2},{}]`:              "wave is not among",
		split + `,"clips":[{},{}]`:                          "has changed",
		`"file":{"together":true},"clips":[{"speed":2},{}]`: "the same settings",
	} {
		if _, err := s.answer(s.routes["save"], []byte(`{"state":{`+state+`}}`)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", state, err, want)
		}
	}
}

func TestCompanionsAreTheClipsThatCanPlayAtOnce(t *testing.T) {
	s := opened(t, fixture("walk.glb"))
	if got := ask[[]int](t, s, "companions", `{"state":{"file":{},"clips":[{},{}]},"clip":1}`); !slices.Equal(got, []int{1}) {
		t.Errorf("a wave plays with %v, though the walk drives the same arm", got)
	}
	doc, err := importers.Open(fixture("walk.glb"), importers.Options{})
	if err != nil {
		t.Fatal(err)
	}
	legs := doc.Clips[0]
	legs.Name, legs.Channels = "legs", slices.DeleteFunc(slices.Clone(legs.Channels), func(c anim.Channel) bool { return !strings.Contains(doc.Nodes[c.Node].Name, "Leg") })
	doc.Clips = append(doc.Clips, legs)
	three := filepath.Join(t.TempDir(), "three.glb")
	if _, err := exporters.Save(doc, three, exporters.Options{}); err != nil {
		t.Fatal(err)
	}
	if got := ask[[]int](t, opened(t, three), "companions", `{"state":{"file":{},"clips":[{},{},{}]},"clip":2}`); !slices.Equal(got, []int{1, 2}) {
		t.Errorf("the legs play with %v, want the wave", got)
	}
}
