package acceptance

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"image"
	"image/color"
	"image/gif"
	"image/png"
	"math"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"github.com/chromedp/chromedp"
)

// worstPatch returns the most by which the mean colour of a small square differs
// between two pictures, of 255, and where. Ways of smoothing edges hardly move it.
func worstPatch(a, b image.Image) (worst float64, where image.Point) {
	const side = 8
	for top := 0; top+side <= a.Bounds().Dy(); top += side {
		for left := 0; left+side <= a.Bounds().Dx(); left += side {
			var sums [3]float64
			for i := range side * side {
				r1, g1, b1, _ := a.At(left+i%side, top+i/side).RGBA()
				r2, g2, b2, _ := b.At(left+i%side, top+i/side).RGBA()
				sums = [3]float64{sums[0] + float64(r1) - float64(r2), sums[1] + float64(g1) - float64(g2), sums[2] + float64(b1) - float64(b2)}
			}
			if miss := max(math.Abs(sums[0]), math.Abs(sums[1]), math.Abs(sums[2])) / (257 * side * side); miss > worst {
				worst, where = miss, image.Pt(left, top)
			}
		}
	}
	return worst, where
}

// A showcase is a drawing with one of everything, in a folder with the files that it links to.
type showcase struct {
	browser
	dir, opening, drawing string
}

func newShowcase(t *testing.T) showcase {
	t.Helper()
	s, flag := showcase{browser: newBrowser(t), dir: t.TempDir()}, image.NewRGBA(image.Rect(0, 0, 240, 120))
	for i := range 240 * 120 {
		flag.Set(i%240, i/240, color.RGBA{uint8(i % 240), uint8(200 * (i / 240 / 60)), uint8(255 * (1 - i%240/120)), 255})
	}
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, flag); err != nil {
		t.Fatal(err)
	}
	for name, data := range map[string][]byte{"a flag.png": encoded.Bytes(), "regular.ttf": liberationsansregular.TTF, "bold.ttf": liberationsansbold.TTF} {
		writeFile(t, filepath.Join(s.dir, name), data)
	}
	text := strings.NewReplacer("FOLDER", (&url.URL{Scheme: "file", Path: filepath.ToSlash(s.dir)}).String(), "</svg>", "",
		"EMBEDDED", "data:image/png;base64,"+base64.StdEncoding.EncodeToString(encoded.Bytes())).Replace(string(must(os.ReadFile("testdata/showcase.svg"))))
	s.opening, s.drawing, _ = strings.Cut(text, `<g id="all">`)
	s.drawing = "<g>" + s.drawing
	s.do(t, chromedp.EmulateViewport(600, 600))
	return s
}

// film makes outputs, in another folder than the drawing's, and wants no warning.
func (s showcase) film(t *testing.T, body string, outputs ...string) {
	t.Helper()
	keys := filepath.Join(s.dir, "keys.svg")
	writeFile(t, keys, []byte(s.opening+body+"</svg>"))
	for _, output := range outputs {
		args := strings.Fields(output)
		if code, stderr := taper(t, append([]string{"inbetween", keys, "--rigid", "-o", filepath.Join(s.dir, "out", args[0])}, args[1:]...)...); code != 0 || stderr != "" {
			t.Fatal(stderr)
		}
	}
}

// still returns Chromium's picture of a drawing that Taper has not seen.
func (s showcase) still(t *testing.T, body string) image.Image {
	t.Helper()
	writeFile(t, filepath.Join(s.dir, "want.svg"), []byte(s.opening+body+"</svg>"))
	return s.photograph(t, filepath.Join(s.dir, "want.svg"), 0)
}

// shows compares a picture with outputs at a frame, in a film that starts at 0.
func (s showcase) shows(t *testing.T, want image.Image, frame int, outputs ...string) {
	t.Helper()
	for _, name := range outputs {
		var got image.Image
		switch path := filepath.Join(s.dir, "out", strings.ReplaceAll(name, "%d", fmt.Sprint(frame))); filepath.Ext(name) {
		case ".svg":
			got = s.photograph(t, path, float64(frame)/24)
		case ".png":
			got = must(png.Decode(bytes.NewReader(must(os.ReadFile(path)))))
		default:
			got = must(gif.DecodeAll(bytes.NewReader(must(os.ReadFile(path))))).Image[frame]
		}
		if miss, where := worstPatch(want, got); miss > 24 { // Chromium moves level letters to whole pixels
			t.Errorf("frame %d of %s is off by %.0f of 255 at %v", frame, name, miss, where)
		}
	}
}

