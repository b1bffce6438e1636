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
	photograph := func(name string, time float64) image.Image {
		b.openFile(t, filepath.Join(dir, name))
		call[bool](t, b, `time => { const root = document.documentElement; root.pauseAnimations(); root.setCurrentTime(time); return true }`, time)
		return must(png.Decode(bytes.NewReader(must(chromedp.Run(b, chromedp.CaptureScreenshot())))))
	}
	var earlier image.Image
	for _, frame := range []int{1, 6, 13, 19, 24, 37} {
		want := photograph(fmt.Sprintf("%02d.svg", frame), 0)
		for name, got := range map[string]image.Image{
			"animated SVG": photograph("film.svg", float64(frame-1)/24),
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
