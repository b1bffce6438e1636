package inbetween

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/taper/taper/internal/maths/plane"
	"github.com/taper/taper/skeleton"
)

func rotation(degrees float64) plane.Matrix { return plane.Rotation(degrees * math.Pi / 180) }

// elbow is a skeleton of two bones of 60, with its joint at the origin.
func elbow(frame int, degrees, width float64) string {
	tip := rotation(degrees).Apply(plane.Point{X: 60})
	return fmt.Sprintf(`<polyline id="a.skeleton.%d" stroke-width="%v" points="-60,0 0,0 %v,%v"/>`, frame, width, tip.X, tip.Y)
}

// movedBy checks that a stroke is another under a transform, point for point.
func movedBy(t *testing.T, got, from Stroke, m plane.Matrix) {
	t.Helper()
	points := vertices(got)
	for i, p := range vertices(from) {
		if want := m.Apply(p); !(points[i].Sub(want).Len() < 1e-3) {
			t.Errorf("point %d of %q is at %.5g, want %.5g", i, from.ID, points[i], want)
			return
		}
	}
}

func TestABendStaysAtItsJointAndIsRound(t *testing.T) {
	arm := key(0, path("M-55,-8 H45 V8 H-55 Z")+`<rect id="sleeve" x="-55" y="-10" width="35" height="20"/><circle id="hand" cx="48" r="9"/>`)
	for _, degrees := range []float64{30, 90, -135, 150, -150} {
		for _, width := range []float64{24, 50} {
			f := filmOf(t, arm+elbow(0, 0, width)+elbow(4, degrees, width), Options{Rigid: true})
			for frame := 1; frame <= 4; frame++ {
				bend, rest, now := degrees*float64(frame)/4, strokesAt(f, 0), strokesAt(f, frame)
				movedBy(t, now[1], rest[1], plane.Identity)
				movedBy(t, now[2], rest[2], rotation(bend))
				// But for its two ends, the outline is 8 from the nearer bone: an arc outside, a crease inside.
				for _, s := range now[0].Path {
					p := s.At(0.5)
					q := rotation(-bend).Apply(p)
					if d := min(math.Hypot(max(p.X, 0), p.Y), math.Hypot(min(q.X, 0), q.Y)); p.X > -54.99 && q.X < 44.99 && !(math.Abs(d-8) < 0.06) {
						t.Fatalf("bent by %v, the outline is %.4g from the bones at %.4g", bend, d, p)
					}
				}
			}
		}
	}
}

func TestAKeyDrawnOnABentLimbShowsAsDrawn(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		line, angle := [][2]float64{{0, 0}}, 0.0
		for i := range 3 {
			angle += 300*random.Float64() - 150
			next := pointOf(line[i]).Add(rotation(angle).Apply(plane.Point{X: 25 + 40*random.Float64()}))
			line = append(line, [2]float64{next.X, next.Y})
		}
		m := newLimb(line, 12)
		for range 100 {
			bone := random.IntN(3)
			p := pointOf(line[bone]).Toward(pointOf(line[bone+1]), random.Float64()).Add(rotation(360 * random.Float64()).Apply(plane.Point{X: 12 * random.Float64()}))
			at, inside := m.tie(p)
			if !inside {
				if min(p.Len(), p.Sub(pointOf(line[3])).Len()) > 17 { // or else it may be past an end
					t.Fatalf("%.4g leaves out %.4g", line, p)
				}
				continue
			}
			for _, bending := range []jointSet{at.near, math.MaxUint64} {
				if got := m.at(at.at.X, at.at.Y, bending); !(got.Sub(p).Len() < 1e-5) && (!at.stiff || bending == 0) {
					t.Fatalf("on %.4g, %.4g comes back as %.4g", line, p, got)
				}
			}
		}
	}
}

func TestAKeyDrawnBentStraightens(t *testing.T) {
	f := filmOf(t, key(0, path("M-50,-8 H0 A8,8 0 0 1 8,0 V50")+path("M-50,8 H-8 V50"))+elbow(0, 90, 24)+elbow(2, 0, 24), Options{Rigid: true})
	for i, s := range strokesAt(f, 2) {
		y := float64(16*i - 8)
		passesThrough(t, s, 1e-6, -50, y, 50, y)
		if low, high := s.Path.Bounds(); high.Y-low.Y > 0.01 {
			t.Errorf("stroke %d runs from y = %v to %v", i, low.Y, high.Y)
		}
	}
}

func TestBoundariesOfOnesOwnKeepThePatches(t *testing.T) {
	body := key(0, path("M-30,-5 H30")) + `<path id="a.skeleton.0" d="M-60,0 H0 H60 M-60,10 H0 H60 M-60,-10 H0 H60"/>` + elbow(1, 90, 20)
	passesThrough(t, strokesAt(filmOf(t, body, Options{}), 1)[0], 1e-6, -27.5, -5, 5, -5, 5, 27.5)
}

func TestAThickLineGetsARoundElbow(t *testing.T) {
	strokes := strokesAt(filmOf(t, key(0, path("M-50,0 H50")+path("M-50,0 H50 V5"))+elbow(0, 0, 20)+elbow(1, 140, 20), Options{}), 1)
	if strokes[0].Join != "round" || strokes[1].Join != "" {
		t.Errorf("the joins are %q and %q; only a stroke without corners should change", strokes[0].Join, strokes[1].Join)
	}
}

func TestPast150DegreesALimbMustFitItsWidth(t *testing.T) {
	if skeleton.NewStrip([][2]float64{{-60, 0}, {0, 0}, {-52, 30}}, 25).Fold() < 0 {
		t.Fatal("the patches of this limb do not fold at 150°")
	}
	filmOf(t, key(0, path("M0,0 H9"))+elbow(0, 165, 10), Options{})
	s, _ := drawingsOf(key(0, path("M0,0 H9")) + elbow(0, 165, 50))
	if _, err := s.Film(Options{}); err == nil || !strings.Contains(err.Error(), "is folded") {
		t.Errorf("got %v", err)
	}
}

func TestASpeckOfACanvasAddsFewPoints(t *testing.T) {
	s, err := Parse([]byte(`<svg viewBox="0 0 1e-30 1e-30">` + key(0, `<circle r="9"/>`) + elbow(0, 0, 24) + elbow(4, 90, 24) + `</svg>`))
	if err != nil {
		t.Fatal(err)
	}
	f, err := s.Film(Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got := len(strokesAt(f, 2)[0].Path); got > 1000 {
		t.Errorf("a circle has %d segments", got)
	}
}
