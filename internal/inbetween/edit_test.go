package inbetween

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

type change func(*Drawings) (*Drawings, error)

func move(track string, frame, to int) change {
	return func(s *Drawings) (*Drawings, error) { return s.Move(track, frame, to) }
}

func copyTo(track string, frame, to int) change {
	return func(s *Drawings) (*Drawings, error) { return s.Copy(track, frame, to) }
}

func remove(track string, frame int) change {
	return func(s *Drawings) (*Drawings, error) { return s.Delete(track, frame) }
}

func drag(frame, line, point int, x, y float64) change {
	return func(s *Drawings) (*Drawings, error) {
		return s.Drag("a.skeleton", frame, Drag{Line: line, Point: point, To: [2]float64{x, y}, Interp: "linear"})
	}
}

func changed(t *testing.T, body string, c change) (*Drawings, error) {
	t.Helper()
	s, err := drawingsOf(body)
	if err != nil {
		t.Fatal(err)
	}
	return c(s)
}

func TestAnEditChangesOnlyItsGroup(t *testing.T) {
	const three = `<path d="M0 0H100"/><path d="M0 10H100"/><path d="M0 -10H100"/>`
	for _, c := range []struct {
		what, before string
		change       change
		after        string
	}{
		{"a label moves, and the id stays", `<g  id='layer1' inkscape:label = 'é.key.1' ><!-- x --></g>`, move("é.key", 1, 12),
			`<g  id='layer1' inkscape:label = 'é.key.12' ><!-- x --></g>`},
		{"Illustrator's names keep their spelling", `<g id="a_x2E_key_x2E_007_1_" data-name="a.Key.007"/>`, move("a.key", 7, 12),
			`<g id="a_x2E_key_x2E_012" data-name="a.Key.012"/>`},
		{"links follow an id", `<g id="a.key.1"/><use id="a.key.5" xlink:href="#a.key.1"/>`, move("a.key", 1, 2),
			`<g id="a.key.2"/><use id="a.key.5" xlink:href="#a.key.2"/>`},
		{"a new id is not one that is taken", `<g id="a.key.1"/><g id="a.key.2" inkscape:label="a.key.9"/>`, move("a.key", 1, 2),
			`<g id="a.key.2_2"/><g id="a.key.2" inkscape:label="a.key.9"/>`},
		{"a copy goes in order, on its own line", "\r\n\t<g id='a.key.1'><path id='p'/></g>\r\n\t<g id='a.key.5'><path id='p_2'/></g>\r\n", copyTo("a.key", 1, 9),
			"\r\n\t<g id='a.key.1'><path id='p'/></g>\r\n\t<g id='a.key.5'><path id='p_2'/></g>\r\n\t<g id='a.key.9'><path id='p_3'/></g>\r\n"},
		{"the first key keeps its ids", `<g id="a.key.5"><path id="p"/></g>`, copyTo("a.key", 5, 1),
			`<g id="a.key.1"><path id="p"/></g><g id="a.key.5"><path id="p_2"/></g>`},
		{"a copy links to its own parts, and leaves a skeleton behind",
			`<g id="a.key.1" fill="url(#f)" stroke="url(#out)"><pattern id="f"/><g id="a.skeleton.1"/></g>`, copyTo("a.key", 1, 2),
			`<g id="a.key.1" fill="url(#f)" stroke="url(#out)"><pattern id="f"/><g id="a.skeleton.1"/></g><g id="a.key.2" fill="url(#f_2)" stroke="url(#out)"><pattern id="f_2"/></g>`},
		{"a copy keeps what a rule gave its id", `<style>#p{fill:red}</style><g id="a.key.1"><path id="p"/></g>`, copyTo("a.key", 1, 2),
			`<style>#p{fill:red}</style><g id="a.key.1"><path id="p"/></g><g id="a.key.2"><path id="p_2" style="fill:red"/></g>`},
		{"a deleted key takes its line", "\n  <g id='a.key.1'/>\n  <g id='a.key.5'>\n  </g>\n", remove("a.key", 5), "\n  <g id='a.key.1'/>\n"},
		{"a control frame is posed under its transforms",
			`<g transform="translate(10)"><polyline id="a.skeleton.1" transform="scale(2)" points="0 0 50 0"/></g>`, drag(1, 0, 1, 70, 80),
			`<g transform="translate(10)"><polyline id="a.skeleton.1" transform="scale(2)" points="0,0 30,40"/></g>`},
		{"a line stays a line", `<line id="a.skeleton.1" x2="50"/>`, drag(1, 0, 1, 30, 40), `<line id="a.skeleton.1" x2="30" x1="0" y1="0" y2="40"/>`},
		{"a new control frame is a core like its neighbours, of a width between theirs",
			`<path id="a.skeleton.1" style="stroke-width:20;fill:none" d="M0 0H100"/><path id="a.skeleton.5" stroke-width="40" d="M0 40H100"/>`, drag(2, 0, 1, 90, 50),
			`<path id="a.skeleton.1" style="stroke-width:20;fill:none" d="M0 0H100"/><path id="a.skeleton.2" style="fill:none;stroke-width:25" d="M0,10 L90,50"/><path id="a.skeleton.5" stroke-width="40" d="M0 40H100"/>`},
		{"a dragged boundary is written out", `<polyline id="a.skeleton.1" stroke-width="20" points="0,0 100,0"></polyline>`, drag(1, 1, 1, 100, 30),
			`<path id="a.skeleton.1" stroke-width="1" d="M0,0 L100,0 M0,10 L100,30 M0,-10 L100,-10"></path>`},
		{"only the dragged boundary is rewritten", `<g id="a.skeleton.1">` + three + `</g>`, drag(1, 2, 0, 0, -25),
			`<g id="a.skeleton.1"><path d="M0 0H100"/><path d="M0 10H100"/><path d="M0,-25 L100,-10"/></g>`},
		{"boundaries turn with their bone", `<g id="a.skeleton.1">` + three + `</g>`, drag(1, 0, 1, 0, 100),
			`<g id="a.skeleton.1"><path d="M0,0 L0,100"/><path d="M-10,0 L-10,100"/><path d="M10,0 L10,100"/></g>`},
	} {
		got, err := changed(t, c.before, c.change)
		if want, _ := drawingsOf(c.after); err != nil {
			t.Errorf("%s: %v", c.what, err)
		} else if string(got.Bytes()) != string(want.Bytes()) {
			t.Errorf("%s:\n got %q\nwant %q", c.what, got.Bytes(), want.Bytes())
		}
	}
}

