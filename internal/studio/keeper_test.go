package studio

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/taper/taper/importers"
	"github.com/taper/taper/internal/run/settings"
)

const twice, thrice = `"state":{"clips":[{"speed":2}]}`, `"state":{"clips":[{"speed":3}]}`

// inCopy makes a copy of the fixtures the current folder.
func inCopy(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(fixture(""))); err != nil {
		t.Fatal(err)
	}
	t.Chdir(dir)
}

func started(t *testing.T, c Config) (s *Server) {
	t.Helper()
	var err error
	if c.Settings = (&settings.Stack{}); c.Recipe != "" {
		c.Settings.Recipe, err = settings.OpenRecipe(c.Recipe)
	}
	if err == nil {
		s, err = Open(c)
	}
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func put(t *testing.T, path string, data []byte) {
	t.Helper()
	if err := os.WriteFile(path, data, 0o644); err != nil {
		t.Fatal(err)
	}
}

func held(path string) []byte {
	data, _ := os.ReadFile(path)
	return data
}

func stopped(t *testing.T, s *Server, route, request string) (q *question, digests string) {
	t.Helper()
	_, err := s.answer(s.routes[route], []byte("{"+request+"}"))
	q, ok := errors.AsType[*question](err)
	if !ok {
		t.Fatalf("%s asks nothing: %v", route, err)
	}
	list := []string{}
	for _, o := range q.Files {
		list = append(list, o.Digest)
	}
	text, _ := json.Marshal(list)
	return q, `,"replace":` + string(text)
}

type offered struct {
	Earlier *struct {
		From, Output string
		Notes        []string
	}
}

type begun struct {
	Output, RecipeOut string
	State             state
}

func TestSavedWorkGoesOnUnderItsOwnNames(t *testing.T) {
	inCopy(t)
	walk := Config{Input: "walk.bvh"}
	ask[saved](t, started(t, walk), "save", "{"+twice+"}")
	first := held("walk-retimed.bvh")

	s := started(t, walk) // passed over
	if got := ask[saved](t, s, "save-recipe", "{"+thrice+"}"); got.Path != "walk-retimed-2.json" || !bytes.Equal(first, held("walk-retimed.bvh")) {
		t.Fatalf("work that starts afresh goes to %s", got.Path)
	}
	s = started(t, walk)
	if !slices.Equal(s.Earlier, []string{"walk-retimed-2.bvh", "walk-retimed-2.json"}) || s.Writes[0] != "walk-retimed-3.bvh" {
		t.Fatalf("it offers %v, or else %v", s.Earlier, s.Writes)
	}
	ask[any](t, s, "go-on", "{}")
	if got := fmt.Sprint(ask[begun](t, s, "session", "{}")); got != "{walk-retimed-2.bvh walk-retimed-2.json {map[] [map[speed:3]]}}" {
		t.Errorf("it goes on with %s", got)
	}

	for _, c := range []Config{{Input: "walk.bvh", Recipe: "walk-retimed.json", Output: "walk-retimed.bvh"}, {Input: "walk.bvh", Recipe: "walk-retimed.json"}} {
		s = started(t, c)
		if got := ask[saved](t, s, "save", "{"+thrice+"}"); got.Path != "walk-retimed.bvh" || got.Recipe != "walk-retimed.json" {
			t.Errorf("with its recipe named, it saves %v", got)
		}
	}
	put(t, "other.json", []byte(`{"version":1}`))
	if s = started(t, Config{Input: "walk.bvh", Recipe: "other.json"}); s.Earlier != nil || s.Writes[0] != "walk-retimed-3.bvh" {
		t.Errorf("with another recipe it offers %v, and writes %v", s.Earlier, s.Writes)
	}
	if s = started(t, Config{Input: "take.bvh", Output: "walk-retimed.bvh"}); s.Earlier != nil {
		t.Errorf("another input is offered %v", s.Earlier)
	}
}

func TestARecordCannotChooseWhereToWrite(t *testing.T) {
	inCopy(t)
	ask[saved](t, started(t, Config{Input: "walk.bvh", RecipeOut: "elsewhere/r.json"}), "save", "{"+twice+"}")
	if s := started(t, Config{Input: "walk.bvh"}); !slices.Equal(s.Earlier, []string{"walk-retimed.bvh", "walk-retimed.json"}) {
		t.Errorf("it would write %v", s.Earlier)
	}
	put(t, recordPath("walk-retimed.bvh"), []byte("{"))
	if s := started(t, Config{Input: "walk.bvh"}); s.Earlier != nil || s.Writes[0] != "walk-retimed-2.bvh" {
		t.Errorf("with a damaged record it offers %v, and writes %v", s.Earlier, s.Writes)
	}
}

func TestARecordOfALaterVersionIsNotActedOn(t *testing.T) {
	inCopy(t)
	ask[saved](t, started(t, Config{Input: "walk.bvh"}), "save", "{"+twice+"}")
	path := recordPath("walk-retimed.bvh")
	later := bytes.Replace(held(path), []byte(`"version": 1,`), []byte(`"version": 2,`), 1)
	if bytes.Equal(later, held(path)) {
		t.Fatalf("the record has no version: %s", later)
	}
	put(t, path, later)
	if s := started(t, Config{Input: "walk.bvh"}); s.Earlier != nil || s.Writes[0] != "walk-retimed-2.bvh" {
		t.Errorf("it offers %v, and writes %v", s.Earlier, s.Writes)
	}
}

func TestSaveAsksBeforeItReplacesWhatIsNotItsOwn(t *testing.T) {
	inCopy(t)
	put(t, "out.bvh", []byte("mine"))
	put(t, "r.json", nil) // as a program makes a temporary name
	c := Config{Input: "walk.bvh", Output: "out.bvh", RecipeOut: "r.json"}
	s := started(t, c)
	q, yes := stopped(t, s, "save", twice)
	if len(q.Files) != 1 || q.Files[0].Changed || string(held("out.bvh")) != "mine" || len(held("r.json")) > 0 {
		t.Fatalf("it asks %v, having written %q", q.Files, held("r.json"))
	}
	put(t, "out.bvh", []byte("mine, newer"))
	_, yes = stopped(t, s, "save", twice+yes)
	if _, err := s.answer(s.routes["save"], []byte(`{"state":{"clips":[{"pin":["9s"]}]},"keep":true`+yes+"}")); err == nil || string(held("out.bvh")) != "mine, newer" {
		t.Fatalf("a save that fails leaves %q: %v", held("out.bvh"), err)
	}
	if ask[saved](t, s, "save", "{"+twice+yes+`,"keep":true}`); string(held("out-old.bvh")) != "mine, newer" {
		t.Error("the old file is not kept")
	}
	watched, _ := os.Open("r.json")
	defer watched.Close()
	before, _ := watched.Stat()
	ask[saved](t, s, "save", "{"+thrice+"}")
	if after, _ := os.Stat("r.json"); os.SameFile(before, after) || !bytes.Contains(held("r.json"), []byte(`"speed": 3`)) {
		t.Errorf("the recipe was not replaced whole: %s", held("r.json"))
	}

	if q, _ = stopped(t, started(t, c), "save", twice); len(q.Files) != 2 {
		t.Errorf("work that starts afresh asks about %v", q.Files)
	}
	put(t, "out.bvh", []byte("touched up"))
	s = started(t, c)
	if notes := ask[offered](t, s, "offer", "{}").Earlier.Notes; len(notes) != 1 || !strings.HasPrefix(notes[0], "out.bvh has been changed") {
		t.Errorf("the offer notes %q", notes)
	}
	ask[any](t, s, "go-on", "{}")
	if q, yes = stopped(t, s, "save", twice); len(q.Files) != 1 || !q.Files[0].Changed {
		t.Errorf("it asks about %v", q.Files)
	}
	if ask[saved](t, s, "save", "{"+twice+yes+"}"); !bytes.HasPrefix(held("out.bvh"), []byte("HIERARCHY")) {
		t.Error("the file is not replaced")
	}
}

func TestAKeptGLTFKeepsItsBuffer(t *testing.T) {
	inCopy(t)
	c := Config{Input: "bounce.gltf", Output: "out.gltf"}
	ask[saved](t, started(t, c), "save", "{"+twice+"}")
	s := started(t, c)
	_, yes := stopped(t, s, "save", thrice)
	ask[saved](t, s, "save", "{"+thrice+yes+`,"keep":true}`)
	ask[saved](t, s, "save", "{"+twice+"}")
	ask[saved](t, s, "save", "{"+thrice+"}")
	old, errOld := importers.Open("out-old.gltf", importers.Options{})
	now, err := importers.Open("out.gltf", importers.Options{})
	if err = errors.Join(errOld, err); err != nil || old.Clips[0].Duration() < 1.49*now.Clips[0].Duration() {
		t.Errorf("the kept file is not as it was: %v", err)
	}
}

func TestAChangedInputIsNoticed(t *testing.T) {
	inCopy(t)
	const pinned = `"state":{"clips":[{"pin":["3s=2s"]}]}`
	s, walk := started(t, Config{Input: "walk.bvh"}), held("walk.bvh")
	ask[saved](t, s, "save", "{"+twice+"}")
	short := held("walk-retimed.bvh")
	put(t, "walk.bvh", walk)
	ask[saved](t, s, "save", "{"+pinned+"}") // the same bytes are no change

	put(t, "walk.bvh", short)
	if q, _ := stopped(t, s, "save", pinned); !q.Input {
		t.Errorf("it asks %v", q)
	}
	if _, err := s.answer(s.routes["reread"], []byte("{"+pinned+"}")); err == nil || ask[previewed](t, s, "preview", "{"+pinned+"}").Duration < 3.9 {
		t.Errorf("a pin past the new end gives %v, and must leave the old file on show", err)
	}
	again := started(t, Config{Input: "walk.bvh"})
	if notes := ask[offered](t, again, "offer", "{}").Earlier.Notes; len(notes) != 1 || !strings.HasPrefix(notes[0], "walk.bvh has changed") {
		t.Errorf("the offer notes %q", notes)
	}
	if _, err := again.answer(again.routes["go-on"], []byte("{}")); err == nil || ask[begun](t, again, "session", "{}").Output != "walk-retimed-2.bvh" {
		t.Errorf("work that no longer fits gives %v, and must be left alone", err)
	}
	ask[any](t, s, "reread", "{"+twice+"}")
	if got := ask[previewed](t, s, "preview", "{"+twice+"}").Duration; got > 1.01 {
		t.Errorf("the new file lasts %v at twice its speed", got)
	}
	ask[saved](t, s, "save", "{"+twice+"}")

	s = started(t, Config{Input: "bounce.gltf"})
	put(t, "bounce.bin", append(held("bounce.bin"), 0))
	if q, _ := stopped(t, s, "save", twice); !q.Input {
		t.Errorf("for a changed buffer it asks %v", q)
	}
}

func TestPartsAreGuardedAndGoOnLikeOneFile(t *testing.T) {
	inCopy(t)
	const parts = `"state":{"file":{"split":["a=0s:1s","b=1s:2s"]},"clips":[{},{},{}]}`
	ask[saved](t, started(t, Config{Input: "walk.bvh"}), "save", "{"+parts+"}")
	b := filepath.Join("walk-retimed", "b.bvh")
	put(t, b, []byte("touched up"))
	s := started(t, Config{Input: "walk.bvh"})
	ask[any](t, s, "go-on", "{}")
	if q, _ := stopped(t, s, "save", parts); len(q.Files) != 1 || q.Files[0].Path != b || !q.Files[0].Changed {
		t.Errorf("it asks about %v", q.Files)
	}
}
