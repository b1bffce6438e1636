package acceptance

import (
	"cmp"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// fbxCorpus returns the corpus's FBX files whose names match a pattern.
func fbxCorpus(t *testing.T, pattern string) []string {
	t.Helper()
	root := os.Getenv("TAPER_CORPUS")
	if root == "" {
		missing(t, "TAPER_CORPUS does not name the corpus folder")
	}
	paths := must(filepath.Glob(filepath.Join(root, "fbx", pattern)))
	if len(paths) == 0 {
		t.Fatalf("TAPER_CORPUS=%s holds no fbx/%s", root, pattern)
	}
	return paths
}

const readableFBX = "*_7?00_*.fbx"

// eachFBX runs a test on every file that matches, in parallel.
func eachFBX(t *testing.T, pattern string, test func(t *testing.T, path string)) {
	t.Parallel()
	for _, path := range fbxCorpus(t, pattern) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			test(t, path)
		})
	}
}

func nameHas(path string, parts ...string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(filepath.Base(path), part) })
}

// Autodesk's reader comes inside a converter to glTF, which bakes no motion
// from these files, or crashes.
func autodeskIsBlind(path string) bool {
	return nameHas(path, "maya_light", "material_colour", "visibility", "camera_focal", "user_properties")
}

// ufbxIsWrong reports whether ufbx poses a file otherwise than Autodesk's reader.
func ufbxIsWrong(path string) bool { return nameHas(path, "six_rotation_orders", "unreal5_run") }

// bakeIsWrong reports whether the converter loses some of what Autodesk's reader
// plays: a keyed pre-rotation, or scale that is not plainly inherited.
func bakeIsWrong(path, take string) bool {
	return nameHas(path, "inherit", "slime", "keyed_prerotation") || nameHas(path, "maya_three_takes") && take == "deform"
}

// A statedTake is a clip as taper info gives it.
type statedTake struct {
	Name            string
	Start, Duration float64
}

func statedTakes(t *testing.T, path string) []statedTake {
	t.Helper()
	watchProduct()
	var info struct{ Clips []statedTake }
	out, err := exec.CommandContext(t.Context(), binary, "info", "--json", path).Output()
	if err != nil || json.Unmarshal(out, &info) != nil || len(info.Clips) == 0 {
		t.Fatalf("taper info --json %s: %v\n%s", path, err, out)
	}
	return info.Clips
}

// A ufbxScene is a file that judges/ufbx holds open. Its times are the file's own.
type ufbxScene struct {
	Metres  float64
	Axes    [3]int // right, up and front, each counted among +X, -X, +Y, -Y, +Z, -Z
	Nodes   []string
	Takes   []ufbxTake
	path    string
	queries *json.Encoder
	answers *json.Decoder
}

type ufbxTake struct {
	Name        string
	Start, Stop float64
	Curves      []ufbxCurve
}

type ufbxCurve struct {
	Label, Property string
	Whole, Switch   bool
	Times, Values   []float64
}

// A carrier is a node that moves a vertex, with the vertex's place in its space.
type carrier struct {
	Node   int
	Place  [3]float64
	Weight float64
}

func openInUfbx(t *testing.T, path string) *ufbxScene {
	t.Helper()
	cache := cmp.Or(os.Getenv("XDG_CACHE_HOME"), filepath.Join(os.Getenv("HOME"), ".cache"))
	program, err := exec.LookPath(filepath.Join(cache, "taper", "ufbx", "release", "ufbx-judge"))
	if err != nil {
		missing(t, "ufbx is not built; .ci/install.sh builds it")
	}
	cmd := exec.CommandContext(t.Context(), program, path)
	cmd.Stderr = os.Stderr
	s := &ufbxScene{path: path, queries: json.NewEncoder(must(cmd.StdinPipe())), answers: json.NewDecoder(must(cmd.StdoutPipe()))}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = cmd.Wait() }) // the context has ended it
	if err := s.answers.Decode(s); err != nil {
		t.Fatalf("ufbx cannot read %s: %v", path, err)
	}
	return s
}

// askUfbx returns a list for each time: of "curves" as numbers, of "worlds" as
// affines, or of "vertices" as carriers.
func askUfbx[T any](t *testing.T, s *ufbxScene, what string, take int, times ...float64) (answer [][]T) {
	t.Helper()
	err := s.queries.Encode(map[string]any{"what": what, "take": take, "times": times})
	if err == nil {
		err = s.answers.Decode(&answer)
	}
	if err != nil {
		t.Fatalf("asking ufbx for the %s of %s: %v", what, s.path, err)
	}
	return answer
}

