package raster

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"codeberg.org/go-fonts/liberation/liberationmonoregular"
	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-fonts/liberation/liberationserifbold"
	"codeberg.org/go-fonts/liberation/liberationserifregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"

	"github.com/taper/taper/internal/format/svg"
	"github.com/taper/taper/internal/maths/plane"
)

// A typeface is one weight and slope of a family.
type typeface struct {
	weight int
	italic bool
	open   func() *sfnt.Font // or nil, if it is broken
}

func builtIn(weight int, data []byte) typeface {
	return typeface{weight, false, func() *sfnt.Font {
		f, _ := sfnt.Parse(data) // they are sound
		return f
	}}
}

// standIns returns the built-in faces for a generic family, or for one with the same widths.
func standIns(family string) []typeface {
	switch family {
	case "sans-serif", "sans", "system-ui", "arial", "arialmt", "helvetica", "liberation sans", "arimo":
		return []typeface{builtIn(400, liberationsansregular.TTF), builtIn(700, liberationsansbold.TTF)}
	case "serif", "", "times", "times new roman", "liberation serif", "tinos":
		return []typeface{builtIn(400, liberationserifregular.TTF), builtIn(700, liberationserifbold.TTF)}
	case "monospace", "courier", "courier new", "liberation mono", "cousine":
		return []typeface{builtIn(400, liberationmonoregular.TTF)}
	}
	return nil
}

func fontFolders() []string {
	folders := []string{"/usr/share/fonts", "/usr/local/share/fonts", "/System/Library/Fonts", "/Library/Fonts"}
	for variable, below := range map[string][]string{
		"HOME": {".fonts", ".local/share/fonts", "Library/Fonts"}, "WINDIR": {"Fonts"}, "LOCALAPPDATA": {"Microsoft/Windows/Fonts"},
	} {
		for i := 0; i < len(below) && os.Getenv(variable) != ""; i++ {
			folders = append(folders, filepath.Join(os.Getenv(variable), below[i]))
		}
	}
	slices.Sort(folders)
	return folders
}

// installed has the machine's fonts by their families' names and their own, in lower case.
var installed = sync.OnceValue(func() map[string][]typeface {
	families := map[string][]typeface{}
	for _, folder := range fontFolders() {
		_ = filepath.WalkDir(folder, func(path string, _ fs.DirEntry, _ error) error { // what cannot be read is not there
			if slices.Contains([]string{".ttf", ".otf", ".ttc"}, strings.ToLower(filepath.Ext(path))) {
				listFonts(path, families)
			}
			return nil
		})
	}
	return families
})

var weights = []struct {
	word   string
	weight int
}{{"thin", 100}, {"extralight", 200}, {"light", 300}, {"medium", 500}, {"semibold", 600}, {"extrabold", 800}, {"bold", 700}, {"black", 900}, {"heavy", 900}, {"", 400}}

func listFonts(path string, families map[string][]typeface) {
	file, err := os.Open(path)
	if err != nil {
		return
	}
	defer func() { _ = file.Close() }()
	collection, err := sfnt.ParseCollectionReaderAt(file)
	for i := 0; err == nil && i < collection.NumFonts(); i++ {
		f, err := collection.Font(i)
		if err != nil {
			continue
		}
		name := func(id sfnt.NameID) string {
			text, _ := f.Name(nil, id)
			return strings.ToLower(text)
		}
		style := strings.ReplaceAll(name(sfnt.NameIDTypographicSubfamily)+name(sfnt.NameIDSubfamily), " ", "")
		t := typeface{italic: strings.Contains(style, "italic") || strings.Contains(style, "oblique"), open: sync.OnceValue(func() (f *sfnt.Font) {
			data, _ := os.ReadFile(path)
			if collection, err := sfnt.ParseCollection(data); err == nil {
				f, _ = collection.Font(i)
			}
			return f
		})}
		for _, w := range slices.Backward(weights) {
			if strings.Contains(style, w.word) {
				t.weight = w.weight
			}
		}
		names := []string{name(sfnt.NameIDFamily), name(sfnt.NameIDPostScript)}
		if !strings.Contains(style, "condensed") {
			names = append(names, name(sfnt.NameIDTypographicFamily))
		}
		for _, family := range slices.DeleteFunc(names, func(name string) bool { return name == "" }) {
			families[family] = append(families[family], t)
		}
	}
}