func TestAnEditKeepsTheEncoding(t *testing.T) {
	for _, file := range []string{
		"\ufeff<svg><g id='é.key.%d'/></svg>",
		"<?xml version='1.0' encoding='ISO-8859-1'?><svg><g id='\xe9.key.%d'/></svg>",
	} {
		s, err := Parse(fmt.Appendf(nil, file, 1))
		if err == nil {
			s, err = s.Move("é.key", 1, 2)
		}
		if err != nil {
			t.Fatal(err)
		} else if string(s.Bytes()) != fmt.Sprintf(file, 2) {
			t.Errorf("got %q", s.Bytes())
		}
	}
}

func TestADragLeavesTheOtherJointsWhereTheFilmHadThem(t *testing.T) {
	// A quarter turn, so that halfway the rigid bones lie at 45°. The model is mirrored and turned.
	body := key(1, path("M0,0 H100")) + `<g transform="rotate(90) scale(1 -1)">` + core(1, "0,0 0,50 0,100") + `</g>` + core(5, "0,0 0,50 0,100")
	s, err := changed(t, body, func(s *Drawings) (*Drawings, error) {
		return s.Drag("a.skeleton", 3, Drag{Point: 2, To: [2]float64{90, 40}, Rigid: true})
	})
	if err != nil {
		t.Fatal(err)
	}
	f, err := s.Film(Options{})
	if err != nil {
		t.Fatal(err)
	}
	passesThrough(t, strokesAt(f, 3)[0], 1e-3, 0, 0, 25*math.Sqrt2, 25*math.Sqrt2, 90, 40)
}

func TestAnEditIsRefusedWithItsReason(t *testing.T) {
	body := `<g id="a.key.1"><path id="p" d="M0,0 H9"/></g><g id="a.key.5">` + core(5, "0,0 50,0 100,0") + `</g><use id="b.key.1" href="#p"/>` +
		`<use id="a.skeleton.7" href="#a.skeleton.5"/>`
	for want, c := range map[string]change{
		"a.key.5 is already at frame 5":  move("a.key", 1, 5),
		"a.key.1 is already at frame 1":  copyTo("a.key", 5, 1),
		"there is no frame -1":           move("a.key", 1, -1),
		"there is no a.key.2":            remove("a.key", 2),
		"the cel's only drawing":         remove("b.key", 1),
		"a.skeleton.5 is inside it":      remove("a.key", 5),
		"uses #p":                        remove("a.key", 1),
		"a.skeleton.7: it is a clone":    drag(7, 0, 0, 1, 1),
		"no such point":                  drag(5, 0, 3, 1, 1),
		"a.skeleton.9: a patch of bone ": drag(9, 1, 1, 50, -30),
	} {
		s, err := changed(t, body, c)
		if err == nil {
			_, err = s.Film(Options{})
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
