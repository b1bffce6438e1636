package inbetween

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/taper/taper/internal/format/svg"
)

var renamePatterns = sync.OnceValues(func() (frame, link *regexp.Regexp) {
	return regexp.MustCompile(`^(.*(?:\.|_x2[Ee]_)\s*)(\d+)\s*(?:_\d+_?)*$`), regexp.MustCompile(`url\(\s*["']?#([^"')\s]+)`)
})

// A renamer changes the frame in a group's names, and ids, keeping links and looks.
type renamer struct {
	*svg.Editor
	doc *svg.Document
	// names are the new labels of the group; ids map old to new; given are the new ids.
	group      *svg.Element
	names, ids map[string]string
	given      map[string]bool
}

func (s *Drawings) newRenamer() *renamer {
	return &renamer{Editor: s.Doc.Edit(), doc: s.Doc, names: map[string]string{}, ids: map[string]string{}, given: map[string]bool{}}
}

// renumber puts a frame in each of a group's names that has its own, spelled as that was.
func (r *renamer) renumber(g *Group, frame int) {
	pattern, _ := renamePatterns()
	r.group = g.Element
	for _, name := range g.Names() {
		cel, kind, digits := splitName(name)
		if own, err := strconv.Atoi(strings.TrimSpace(digits)); err != nil || own != g.Frame || cel+"."+kind != g.track.Name {
			continue
		}
		if m := pattern.FindStringSubmatch(name); m == nil {
			r.names[name] = g.track.Name + "." + strconv.Itoa(frame)
		} else if m[2] != "0" && m[2][0] == '0' {
			r.names[name] = fmt.Sprintf("%s%0*d", m[1], len(m[2]), frame)
		} else {
			r.names[name] = m[1] + strconv.Itoa(frame)
		}
	}
	if id := g.Get("id"); r.names[id] != "" {
		r.ids[id] = r.unique(r.names[id])
	}
}

// giveNewID plans for an element that has an id to have another.
func (r *renamer) giveNewID(e *svg.Element) {
	if id := e.Get("id"); id != "" && r.ids[id] == "" && !e.FromEntity {
		r.ids[id] = r.unique(id)
	}
}

// unique returns an id that nothing has. Its ending is one that a group's name may have.
func (r *renamer) unique(stem string) string {
	id := stem
	for n := 2; r.doc.ByID(id) != nil || r.given[id]; n++ {
		id = stem + "_" + strconv.Itoa(n)
	}
	r.given[id] = true
	return id
}

// rewrite makes the planned changes to one element.
func (r *renamer) rewrite(e *svg.Element) {
	if e.FromEntity {
		return
	}
	newID := func(id string) string { return cmp.Or(r.ids[id], id) }
	style := e.StyleFrom(func(id string) bool { return r.ids[id] != "" })
	if style != "" {
		r.Set(e, "style", relink(svg.Attr{Value: style}, newID))
	}
	for _, a := range e.Attrs {
		value, trimmed := relink(a, newID), strings.TrimSpace(a.Value)
		switch {
		case a.Name == "style" && style != "":
			continue
		case a.Name == "id" && r.ids[trimmed] != "":
			value = r.ids[trimmed]
		case e == r.group && slices.Contains([]string{"label", "data-name"}, a.Name):
			value = cmp.Or(r.names[trimmed], value)
		}
		if value != a.Value {
			r.Change(a, value)
		}
	}
}

// relink returns an attribute's value with each id that it links to passed through a function.
func relink(a svg.Attr, change func(id string) string) string {
	if id, local := strings.CutPrefix(a.Value, "#"); local && a.Name == "href" {
		return "#" + change(id)
	} else if !strings.Contains(a.Value, "url(") {
		return a.Value
	}
	_, pattern := renamePatterns()
	return pattern.ReplaceAllStringFunc(a.Value, func(link string) string {
		opening, id, _ := strings.Cut(link, "#")
		return opening + "#" + change(id)
	})
}
