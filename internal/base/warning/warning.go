// Package warning holds warnings as values: a kind for programs, and words for people.
package warning

import "fmt"

// The kinds. They are released in --json and in the library, and listed in
// docs/compatibility.md, so each keeps its name and its meaning.
const (
	Repaired   = "repaired"    // a flaw in the input was mended
	Assumed    = "assumed"     // something was unclear, and one reading was taken
	NotRetimed = "not-retimed" // the file holds times that did not move
	LeftOut    = "left-out"    // something of the input is not in the output
	Inexact    = "inexact"     // the output cannot follow the motion as promised
	Jump       = "jump"        // a stretch without motion passes in no time
	NoMotion   = "no-motion"   // there is nothing to retime, measure or show
	RestFrame  = "rest-frame"  // a reference pose is treated as motion
	Request    = "request"     // an option has no effect, or may not be what was meant
	Sidecar    = "sidecar"     // a file that the input names is missing or left behind
	Update     = "update"      // a file may be, or have been, done twice
	Other      = "other"       // a caller gave a text and no kind
)

// A Warning is something that the user should know of a result.
type Warning struct{ Kind, Text string }

// A List is warnings in the order in which they arose.
type List []Warning

// Add appends a warning.
func (l *List) Add(kind, format string, args ...any) {
	*l = append(*l, Warning{kind, fmt.Sprintf(format, args...)})
}

// AddAbout appends warnings with the name of their subject in front.
func (l *List) AddAbout(subject string, warnings List) {
	for _, w := range warnings {
		l.Add(w.Kind, "%s: %s", subject, w.Text)
	}
}

// Texts returns the words of each warning.
func (l List) Texts() []string {
	texts, _ := l.Split()
	return texts
}

// Split returns the list as the public packages hold it.
func (l List) Split() (texts, kinds []string) {
	for _, w := range l {
		texts, kinds = append(texts, w.Text), append(kinds, w.Kind)
	}
	return texts, kinds
}

// Join undoes Split.
func Join(texts, kinds []string) (l List) {
	for i, text := range texts {
		if l = append(l, Warning{Other, text}); i < len(kinds) {
			l[i].Kind = kinds[i]
		}
	}
	return l
}

// Fields are the warnings in a JSON object that embeds them.
type Fields struct {
	Warnings []string `json:"warnings"`
	Kinds    []string `json:"warning_kinds"`
}

// Fields returns the list for JSON, in which an empty one is still a list.
func (l List) Fields() Fields {
	texts, kinds := l.Split()
	return Fields{append([]string{}, texts...), append([]string{}, kinds...)}
}
