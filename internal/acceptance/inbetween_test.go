package acceptance

import (
	"bytes"
	"fmt"
	"image"
	"image/gif"
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
)

// unlike returns the share of pixels that plainly differ between two pictures.
func unlike(a, b image.Image) float64 {
	count, box := 0, a.Bounds()
	for y := range box.Dy() {
		for x := range box.Dx() {
			r1, g1, b1, _ := a.At(x, y).RGBA()
			r2, g2, b2, _ := b.At(x, y).RGBA()
			if max(max(r1, r2)-min(r1, r2), max(g1, g2)-min(g1, g2), max(b1, b2)-min(b1, b2)) > 0x4000 {
				count++
			}
		}
	}
	return float64(count) / float64(box.Dx()*box.Dy())
}

// photograph returns what an SVG shows at a time.
func (b browser) photograph(t *testing.T, path string, time float64) image.Image {
	t.Helper()
	b.openFile(t, path)
	call[bool](t, b, `time => { const root = document.documentElement; root.pauseAnimations(); root.setCurrentTime(time); return document.fonts.ready.then(() => true) }`, time)
	return must(png.Decode(bytes.NewReader(must(chromedp.Run(b, chromedp.CaptureScreenshot())))))
}

func TestEveryOutputShowsTheSameFrames(t *testing.T) {
	t.Parallel()
	b, dir := newBrowser(t), t.TempDir()
	keys := filepath.Join(dir, "keys.svg")
	extras := `<rect id="camera.key.1" width="480" height="320"/><rect id="camera.key.37" x="120" y="30" width="240" height="160" transform="rotate(8)"/>
		<g fill="none" stroke="navy" stroke-width="9"><path id="z.key.1" d="M300,30l30,40 30,-40" stroke-dasharray="30 6"/>
		<path id="z.key.15" d="M300,130l30,-40 30,40h20" stroke-linecap="square"/><circle id="z.key.30" cx="300" cy="60" r="20" fill="gold"/></g></svg>`
	writeFile(t, keys, []byte(strings.Replace(string(must(os.ReadFile(fixture("heron.svg")))), "</svg>", extras, 1)))
	for _, output := range []string{"film.svg", "film.gif", "%02d.svg", "%02d.png"} {
		if code, stderr := taper(t, "inbetween", keys, "--rigid", "--ease", "sine-in-out", "-o", filepath.Join(dir, output)); code != 0 {
			t.Fatal(stderr)
		}
	}
	film := must(gif.DecodeAll(bytes.NewReader(must(os.ReadFile(filepath.Join(dir, "film.gif"))))))
	hundredths := 0
	for _, delay := range film.Delay {
		hundredths += delay
	}
	if len(film.Image) != 37 || hundredths != 154 {
		t.Errorf("the GIF has %d frames in %d hundredths of a second", len(film.Image), hundredths)
	}
	b.do(t, chromedp.EmulateViewport(480, 320))
	var earlier image.Image
	for _, frame := range []int{1, 6, 13, 19, 24, 37} {
		want := b.photograph(t, filepath.Join(dir, fmt.Sprintf("%02d.svg", frame)), 0)
		for name, got := range map[string]image.Image{
			"animated SVG": b.photograph(t, filepath.Join(dir, "film.svg"), float64(frame-1)/24),
			"PNG":          must(png.Decode(bytes.NewReader(must(os.ReadFile(filepath.Join(dir, fmt.Sprintf("%02d.png", frame))))))),
			"GIF":          film.Image[frame-1],
		} {
			if share := unlike(want, got); share > 0.0005 {
				t.Errorf("frame %d: %.2f%% of the %s differs from Chromium's picture of the SVG frame", frame, 100*share, name)
			}
		}
		if earlier != nil && unlike(want, earlier) < 0.01 {
			t.Errorf("frame %d is hardly different from the one before", frame)
		}
		earlier = want
	}
}

func TestGradientsGoAlongWithTheirShapes(t *testing.T) {
	t.Parallel()
	b, dir := newBrowser(t), t.TempDir()
	const opening = `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="480" height="320">
		<linearGradient id="stripes" spreadMethod="repeat"><stop stop-color="red"/><stop offset="1" stop-color="blue"/></linearGradient>
		<linearGradient id="laid" xlink:href="#stripes" gradientUnits="userSpaceOnUse" x1="10" x2="9%" y2="20" gradientTransform="skewX(20)"/>
		<radialGradient id="round" xlink:href="#stripes" gradientUnits="userSpaceOnUse" cx="0" cy="0" r="1" gradientTransform="translate(60 200) scale(30 20)"/>
		<linearGradient id="taper-gradient-1" xlink:href="#stripes" x2=".3"/>`
	drawing := func(id string, frame int) string {
		changing := []string{"url(#round)", "url(#stripes)", "url(#stripes)", "url(#round)", "url(#round)"}[frame/2]
		return fmt.Sprintf(`<g id="%s" transform="translate(%d 0)"><path d="M10,10 C200,0 150,140 20,100Z" fill="url(#laid)" transform="scale(1.2 1)"/>
			<circle cx="70" cy="210" r="50" fill="%s"/><rect x="170" y="120" width="90" height="60" fill="url(#taper-gradient-1)" transform="rotate(20)"/></g>`, id, 27*frame, changing)
	}
	keys := filepath.Join(dir, "keys.svg")
	writeFile(t, keys, []byte(opening+drawing("a.key.0", 0)+drawing("a.key.4", 4)+drawing("a.key.8", 8)+"</svg>"))
	if code, stderr := taper(t, "inbetween", keys, "-o", filepath.Join(dir, "film.svg")); code != 0 || stderr != "" {
		t.Fatal(stderr)
	}
	b.do(t, chromedp.EmulateViewport(480, 320))
	for frame := range 9 {
		writeFile(t, filepath.Join(dir, "want.svg"), []byte(opening+drawing("a", frame)+"</svg>"))
		want, got := b.photograph(t, filepath.Join(dir, "want.svg"), 0), b.photograph(t, filepath.Join(dir, "film.svg"), float64(frame)/24)
		if share := unlike(want, got); share > 0.0005 {
			t.Errorf("frame %d: %.2f%% differs from the drawing itself, moved", frame, 100*share)
		}
	}
}