func (s *ufbxScene) take(t *testing.T, name string) int {
	t.Helper()
	i := slices.IndexFunc(s.Takes, func(take ufbxTake) bool { return strings.EqualFold(take.Name, name) })
	if i < 0 {
		t.Fatalf("ufbx finds no take %q in %s", name, s.path)
	}
	return i
}

func (take ufbxTake) keySpan() (first, last float64) {
	first, last = math.Inf(1), math.Inf(-1)
	for _, c := range take.Curves {
		first, last = min(first, c.Times[0]), max(last, c.Times[len(c.Times)-1])
	}
	return first, last
}

// upright returns the change from the file's axes to Y-up, scaled, and its inverse.
func (s *ufbxScene) upright(scale float64) (to, back *affine) {
	to, back = new(affine), new(affine)
	for row, axis := range s.Axes {
		sign := float64(1 - 2*(axis%2))
		to[row][axis/2], back[axis/2][row] = sign*scale, sign/scale
	}
	return to, back
}

// uprightWorlds returns the world matrices at a time, by name, in a Y-up world of scaled
// lengths. Each node keeps its own axes.
func (s *ufbxScene) uprightWorlds(t *testing.T, take int, time, scale float64) map[string]affine {
	t.Helper()
	to, _ := s.upright(1)
	worlds := askUfbx[affine](t, s, "worlds", take, time)[0]
	for i := range worlds {
		worlds[i] = to.times(&worlds[i])
		for row := range worlds[i] {
			worlds[i][row][3] *= scale
		}
	}
	return byName(s.Nodes, worlds)
}

// byName leaves out the nameless, and those that share a name.
func byName(names []string, worlds []affine) map[string]affine {
	named := map[string]affine{}
	for i, name := range names {
		if name != "" && slices.Index(names, name) == i && !slices.Contains(names[i+1:], name) {
			named[name] = worlds[i]
		}
	}
	return named
}

func worldsAt(doc *document, c *clip, time float64) map[string]affine {
	s := newStage(doc.nodes, c)
	s.origins(time, time+1e-6, make([][3]float64, len(doc.nodes))) // STEP keys are rounded to float32
	var names []string
	for _, n := range doc.nodes {
		names = append(names, n.name)
	}
	for i, n := range doc.nodes {
		if n.parent < 0 && slices.Index(names, n.name) < i {
			names[i] = "" // a common root that was added, named like one of the file's nodes
		}
	}
	return byName(names, s.world)
}

func clipNamed(t *testing.T, doc *document, name string) *clip {
	t.Helper()
	i := slices.IndexFunc(doc.clips, func(c *clip) bool { return c.name == name })
	if i < 0 {
		t.Fatalf("%s has no animation of the take %q", doc.path, name)
	}
	return doc.clips[i]
}

const bakeRate = 60

// bakeInAutodesk has Autodesk's reader play every take, from first key to last.
func bakeInAutodesk(t *testing.T, path string) *document {
	t.Helper()
	system := map[string]string{"linux": "Linux", "darwin": "Darwin", "windows": "Windows_NT"}[runtime.GOOS]
	program, err := exec.LookPath(must(filepath.Abs(filepath.Join("judges", "node_modules", "fbx2gltf", "bin", system, "FBX2glTF"))))
	if err != nil {
		missing(t, "Autodesk's reader is not installed; .ci/install.sh installs it")
	}
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "in.fbx"), must(os.ReadFile(path))) // It unpacks textures beside its input.
	cmd := exec.CommandContext(t.Context(), program, "-b", "--anim-framerate", "bake60", "-i", "in.fbx", "-o", "baked.glb")
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("Autodesk's reader on %s: %v\n%s", path, err, out)
	}
	bake := load(t, filepath.Join(dir, "baked.glb"))
	for _, c := range bake.clips {
		for _, ch := range c.channels {
			for i, v := range ch.values {
				if ch.property == "weights" && (math.IsNaN(v) || math.IsInf(v, 0)) {
					ch.values[i] = 0 // It divides by zero on a shape that has a weight for each vertex.
				}
			}
		}
	}
	return bake
}

// bakeStart is the moment that a bake calls zero: the frame that holds the first key.
func (take ufbxTake) bakeStart() float64 {
	first, _ := take.keySpan()
	return math.Trunc(math.Round(first*ticksPerSecond)/(ticksPerSecond/bakeRate)) / bakeRate
}
