package acceptance

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

func retimedDrawing(t *testing.T, input string, flags ...string) (path, text, said string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "out.svg")
	out, err := exec.Command(binary, append([]string{"retime", input, "-o", path}, flags...)...).CombinedOutput()
	if said = string(out); err != nil {
		t.Fatal(said)
	}
	return path, string(must(os.ReadFile(path))), said
}

func TestRetimedDrawingsKeepTheirLength(t *testing.T) {
	const hop = `<circle r="4"><animate attributeName="cy" values="9;2;9" dur="1s" `
	for _, body := range []string{
		hop + `id="a" begin="0;b.end+0.5s"/></circle>` + hop + `id="b" begin="a.begin+0.5s"/></circle>`,
		hop + `begin="1s"/></circle>`,
		`<style>@keyframes k{to{opacity:0}}g{animation:k 1s 1s forwards}</style><g/>`,
	} {
		for _, flags := range []string{"--reverse", "--ease sine-in-out"} {
			path := saveDrawing(t, svgOf(body))
			for range 2 {
				path, _, _ = retimedDrawing(t, path, strings.Fields(flags)...)
				if got := drawingLength(t, path); math.Abs(got-2) > 1e-5 {
					t.Errorf("%s of %s lasts %g s, want 2", flags, body, got)
				}
			}
		}
	}
}

func TestRulesStillSwitchARetimedAnimationOff(t *testing.T) {
	const css = `g{animation:none}g:hover{animation:none}.a{animation:k 1s linear}@media (hover:hover){.a:active{animation:none`
	_, text, said := retimedDrawing(t, saveDrawing(t, svgOf(`<style>`+css+`}}@keyframes k{50%{opacity:0}}</style><g class="a"/>`)), "--reverse")
	if want := strings.Replace(css, "hover{animation:none", "hover{animation:none!important", 1) + "!important}"; !strings.Contains(text, want) || strings.Contains(said, "depends on") {
		t.Errorf("%s\n%s", text, said)
	}
	if !strings.Contains(said, "3 -> 3 keys") {
		t.Errorf("three keyframes stay three, but: %s", said)
	}
}

func TestEasedValuesAreFewSplinesWithinTolerance(t *testing.T) {
	for _, size := range []float64{0.5, 200, 500, 1800} {
		checkEasedSplines(t, size)
	}
}

func checkEasedSplines(t *testing.T, size float64) {
	t.Helper()
	_, text, _ := retimedDrawing(t, saveDrawing(t, svgOf(`<rect><animate attributeName="x" values="0;`+strconv.FormatFloat(size, 'f', -1, 64)+`" dur="1s"/></rect>`)), "--ease", "sine-in-out")
	list := func(name string) (numbers []float64) {
		for _, word := range strings.Fields(strings.ReplaceAll(regexp.MustCompile(name + `="(.*?)"`).FindStringSubmatch(text)[1], ";", " ")) {
			numbers = append(numbers, must(strconv.ParseFloat(word, 64)))
		}
		return numbers
	}
	times, values, s := list("keyTimes"), list("values"), list("keySplines")
	if len(times) > 20 {
		t.Errorf("%d keys", len(times))
	}
	for k, end := range times[1:] {
		for u := 0.001; u < 1; u += 0.002 {
			bezier := func(a, b float64) float64 { return 3*u*(1-u)*((1-u)*a+u*b) + u*u*u }
			at, y := times[k]+bezier(s[4*k], s[4*k+2])*(end-times[k]), bezier(s[4*k+1], s[4*k+3])
			if off := math.Abs(values[k] + y*(values[k+1]-values[k]) - size/2*(1-math.Cos(math.Pi*at))); off > max(0.001*min(1, size), 1e-6*size) {
				t.Fatalf("off by %g at %g s", off, at)
			}
		}
	}
}
