package acceptance

import (
	"bytes"
	"encoding/csv"
	"image/png"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// firstRelease holds what the first release made or read; its README lists them.
const firstRelease = "testdata/release-1"

// released is a copy of that folder, or of one inside it.
type released struct {
	t   *testing.T
	dir string
}

func copyReleased(t *testing.T, folder string) released {
	t.Helper()
	watchProduct()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(firstRelease)); err != nil {
		t.Fatal(err)
	}
	return released{t, filepath.Join(dir, folder)}
}

func (r released) run(command string) string {
	r.t.Helper()
	cmd := exec.Command(binary, strings.Fields(command)...)
	cmd.Dir = r.dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		r.t.Fatalf("taper %s: %v\n%s", command, err, out)
	}
	return string(out)
}

func (r released) read(name string) []byte { return must(os.ReadFile(filepath.Join(r.dir, name))) }

func TestReleasedRecipeAndModelGiveTheSameTiming(t *testing.T) {
	for kept, command := range map[string]string{
		"recipe-map.csv": "retime step.bvh bounce.gltf --recipe recipe.json -o out/",
		"model-map.csv":  "retime bounce.gltf --accel 0.3 --model model.json --fps 10 -o out.glb",
	} {
		r := copyReleased(t, "")
		r.run(command + " --time-map now.csv")
		rows := func(name string) [][]string { return must(csv.NewReader(bytes.NewReader(r.read(name))).ReadAll())[1:] }
		near := func(a, b string) bool {
			return math.Abs(must(strconv.ParseFloat(a, 64))-must(strconv.ParseFloat(b, 64))) < 1e-6
		}
		now := rows("now.csv")
		for _, want := range rows(kept) {
			// The map is a polyline, whose corners may move.
			k := slices.IndexFunc(now, func(row []string) bool {
				return row[1] == want[1] && (near(row[2], want[2]) || must(strconv.ParseFloat(row[2], 64)) > must(strconv.ParseFloat(want[2], 64)))
			})
			if k < 1 {
				t.Fatalf("%s: the map does not reach %v", kept, want)
			}
			cell := func(row []string, i int) float64 { return must(strconv.ParseFloat(row[i], 64)) }
			a, b := now[k-1], now[k]
			if got := cell(b, 3) + (cell(a, 3)-cell(b, 3))*(cell(want, 2)-cell(b, 2))/(cell(a, 2)-cell(b, 2)); !(math.Abs(got-cell(want, 3)) < 1e-4) {
				t.Errorf("%s: %v now shows %v", kept, want, got)
			}
		}
	}
}

func TestReleasedRecordsKeepFilesFromASecondRetime(t *testing.T) {
	r := copyReleased(t, "in-place")
	for name, flags := range map[string]string{
		"step.bvh":    "--speed 0.5 --pin 25%=50%,75%",
		"bounce.gltf": "--speed 0.5 --pin 25%=50%,75%",
		"ruled.bvh":   "--recipe ../recipe.json",
		"comma.bvh":   "--source-fps 2 --duration 12 --pin 2=2,5",
	} {
		before := r.read(name)
		if out := r.run("retime " + name + " --in-place --update --json " + flags); !strings.Contains(out, `"status":"skipped"`) || !bytes.Equal(r.read(name), before) {
			t.Errorf("%s is retimed again: %s", name, out)
		}
	}
}

// Another version does the work again, so the record must only not be in the way.
func TestReleasedRecordOfAnOutputIsTakenOver(t *testing.T) {
	r := copyReleased(t, "update")
	const command = "retime in --update --speed 2 -o out/ --json"
	before := r.read("out/step.bvh")
	if out := r.run(command); !strings.Contains(out, `"warnings":[]`) || !bytes.Equal(r.read("out/step.bvh"), before) {
		t.Errorf("every second frame is no longer copied without a word: %s", out)
	}
	if out := r.run(command); !strings.Contains(out, `"status":"skipped"`) {
		t.Errorf("the second run is not up to date: %s", out)
	}
}

func TestReleasedKeyDrawingsLookTheSame(t *testing.T) {
	r := copyReleased(t, "")
	r.run("inbetween keys.svg --rigid --onion --every 6 --width 240 -o now.png")
	want, got := must(png.Decode(bytes.NewReader(r.read("keys-onion.png")))), must(png.Decode(bytes.NewReader(r.read("now.png"))))
	if got.Bounds() != want.Bounds() {
		t.Fatalf("the picture is %v, want %v", got.Bounds(), want.Bounds())
	}
	changed, size := 0, want.Bounds().Size()
	for i := range size.X * size.Y {
		_, a, _, _ := want.At(i%size.X, i/size.X).RGBA()
		_, b, _, _ := got.At(i%size.X, i/size.X).RGBA()
		if max(a, b)-min(a, b) > 0x2000 {
			changed++
		}
	}
	if changed > size.X*size.Y/100 {
		t.Errorf("%d pixels of %d have changed", changed, size.X*size.Y)
	}
}

func TestReleasedProgramBuildsAndPrintsTheSame(t *testing.T) {
	watchProduct()
	var messages bytes.Buffer
	cmd := exec.Command("go", "run", "./program")
	cmd.Dir, cmd.Stderr = firstRelease, &messages
	got, err := cmd.Output()
	if want := must(os.ReadFile(firstRelease + "/program/output.txt")); err != nil || !bytes.Equal(got, want) {
		t.Errorf("%v\n%s\ngot\n%s\nwant\n%s", err, &messages, got, want)
	}
}
