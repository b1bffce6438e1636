package inbetween

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/format/svg"
	"github.com/taper/taper/internal/maths/plane"
	"github.com/taper/taper/retime"
)

func drawingsOf(body string) (*Drawings, error) {
	return Parse([]byte(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="-200 -200 400 400">` + body + `</svg>`))
}

func filmOf(t testing.TB, body string, o Options) *Film {
	t.Helper()
	s, err := drawingsOf(body)
	if err != nil {
		t.Fatal(err)
	}
	f, err := s.Film(o)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func key(frame int, shapes string) string {
	return fmt.Sprintf(`<g id="a.key.%d">%s</g>`, frame, shapes)
}

func core(frame int, points string) string {
	return fmt.Sprintf(`<polyline id="a.skeleton.%d" stroke-width="20" points="%s"/>`, frame, points)
}

func path(data string) string { return `<path d="` + data + `"/>` }

func strokesAt(f *Film, frame int) (strokes []Stroke) {
	f.Layers[0].Strokes(frame, func(s *Stroke) {
		strokes = append(strokes, Stroke{ID: s.ID, Path: slices.Clone(s.Path), Paint: s.Paint})
	})
	return strokes
}

func vertices(s Stroke) []plane.Point {
	points := []plane.Point{s.Path[0].P[0]}
	for _, segment := range s.Path {
		points = append(points, segment.P[3])
	}
	return points
}

func passesThrough(t *testing.T, s Stroke, within float64, coordinates ...float64) {
	t.Helper()
	for i := 0; i < len(coordinates); i += 2 {
		want := plane.Point{X: coordinates[i], Y: coordinates[i+1]}
		if !slices.ContainsFunc(vertices(s), func(p plane.Point) bool { return p.Sub(want).Len() <= within }) {
			t.Errorf("no point at %v among %.6g", want, vertices(s))
		}
	}
}

func timed(o retime.Options) Options {
	return Options{Timing: func(*anim.Document, int) retime.Options { return o }}
}

func TestStrokesAndPaintBlend(t *testing.T) {
	body := key(1, `<path id="first" d="M0,0 L10,0" fill="none" stroke="red" stroke-width="2"/>`) +
		`<g style="display:none" transform="translate(0 8) scale(2)">` + key(5, `<path id="other" d="M0,0 L10,0" fill="hsl(120 100% 50%)" stroke="#00f" stroke-width="3" opacity=".5"/>`) + `</g>`
	s := strokesAt(filmOf(t, body, Options{}), 2)[0]
	passesThrough(t, s, 1e-9, 0, 2, 12.5, 2)
	if got := fmt.Sprint(s.ID, " ", inkText(s.Stroke), " ", s.Width, " ", inkText(s.Fill), " ", s.Fill.Opacity, " ", s.Opacity); got != "first #bf0040 3 #00ff00 0.25 0.875" {
		t.Errorf("got %s", got)
	}
	passesThrough(t, strokesAt(filmOf(t, body, timed(retime.Options{Ease: "quad-in"})), 3)[0], 1e-9, 0, 2)
}

func TestUnequalStrokesMatchByLengthAndKeepCorners(t *testing.T) {
	f := filmOf(t, key(0, path("M0,0 H30 V10"))+key(2, path("M0,20 H10 V30 H20 V40")+path("M50,50 h20")), Options{})
	passesThrough(t, strokesAt(f, 0)[0], 1e-9, 0, 0, 30, 0, 30, 10)
	passesThrough(t, strokesAt(f, 1)[0], 1e-9, 0, 10, 10, 10, 15, 15, 25, 15, 25, 25)
	passesThrough(t, strokesAt(f, 2)[0], 1e-9, 10, 20, 10, 30, 20, 30)
	passesThrough(t, strokesAt(f, 1)[1], 1e-9, 55, 50, 65, 50)
	if w := f.drawings.Doc.Warnings.Texts(); len(w) != 1 || !strings.Contains(w[0], "a.key.0 has 1 strokes and a.key.2 has 2") {
		t.Errorf("the warnings are %q", w)
	}
}

func TestAStraightStrokeBendsAtTheJointAndStaysJoined(t *testing.T) {
	f := filmOf(t, key(0, path("M1,5 H97")+path("M0,50 H9"))+core(0, "0,0 50,0 100,0")+core(4, "0,0 50,0 50,50"), Options{})
	bent := strokesAt(f, 4)
	passesThrough(t, bent[0], 1e-6, 45, 5)
	for _, s := range bent[0].Path {
		if p := s.P[3]; math.Abs(p.Y-5) > 1e-6 && math.Abs(p.X-45) > 1e-6 || s.Hull() > 5 {
			t.Fatalf("the stroke leaves its side of the bones, or leaps, at %v", p)
		}
	}
	passesThrough(t, bent[1], 0, 0, 50, 9, 50) // it is outside
}

func TestARigidTurnTurnsTheDrawingRigidly(t *testing.T) {
	body := key(0, `<circle cx="48" cy="2" r="6"/>`+path("M3,-8 C40,9 60,-9 70,25"))
	for frame, degrees := range map[int]int{0: 0, 4: 70, 10: 150} {
		body += fmt.Sprintf(`<g transform="rotate(%d)">%s</g>`, degrees, core(frame, "0,0 50,0 90,40"))
	}
	for _, rigid := range []bool{false, true} {
		f := filmOf(t, body, Options{Rigid: rigid})
		for frame, degrees := range map[int]float64{4: 70, 10: 150} {
			for i, s := range strokesAt(f, frame) {
				for k, p := range vertices(strokesAt(f, 0)[i]) {
					if want := plane.Rotation(degrees * math.Pi / 180).Apply(p); vertices(s)[k].Sub(want).Len() > 1e-9 {
						t.Fatalf("frame %d: %v, want %v", frame, vertices(s)[k], want)
					}
				}
			}
		}
	}
}

func TestSkeletonsFollowAkimaCurvesOrSwingOnArcs(t *testing.T) {
	body := key(0, path("M0,0 H10"))
	for frame, y := range map[int]float64{0: 0, 4: 1, 20: 1.5, 30: 4, 60: 3, 80: 3.5} {
		body += core(frame, fmt.Sprintf("0,%v 10,%[1]v", y))
	}
	for frame, y := range map[int]float64{2: 0.609375, 12: 1.278138, 25: 2.8753003, 40: 3.8242761, 70: 3.152185} { // by SciPy
		passesThrough(t, strokesAt(filmOf(t, body, Options{}), frame)[0], 1e-6, 0, y)
	}
	swing := key(0, path("M0,0 H100")) + core(0, "0,0 100,0") + core(3, "0,0 0,100")
	passesThrough(t, strokesAt(filmOf(t, swing, Options{}), 1)[0], 1e-4, 200.0/3, 100.0/3)
	passesThrough(t, strokesAt(filmOf(t, swing, Options{Rigid: true}), 1)[0], 1e-4, 100*math.Sqrt(0.75), 50)
}

func TestTheDrawingChangesOnItsOwnTimingInsideTheSkeleton(t *testing.T) {
	// The second key is drawn where the skeleton stands at its frame, 8 to one side.
	body := key(0, path("M10,0 H20")) + key(2, path("M60,8 H70")) + core(0, "0,0 40,0") + core(4, "100,0 140,0")
	f := filmOf(t, body, timed(retime.Options{Ease: "quad-in", Interp: "linear"}))
	passesThrough(t, strokesAt(f, 1)[0], 1e-4, 35, 2)
	passesThrough(t, strokesAt(f, 4)[0], 1e-4, 110, 8)
}

func TestTheFirstOfOverlappingSkeletonsWins(t *testing.T) {
	named := func(name string, frame int, points string) string {
		return strings.Replace(core(frame, points), "skeleton", "skeleton-"+name, 1)
	}
	f := filmOf(t, key(0, path("M5,0 H6")+path("M50,0 H51"))+named("z", 0, "0,0 20,0")+named("b", 0, "0,0 60,0")+named("b", 1, "0,30 60,30")+named("z", 1, "0,-9 20,-9"), Options{})
	passesThrough(t, strokesAt(f, 1)[0], 1e-9, 5, -9)
	passesThrough(t, strokesAt(f, 1)[1], 1e-9, 50, 30)
}

func TestAStoredMotionKeepsTheCelsProportions(t *testing.T) {
	other, _ := drawingsOf(core(0, "7,7 7,17 7,27") + core(6, "7,7 7,17 -13,17")) // the second bone turns a quarter, and doubles
	f := filmOf(t, key(0, path("M0,5 H80"))+core(0, "0,0 50,0 80,0"), Options{Motion: other.Cel("a")})
	if passesThrough(t, strokesAt(f, 6)[0], 1e-6, 0, 5, 45, 5, 45, 60); f.Last != 6 {
		t.Errorf("the film ends at %d", f.Last)
	}
	short, _ := drawingsOf(key(0, path("M0,0 H9")) + core(0, "0,0 50,0"))
	if _, err := short.Film(Options{Motion: other.Cel("a")}); err == nil || !strings.Contains(err.Error(), "has 1 bones, but a.skeleton has 2") {
		t.Errorf("got %v", err)
	}
}

func TestNamesAsProgramsWriteThem(t *testing.T) {
	for _, attribute := range []string{`id="arm.key.12"`, `id="g7" inkscape:label="arm.key.012"`, `id="arm_x2E_key_x2E_12_1_"`, `id="x" data-name="arm.Key.12"`, `id="arm.key.12_2"`} {
		s, err := drawingsOf(`<g ` + attribute + `/>`)
		if err != nil || s.groups[0].Title() != "arm.key.12" {
			t.Errorf("%s: %v", attribute, err)
		}
	}
}

func TestErrorsNameTheGroup(t *testing.T) {
	drawing := key(0, path("M0,0 H9"))
	for body, want := range map[string]string{
		drawing + core(3, "0,0 50,0 45,3"):                                "a.skeleton.3: a patch of bone 2 is folded",
		drawing + core(0, "0,0 9,0") + core(3, "0,0 30,0 60,0"):           "a.skeleton.3: it has 3 points, but a.skeleton.0 has 2",
		drawing + `<path id="a.skeleton.1" d="M0,0H9 M0,1H9"/>`:           "a.skeleton.1: it has 2 polylines",
		drawing + `<path id="a.skeleton.1" d="M0,0H9 M0,1H4H9 M0,-1H9"/>`: "its core has 2 points, and its boundaries 3 and 2",
		drawing + `<path id="a.skeleton.1" d="M0,0H9 M9,1H0 M0,-1H9"/>`:   "in the core's direction",
		drawing + drawing:                   "a.key.0: two groups have this name",
		`<g id="a.key.one"/>`:               "want a frame",
		`<circle id="camera.key.1" r="4"/>`: "camera.key.1: its shape is not a rectangle",
		path("M0,0 H9"):                     "no key drawings",
		key(0, path("M0,0"+strings.Repeat("h1", 99))) + key(1_000_000, ""): "limit of 500 million",
	} {
		s, err := drawingsOf(body)
		if err == nil {
			_, err = s.Film(Options{})
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestFramesKeepTheBackgroundTheOrderAndTheCamera(t *testing.T) {
	body := `<path id="back" d="M0,0H1"/><g transform="scale(2)"><g id="b.key.0"><path id="low" d="M1,1H2"/></g><path id="between" d="M0,0H1"/></g>` +
		key(0, `<path id="top" d="M5,5H6"/>`) + `<g style="display:none"><path id="front" d="M0,0H1"/></g><g id="guides" display="none"><path id="no" d="M0,0H1"/></g>` +
		`<rect id="camera.key.0" x="-200" y="-200" width="400" height="400"/><rect id="camera.key.2" width="200" height="200" transform="rotate(90)"/>`
	entries, _, err := filmOf(t, body, Options{}).Render(Output{Path: "%02d.svg"})
	if err != nil || len(entries) != 3 || entries[2].Path != "02.svg" {
		t.Fatal(entries, err)
	}
	for frame, want := range map[int]string{
		0: "back 0,0 low 2,2 between 0,0 top 5,5 front 0,0 ",
		2: "back -200,-200 low -196,-204 between -200,-200 top -190,-210 front -200,-200 ",
	} {
		doc, err := svg.Parse(entries[frame].Content.Bytes())
		if err != nil {
			t.Fatal(err)
		}
		places, _ := doc.Root.Place().Drawn()
		got := ""
		for _, p := range places {
			if outline, _ := p.Outline(); outline != nil && !p.Hidden {
				at := p.Matrix.Apply(outline[0].P[0])
				got += fmt.Sprintf("%s %s,%s ", p.Get("id"), rounded(at.X), rounded(at.Y))
			}
		}
		if got != want {
			t.Errorf("frame %d has %s, want %s", frame, got, want)
		}
	}
}

func FuzzDrawings(f *testing.F) {
	f.Add(key(0, `<circle r="6" fill="#f008"/>`+path("M1,5 H97z")) + key(3, path("M0,0 Q5,5 9,0")) + core(0, "0,0 50,0 100,0") + core(4, "0,0 50,0 50,50") + `<rect id="camera.key.1" width="9" height="5"/>`)
	f.Fuzz(func(t *testing.T, body string) {
		s, err := drawingsOf(body)
		if err != nil || slices.ContainsFunc(s.groups, func(g *Group) bool { return g.Frame > 30 }) {
			return
		}
		film, err := s.Film(Options{Rigid: len(body)%2 == 0})
		if err != nil {
			return
		}
		for _, o := range []Output{{Path: "a.svg"}, {Path: "a.png", Onion: true, Every: 9, Width: 16}} {
			if entries, _, err := film.Render(o); err == nil && o.Path == "a.svg" {
				if _, err := svg.Parse(entries[0].Content.Bytes()); err != nil {
					t.Fatal(err)
				}
			}
		}
	})
}

// BenchmarkFrames writes 240 frames of a drawing of 10,000 points on a skeleton.
func BenchmarkFrames(b *testing.B) {
	body := ""
	for _, frame := range []int{1, 240} {
		var strokes strings.Builder
		for i := range 100 {
			strokes.WriteString(`<polyline fill="none" stroke="#123" points="`)
			for k := range 100 {
				fmt.Fprintf(&strokes, "%.2f,%.2f ", 1+1.45*float64(k), 0.16*float64(i-50)+math.Sin(float64(k+frame)))
			}
			strokes.WriteString(`"/>`)
		}
		body += key(frame, strokes.String()) + core(frame, "0,0 50,0 100,0 150,0")
	}
	body += core(100, "0,0 40,30 50,80 20,120")
	for name, path := range map[string]string{"sequence": "%04d.svg", "animated": "a.svg"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, _, err := filmOf(b, body, Options{}).Render(Output{Path: path}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
