// Package lookup finds names: those that fit a glob, and those nearest to a mistyped one.
package lookup

import (
	"fmt"
	"slices"
	"strings"
)

const (
	mostNear   = 3
	mostListed = 8
	longest    = 200 // runes compared; keeps the distance cheap on hostile names
)

// Hint returns a clause for an error message: `did you mean "walk"?` when some
// names are near, or else a list of the choices.
func Hint(wrong string, names []string) string {
	if near := Near(wrong, names); len(near) > 0 {
		return "did you mean " + list(near, " or ") + "?"
	}
	switch {
	case len(names) == 0:
		return "there are none"
	case len(names) > mostListed:
		return fmt.Sprintf("the choices are %s and %d more", list(names[:mostListed], ", "), len(names)-mostListed)
	}
	return "the choices are " + list(names, " and ")
}

// Near returns the few names that differ least from wrong, if any is close
// enough to be what was meant. Case is ignored.
func Near(wrong string, names []string) []string {
	wrong = strings.ToLower(wrong)
	best := 1 + len(wrong)/4
	var near []string
	for _, name := range names {
		lower := strings.ToLower(name)
		d := distance(wrong, lower)
		if len(wrong) >= 3 && strings.Contains(lower, wrong) {
			d = min(d, 1+len(wrong)/4)
		}
		if d < best {
			best, near = d, nil
		}
		if d == best && d < len(wrong) && len(near) < mostNear && !slices.Contains(near, name) {
			near = append(near, name)
		}
	}
	return near
}

// Some lists the first few items for a message.
func Some(items []string, most int) string {
	if len(items) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
	}
	return strings.Join(items, ", ")
}

// Or lists alternatives, as in "a, b or c".
func Or(words []string) string {
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:last], ", ") + " or " + words[last]
}

func list(names []string, last string) string {
	var b strings.Builder
	for i, name := range names {
		switch {
		case i == 0:
		case i == len(names)-1:
			b.WriteString(last)
		default:
			b.WriteString(", ")
		}
		fmt.Fprintf(&b, "%q", name)
	}
	return b.String()
}

// distance counts insertions, deletions, changes and swaps of neighbours.
func distance(from, to string) int {
	a, b := []rune(from), []rune(to)
	a, b = a[:min(len(a), longest)], b[:min(len(b), longest)]
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range b {
			change := old[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, old[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