// A face is a font as some text asks for it. What its family lacks is made up.
type face struct {
	*sfnt.Font
	slanted, thickened bool
}

func nearest(family []typeface, want svg.Font) *face {
	if len(family) == 0 {
		return nil
	}
	miss := func(t typeface) int {
		distance := max(t.weight-want.Weight, want.Weight-t.weight)
		if t.italic != want.Italic {
			distance += 1000
		}
		return distance
	}
	t := slices.MinFunc(family, func(a, b typeface) int { return miss(a) - miss(b) })
	if f := t.open(); f != nil {
		return &face{f, want.Italic && !t.italic, want.Weight >= 600 && t.weight < 600}
	}
	return nil
}

// faceOf returns the first of a font's families that is built in or installed.
func (r *Renderer) faceOf(want svg.Font) *face {
	want.Size = 0
	if known, ok := r.faces.Load(want); ok {
		return known.(*face)
	}
	var found *face
	names := strings.Split(want.Families, ",")
	for i := 0; i < len(names) && found == nil; i++ {
		names[i] = strings.Trim(names[i], `"' `)
		family := strings.ToLower(names[i])
		if found = nearest(standIns(family), want); found == nil {
			found = nearest(installed()[family], want)
		}
	}
	if found == nil {
		r.leaveOut("the font %q, which is not installed; its text is set in Liberation Sans", names[0])
		found = nearest(standIns("sans-serif"), want)
	}
	r.faces.Store(want, found)
	return found
}

// em is the size at which fonts are read, so that their measures come in whole units.
const em = fixed.Int26_6(1 << 14)

func ems(x fixed.Int26_6) float64 { return float64(x) / float64(em) }

// glyph returns the face and the index of a letter: in another font, if this one has none.
func (r *Renderer) glyph(f *face, want svg.Font, letter rune) (*face, sfnt.GlyphIndex) {
	for _, fallback := range []string{"", "liberation sans", "dejavu sans", "noto sans cjk jp", "arial unicode ms", "segoe ui symbol", "microsoft yahei", "malgun gothic"} {
		if want.Families = fallback + ",sans-serif"; fallback != "" {
			f = r.faceOf(want)
		}
		if index, _ := f.GlyphIndex(nil, letter); index != 0 {
			return f, index
		}
	}
	r.leaveOut("letters that no font here has; an SVG output keeps them")
	return f, 0
}

// outline returns a glyph's, with an em for the unit.
func (f *face) outline(index sfnt.GlyphIndex) plane.Path {
	var pen plane.Pen
	segments, _ := f.LoadGlyph(nil, index, em, nil) // a glyph in colour has none
	for i, s := range segments {
		var p [3]plane.Point
		for k, at := range s.Args {
			p[k] = plane.Point{X: ems(at.X), Y: ems(at.Y)}
		}
		switch s.Op {
		case sfnt.SegmentOpMoveTo:
			pen.Move(p[0])
		case sfnt.SegmentOpLineTo:
			pen.Line(p[0])
		case sfnt.SegmentOpQuadTo:
			pen.Quadratic(p[0], p[1])
		case sfnt.SegmentOpCubeTo:
			pen.Cubic(p[0], p[1], p[2])
		}
		if s.Op != sfnt.SegmentOpMoveTo && (i+1 == len(segments) || segments[i+1].Op == sfnt.SegmentOpMoveTo) {
			pen.Close()
		}
	}
	if f.thickened {
		pen.Path = append(pen.Path.Transformed(plane.Translation(plane.Point{X: -0.02})), pen.Path.Transformed(plane.Translation(plane.Point{X: 0.02}))...)
	}
	if f.slanted {
		return pen.Path.Transformed(plane.Matrix{1, 0, -0.25, 1})
	}
	return pen.Path
}

// heights returns how far a face's letters may rise and fall, and the height of its x, in ems.
func (f *face) heights() (ascent, descent, x float64) {
	m, _ := f.Metrics(nil, em, font.HintingNone)
	return ems(m.Ascent), ems(m.Descent), max(ems(m.XHeight), -ems(m.XHeight))
}
