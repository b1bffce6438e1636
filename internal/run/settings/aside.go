package settings

import (
	"slices"
	"strings"

	"github.com/taper/taper/internal/format/jsontree"
)

// Aside returns the members of a recipe that Flat leaves out: its schema, its rules for
// other files, and a note that gathers those of the top, the other rules and the spans.
func (r *Recipe) Aside(file string) map[string]any {
	members, notes := map[string]any{}, notesOf(r.tree)
	var others []any
	for i, entry := range r.tree.Get("rules").Items() {
		rule := &r.rules[i]
		if rule.matchesFile(file) {
			notes = append(notes, notesOf(entry)...)
			continue
		}
		other := rule.Members(func(*Setting) bool { return true })
		if other["file"] = rule.files; rule.clips != nil {
			other["clip"] = rule.clips
		}
		if own := notesOf(entry); own != nil {
			other["note"] = strings.Join(own, "\n")
		}
		others = append(others, other)
	}
	if others != nil {
		members["rules"] = others
	}
	if notes != nil {
		members["note"] = strings.Join(notes, "\n")
	}
	if schema := r.tree.Get("$schema").Text(); schema != "" {
		members["$schema"] = schema
	}
	return members
}

// notesOf returns the notes of an object and of its spans.
func notesOf(object *jsontree.Value) (notes []string) {
	for _, v := range slices.Concat([]*jsontree.Value{object}, object.Get("spans").Items()) {
		if note := v.Get("note"); note != nil && note.Kind() == jsontree.String {
			notes = append(notes, note.Text())
		} else if note != nil {
			notes = append(notes, string(note.Indented()))
		}
	}
	return notes
}
