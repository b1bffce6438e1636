package inbetween

import (
	"fmt"
	"math"
	"regexp"
	"testing"

	"github.com/taper/taper/internal/maths/plane"
)

func placed(x, degrees float64, shapes string) string {
	return fmt.Sprintf(`<g transform="translate(%v) rotate(%v)">%s</g>`, x, degrees, shapes)
}

func TestWhatIsTurnedAndMovedKeepsToItsLine(t *testing.T) {
	wheel, head := `<circle r="40"/>`+path("M0,0 L5,-38 H-5 Z"), `<ellipse rx="20" ry="30"/>`+path("M0,-30 L20,-45 L5,-28")
	for _, c := range []struct {
		shapes     string
		x, degrees float64
	}{{wheel, 40 * math.Pi / 6, 30}, {wheel, 20 * math.Pi, 90}, {wheel, -40, -150}, {head, 180, 40}, {head, 90, -90}} {
		f := filmOf(t, key(0, c.shapes)+key(4, placed(c.x, c.degrees, c.shapes)), Options{Rigid: true})
		for frame := range 5 {
			for i, s := range strokesAt(f, frame) {
				u := float64(frame) / 4
				movedBy(t, s, strokesAt(f, 0)[i], plane.Translation(plane.Point{X: u * c.x}).Times(rotation(u*c.degrees)))
			}
		}
	}
}

func TestWhatIsHeldAtItsPivotSwings(t *testing.T) {
	bob, rod, pin := `<circle cy="100" r="10"/>`, path("M0,0 V90"), `<circle r="3"/>`
	cel := func(frame int, shapes string) string { return fmt.Sprintf(`<g id="b.key.%d">%s</g>`, frame, shapes) }
	alone := key(0, bob) + key(2, placed(0, 80, bob))
	for name, body := range map[string]string{
		"by a rod":                key(0, bob+rod) + key(2, placed(0, 80, bob+rod)),
		"by a rod that is short":  key(0, bob+path("M0,8 V90")) + key(2, placed(0, 80, bob+path("M0,8 V90"))),
		"by a pin":                key(0, bob+pin) + key(2, placed(0, 80, bob)+pin),
		"by a rod in another cel": alone + cel(0, rod) + cel(2, placed(0, 80, rod)),
		"by a pin in another cel": alone + cel(0, pin),
	} {
		t.Run(name, func(t *testing.T) {
			f := filmOf(t, body, Options{Rigid: true})
			movedBy(t, strokesAt(f, 1)[0], strokesAt(f, 0)[0], rotation(40))
		})
	}
}

func TestAClipTakesTheWayOfWhatItCovers(t *testing.T) {
	const clip, window = `<clipPath id="c"><path d="M10,10 H30 V20 Z"/></clipPath>`, `<circle r="40"/><path clip-path="url(#c)" d="M10,10 H30 V20 Z"/>`
	entries, _, err := filmOf(t, clip+key(0, window)+key(2, placed(60, 90, window)), Options{Rigid: true}).Render(Output{Path: "%d.svg"})
	if err != nil {
		t.Fatal(err)
	}
	// (10, 10), turned by 45° and moved by 30
	if frame := entries[1].Content.Bytes(); len(regexp.MustCompile(`d="M30,14\.142`).FindAll(frame, -1)) != 2 {
		t.Errorf("the middle frame is %s", frame)
	}
}

func TestAStrokeWithoutAPartnerGoesWithWhatItTouches(t *testing.T) {
	head, lone := `<circle r="30"/>`, path("M0,0 H8")+path("M0,90 H8")
	for _, body := range []string{key(0, head+lone) + key(2, placed(100, 0, head)), key(0, placed(100, 0, head)) + key(2, head+lone)} {
		for _, rigid := range []bool{false, true} {
			strokes := strokesAt(filmOf(t, body, Options{Rigid: rigid}), 1)
			passesThrough(t, strokes[1], 1e-6, 52, 0, 56, 0)
			passesThrough(t, strokes[2], 1e-6, 2, 90, 6, 90)
		}
	}
}

func TestAWordSpinsAboutItsMiddle(t *testing.T) {
	const word = `<text x="-40" y="5" font-size="20">spinning</text>`
	f := filmOf(t, key(0, word)+key(2, placed(0, 120, word)), Options{Rigid: true})
	movedBy(t, strokesAt(f, 1)[0], strokesAt(f, 0)[0], rotation(60))
}
