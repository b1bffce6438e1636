package inbetween

import (
	"fmt"
	"reflect"
	"testing"

	"github.com/taper/taper/internal/maths/plane"
)

func turnedGroup(degrees, x, y float64, shapes string) string {
	return fmt.Sprintf(`<g transform="rotate(%v %v %v)">%s</g>`, degrees, x, y, shapes)
}

func about(degrees, x, y float64) plane.Matrix {
	return plane.Translation(plane.Point{X: x, Y: y}).Times(rotation(degrees)).Times(plane.Translation(plane.Point{X: -x, Y: -y}))
}

const face, ear = `<circle cx="40" cy="60" r="20"/><path d="M31,67 C36,73 44,73 49,67"/>`, `<path d="M40,40 L36,25 L44,28 Z"/>`

const neck = `<path d="M54,74 L70,90"/>`

func TestATurnedKeyTurnsAtFullSize(t *testing.T) {
	for _, degrees := range []float64{5, 90, -170, 180} {
		f := filmOf(t, key(0, face+neck+ear)+key(4, turnedGroup(degrees, 70, 90, face+neck+ear)), Options{Rigid: true})
		for frame := range 5 {
			for i, s := range strokesAt(f, frame) {
				movedBy(t, s, strokesAt(f, 0)[i], about(degrees*float64(frame)/4, 70, 90))
			}
		}
	}
	grown := filmOf(t, key(0, path("M0,0 H10 V2"))+key(2, path("M0,0 V30 H-6")), Options{Rigid: true})
	movedBy(t, strokesAt(grown, 1)[0], strokesAt(grown, 0)[0], rotation(45).Times(plane.Scaling(2, 2)))
}

func TestPartsOfAKeyTurnInTheirOwnWays(t *testing.T) {
	long, short := path("M0,0 L2,-60 H-2 Z"), path("M0,0 L30,2 V-2 Z")
	for name, c := range map[string]struct {
		from, to string
		halfWay  []plane.Matrix
	}{
		"a clock": {`<circle r="70"/>` + long + short, `<circle r="70"/>` + turnedGroup(120, 0, 0, long) + turnedGroup(10, 0, 0, short),
			[]plane.Matrix{plane.Identity, rotation(60), rotation(5)}},
		"two wings": {long + short, turnedGroup(-80, 0, 0, long) + turnedGroup(140, 0, 0, short), []plane.Matrix{rotation(-40), rotation(70)}},
		"a circle that was written upright": {long + `<circle cy="-60" r="5"/>`, turnedGroup(90, 0, 0, long) + `<circle cx="60" r="5"/>`,
			[]plane.Matrix{rotation(45), rotation(45).Times(about(-45, 0, -60))}},
		"something that only slides": {long + ear, turnedGroup(90, 0, 0, long) + `<g transform="translate(40)">` + ear + `</g>`,
			[]plane.Matrix{rotation(45), plane.Translation(plane.Point{X: 20})}},
	} {
		t.Run(name, func(t *testing.T) {
			f := filmOf(t, key(0, c.from)+key(2, c.to), Options{Rigid: true})
			for i, s := range strokesAt(f, 1) {
				movedBy(t, s, strokesAt(f, 0)[i], c.halfWay[i])
			}
		})
	}
}

func TestWhatIsNotTurnedGoesStraight(t *testing.T) {
	fish := path("M0,0 Q14,-6 28,-1 L38,-4 V8 L28,1 Q14,4 0,0 Z")
	for _, transform := range []string{"translate(50 9)", "scale(2 .5)", "scale(-1 1)", "skewX(20) translate(3)"} {
		shapes := fish
		if transform[1] == 'k' {
			shapes = face
		}
		body := key(0, shapes) + key(4, `<g transform="`+transform+`">`+shapes+`</g>`)
		if got, want := strokesAt(filmOf(t, body, Options{Rigid: true}), 1), strokesAt(filmOf(t, body, Options{}), 1); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, want %v", transform, vertices(got[0]), vertices(want[0]))
		}
	}
}

func TestAStrokeWithoutAPartnerGoesAlongWithATurn(t *testing.T) {
	tip := about(45, 70, 90).Apply(plane.Point{X: 40, Y: 36.25})
	for _, body := range []string{key(0, face+neck+ear) + key(2, turnedGroup(90, 70, 90, face+neck)), key(0, face+neck) + key(2, turnedGroup(90, 70, 90, face+neck+ear))} {
		passesThrough(t, strokesAt(filmOf(t, body, Options{Rigid: true}), 1)[3], 1e-6, tip.X, tip.Y)
	}
}
