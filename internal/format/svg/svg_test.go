package svg

import (
	"math"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/taper/taper/internal/maths/plane"
)

func TestPathLengths(t *testing.T) {
	for data, want := range map[string]float64{
		"M0,0 C0,100 20,100 300,0":          368.243143, // by SciPy
		"m.5.5 3 4-3-4":                     10,
		"M0 0h1e1v-1E+1z":                   20 + 10*math.Sqrt2,
		"M0 0h3M9 9v4":                      7,
		"M0 0a5 5 0 0110 0":                 5 * math.Pi,
		"M0 0A1 1 0 0 0 10 0":               5 * math.Pi, // the radii grow
		"M0 0A0 4 0 0 0 10 0":               10,
		"M5 0A5 5 0 1 0 0 5A9 9 0 1 1 0 5":  7.5 * math.Pi,
		"M0 0Q5 0 10 0T20 0":                20,
		"M0 0C30 0 -20 0 10 0":              30, // out to 10, back to 0 and out again
		"M1 1zl3 4":                         5,
		" \n":                               0,
		"M0 0c0 0 0 0 6 8s6 8 6 8L12 16h.5": 20.5,
	} {
		path, err := parsePath(data)
		if got := plane.NewRuler(path).Length(); err != nil || math.Abs(got-want) > 1e-7*want {
			t.Errorf("%q is %.9g long (%v), want %.9g", data, got, err, want)
		}
		again, err := parsePath(string(AppendPath(nil, path, 9)))
		if got := plane.NewRuler(again).Length(); err != nil || math.Abs(got-want) > 1e-7*want {
			t.Errorf("%q, written and read, is %.9g long (%v)", data, got, err)
		}
	}
}

func TestBrokenPathDataGivesItsOffset(t *testing.T) {
	for data, want := range map[string]string{
		"L1 2":             "offset 0: want M",
		"M0 0 L1":          "offset 7: want number 2 of the 2 that L takes, but it ends",
		"M0 0 X1 2":        `offset 5: want a command, but it has "X1 2"`,
		"M0 0a1 1 0 2 0 1": "offset 11: want an arc flag",
		"M0 0h1z 4":        "offset 8: want a command",
		"M0 0 L1e99 2":     "offset 6",
		"M0 0 L NaN 2":     "offset 7",
		"M0 0 L1,,2":       "offset 8",
	} {
		if _, err := parsePath(data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", data, err, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	laughs := `<!ENTITY a0 "">`
	uses := `<g id="u0"/>`
	for i := range 9 {
		from, to := string(rune('0'+i)), string(rune('1'+i))
		laughs += `<!ENTITY a` + to + ` "` + strings.Repeat("&a"+from+";", 10) + `">`
		uses += `<g id="u` + to + `">` + strings.Repeat(`<use href="#u`+from+`"/>`, 10) + `</g>`
	}
	for text, want := range map[string]string{
		"<svg>\n<g></svg>":              "line 2: <g> is closed by </svg>",
		"<svg><path d='M0":              "cut short",
		"<svg><g>":                      "cut short",
		"<svg>a & b</svg>":              "write it as &amp;",
		"<svg>&nope;</svg>":             "&nope; is not declared",
		"<!DOCTYPE html><html lang=en>": "web page",
		"<COLLADA/>":                    "export it as glTF",
		`<?xml version="1.0" encoding="x-moon"?><svg/>`:     `"x-moon" is not known`,
		"<svg>" + strings.Repeat("<g>", 1001):               "1,000 levels",
		`<!DOCTYPE svg [` + laughs + `]><svg>&a9;</svg>`:    "10 MB",
		`<!DOCTYPE svg [` + laughs + `]><svg id="&a9;"/>`:   "10 MB",
		`<!DOCTYPE svg [<!ENTITY a "&a;">]><svg>&a;</svg>`:  "1,000 levels",
		`<!DOCTYPE svg [<!ENTITY a "&a;">]><svg id="&a;"/>`: "1,000 levels",
		"<svg>" + uses + "</svg>":                           "10 MB",
		`<svg><g id="a"><use href="#a"/></g></svg>`:         "refer to each other",
	} {
		d, err := Parse([]byte(text))
		if err == nil {
			_, err = d.Root.Place().Drawn()
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: got %v, want %q", text, err, want)
		}
	}
}

func TestEditsKeepTheRestAndTheEncoding(t *testing.T) {
	const body = "<svg>\r\n<!-- путь --><g\ta='1'  b = \"2\" id='путь'/></svg>"
	const edited = "<svg>\r\n<!-- путь --><g\ta=\"&#60;&#233;\" id='путь' c=\"3\"/><x/>\r\n</svg>"
	declare := func(name string) string { return `<?xml version="1.0" encoding="` + name + `"?>` }
	cyrillic := func(text string) string {
		out, _ := charmap.Windows1251.NewEncoder().String(declare("Windows-1251") + text)
		return out
	}
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(declare("UTF-16") + body)
	for text, want := range map[string]string{body: edited, "\ufeff" + body: edited, cyrillic(body): cyrillic(edited), wide: declare("UTF-8") + edited} {
		d, err := Parse([]byte(text))
		if err != nil {
			t.Fatal(err)
		}
		editor, g := d.Edit(), d.ByID("путь")
		editor.Append(d.Root, "<x/>\n")
		editor.Set(g, "c", "3")
		editor.Unset(g, "b")
		editor.Set(g, "a", "<é")
		if got, err := editor.Bytes(); err != nil || string(got) != want {
			t.Errorf("got %q (%v), want %q", got, err, want)
		}
	}
}

func TestCascade(t *testing.T) {
	d, err := Parse([]byte(`<svg fill="a"><style><![CDATA[/* } */ @media print { * { fill: no } } .x, g > rect.y { fill: c } #i { fill: d }
		rect { fill: b } svg .z { fill: f !important }]]></style><g><path id="a"/><rect id="b" fill="no"/><rect id="c" class="w y"/>
		<rect id="i" class="x"/><rect id="e" class="x" style="fill : e;"/><rect id="f" class="z" style="fill: no"/></g></svg>`))
	if err != nil {
		t.Fatal(err)
	}
	for id, want := range map[string]string{"a": "a", "b": "b", "c": "c", "i": "d", "e": "e", "f": "f"} {
		if got := d.ByID(id).Place().Inherited("fill"); got != want {
			t.Errorf("the fill of %s is %q, want %q", id, got, want)
		}
	}
}