var everyOutput = []string{"%d.svg", "film.svg", "%d.png", "film.gif"}

func TestAllOfAKeyGoesAlongWithIt(t *testing.T) {
	t.Parallel()
	s := newShowcase(t)
	turned := func(name string, degrees int) string {
		return fmt.Sprintf(`<g id="%s" transform="rotate(%d)">%s</g>`, name, degrees, s.drawing)
	}

	t.Run("in the background", func(t *testing.T) {
		squashed := `<g transform="skewX(10) scale(1.2 .8)" opacity=".8">` + s.drawing + "</g>"
		s.film(t, squashed+`<g id="a.key.0"/>`, "%d.png")
		s.shows(t, s.still(t, squashed), 0, "%d.png")
	})
	t.Run("turned, under a camera", func(t *testing.T) {
		s.film(t, turned("a.key.0", 0)+turned("a.key.3", 90)+turned("a.key.5", 220)+
			`<rect id="camera.key.0" x="-200" y="-200" width="400" height="400"/><rect id="camera.key.5" x="-150" y="-150" width="300" height="300"/>`, everyOutput...)
		for frame, degrees := range map[int]int{1: 30, 4: 155} {
			s.shows(t, s.still(t, fmt.Sprintf(`<g transform="scale(%v)">%s</g>`, 400/(400-20*float64(frame)), turned("a", degrees))), frame, everyOutput...)
		}
	})
	t.Run("on a skeleton", func(t *testing.T) {
		s.film(t, turned("a.key.0", 0)+`<g stroke-width="300"><path id="a.skeleton.0" d="M-160,0H160"/><path id="a.skeleton.2" d="M-160,0H160" transform="rotate(-24 -160 0)"/></g>`,
			"%d.svg", "film.svg", "%d.png", "onion.svg --onion --every 2", "onion.png --onion --every 2")
		s.shows(t, s.still(t, `<g transform="rotate(-12 -160 0)">`+s.drawing+"</g>"), 1, everyOutput[:3]...)
		s.shows(t, s.still(t, `<g opacity=".2">`+s.drawing+`</g><g transform="rotate(-24 -160 0)">`+s.drawing+"</g>"), 0, "onion.svg", "onion.png")
	})
	t.Run("round a bend", func(t *testing.T) {
		// A clip of the limb's own shape bends with it, and one far wider than the skeleton cuts nothing.
		const limb, skeleton = `<rect x="-140" y="-20" width="280" height="40" rx="20"`, `<g stroke-width="80"><path id="a.skeleton.0" d="M-160,0H0H160"/><path id="a.skeleton.2" d="M-160,0H0L-50,150"/></g>`
		s.film(t, `<g id="a.key.0">`+limb+` fill="teal"/></g>`+skeleton, "%d.svg")
		want := s.photograph(t, filepath.Join(s.dir, "out", "2.svg"), 0)
		s.film(t, `<clipPath id="own">`+limb+`/></clipPath><clipPath id="wide"><rect x="-170" y="-70" width="340" height="140"/></clipPath>
			<g id="a.key.0" clip-path="url(#wide)"><rect x="-150" y="-30" width="300" height="60" fill="teal" clip-path="url(#own)"/></g>`+skeleton, everyOutput[:3]...)
		s.shows(t, want, 2, everyOutput[:3]...)
	})
	t.Run("changing half way", func(t *testing.T) {
		drawing := func(name string, x int, words, clip string) string {
			return fmt.Sprintf(`<g id="%s" transform="translate(%d)"><rect x="-130" y="-70" width="60" height="60" %s/><text class="sign" x="-130" y="30">%s</text>
				<path d="M-130,60h50" stroke="red" stroke-width="4" marker-end="url(#%s)"/></g>`, name, x, clip, words, map[string]string{"HI": "arrow", "GOODBYE": "stud"}[words])
		}
		s.film(t, drawing("a.key.0", 0, "HI", `clip-path="url(#ring)"`)+drawing("a.key.3", 150, "GOODBYE", ""), everyOutput[:3]...)
		s.shows(t, s.still(t, drawing("a", 50, "HI", `clip-path="url(#ring)"`)), 1, everyOutput[:3]...)
		s.shows(t, s.still(t, drawing("a", 100, "GOODBYE", "")), 2, everyOutput[:3]...)
	})
}
