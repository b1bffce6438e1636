package acceptance

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestLikelySlipsInTimesAreNamed(t *testing.T) {
	dir := t.TempDir()
	recipe := filepath.Join(dir, "r.json")
	writeFile(t, recipe, []byte(`{"version":1,"pin":"1=1,3"}`))
	for flags, want := range map[string]string{
		"--pin 1=1,3": "write 1=1.3", "--pin 2=2,5": "write 2=2.5", "--pin 1,2s": "write 1.2s", "--recipe": "write 1=1.3",
		"--ramp 1=0,5": "write 1=0.5", "--ramp 1,5=2": "write 1.5=2",
		"--pin 1=2,3=3": "", "--pin 1s,2s": "", "--pin 1=1 --pin 3": "", "--pin 1,2,3": "", "--pin 0.5,2": "", "--ramp 1=2,3=4": "",
		"--pin 30": "write 30f", "--pin 1=45": "write 45f", "--ramp 30=2": "write 30f", "--trim 30:": "write 30f:", "--trim 2:60": "write 2f:60f",
		"--pin 30s": "", "--pin 300": "", "--pin 30.5": "", "--trim 2s: --pin 30": "", "--trim :300": "",
	} {
		args := append([]string{"retime", moduleRoot + "/testdata/walk.bvh", "-o", filepath.Join(dir, "out.bvh")}, strings.Fields(flags)...)
		if flags == "--recipe" {
			args = append(args, recipe)
		}
		if _, said := taper(t, args...); !strings.Contains(said, want) || want == "" && strings.Contains(said, "write ") {
			t.Errorf("%s: want %q in %q", flags, want, said)
		}
	}
}

func TestReferencePoseIsNamedWhereItWouldBeMotion(t *testing.T) {
	dir, plain := t.TempDir(), moduleRoot+"/testdata/walk.bvh"
	head, rest, _ := strings.Cut(string(must(os.ReadFile(plain))), "Frame Time")
	lines := strings.Split(rest, "\n")
	lines[1] = "0 94 -40" + strings.Repeat(" 0", len(strings.Fields(lines[1]))-3)
	posed := filepath.Join(dir, "posed.bvh")
	writeFile(t, posed, []byte(head+"Frame Time"+strings.Join(lines, "\n")))
	for command, want := range map[string]bool{
		"bvh --ease ease-in": true, "bvh --speed 0.5": true, "bvh --fps 60": true, "bvh --reverse --ease ease-out": true, "bvh --along pose": true,
		"bvh --trim 0.5f:": true, "bvh --along each --speed 0.5": true,
		"glb --speed 0.5": true, "glb --ease ease-in --reduce": true, "glb --reverse --speed 0.5": true, "glb --interp akima": true,
		"bvh": false, "bvh --speed 2": false, "bvh --speed 1.5": false, "bvh --reverse": false, "bvh --source-fps 60": false, "bvh --trim :2s": false,
		"bvh --ease ease-in --keep-rest-frame": false, "bvh --ease ease-in --trim 1f:": false,
		"glb": false, "glb --reduce": false, "glb --speed 2": false, "glb --reverse": false, "csv": false,
		"analyze": true, "analyze --trim :2s": true, "analyze --trim 1f:": false, "analyze --keep-rest-frame": false, "analyze --keep-rest-frame --trim 0.01:": false,
	} {
		for _, input := range []string{posed, plain} {
			words := strings.Fields(command)
			args := []string{"analyze", input}
			if words[0] != "analyze" {
				args = []string{"retime", input, "-o", fmt.Sprintf("%s/out.%s", dir, words[0])}
			}
			code, said := taper(t, append(args, words[1:]...)...)
			if count := strings.Count(said, "--keep-rest-frame"); code != 0 || count > 1 || (count == 1) != (want && input == posed) {
				t.Errorf("%s on %s: exit %d, %q", command, filepath.Base(input), code, said)
			}
		}
	}
}
