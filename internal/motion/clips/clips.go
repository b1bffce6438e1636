// Package clips finds the clips and the nodes of a document that flags name.
package clips

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/lookup"
	"github.com/taper/taper/internal/format"
)

const mostListed = 20

// Select returns, in order, the indices of the clips that any pattern names, or
// of all clips if there is no pattern. A pattern is a name, or else a glob, or
// else an index from 0. One that names no clip is an error.
func Select(doc *anim.Document, patterns ...string) ([]int, error) {
	var selected []int
	if len(patterns) == 0 {
		for i := range doc.Clips {
			selected = append(selected, i)
		}
	}
	for _, pattern := range patterns {
		found := match(doc, pattern)
		if len(found) == 0 {
			names := make([]string, len(doc.Clips))
			for i := range names {
				names[i] = Name(doc, i)
			}
			return nil, fmt.Errorf("no clip %q; %s", pattern, lookup.Hint(pattern, names))
		}
		selected = append(selected, found...)
	}
	slices.Sort(selected)
	return slices.Compact(selected), nil
}

// ForFormat is Select for an output format. It refuses to choose among several
// clips for a format that holds one.
func ForFormat(doc *anim.Document, output *format.Format, patterns ...string) ([]int, error) {
	selected, err := Select(doc, patterns...)
	if err != nil {
		return nil, err
	}
	return selected, CheckCount(doc, output, selected)
}

// Pick returns some clips. One with no name takes its index, which it may now lose.
func Pick(doc *anim.Document, selected []int) (picked []anim.Clip) {
	for _, i := range selected {
		if picked = append(picked, doc.Clips[i]); i != len(picked)-1 {
			picked[len(picked)-1].Name = Name(doc, i)
		}
	}
	return picked
}

// CheckCount refuses several clips for a format that holds one.
func CheckCount(doc *anim.Document, output *format.Format, selected []int) error {
	if len(selected) < 2 || !output.OneClip {
		return nil
	}
	var choices []string
	for _, i := range selected[:min(len(selected), mostListed)] {
		choice := strconv.Itoa(i)
		if name := doc.Clips[i].Name; name != "" {
			choice += " " + strconv.Quote(name)
		}
		choices = append(choices, choice)
	}
	if more := len(selected) - mostListed; more > 0 {
		choices = append(choices, fmt.Sprintf("and %d more, which taper info lists", more))
	}
	return fmt.Errorf("%s holds one clip, not %d; choose one with --clip, by index or name: %s",
		output.Title, len(selected), strings.Join(choices, ", "))
}

// Name returns a clip's name, or its index if it has none.
func Name(doc *anim.Document, clip int) string {
	if name := doc.Clips[clip].Name; name != "" {
		return name
	}
	return strconv.Itoa(clip)
}

func match(doc *anim.Document, pattern string) (found []int) {
	for _, fits := range []func(i int) bool{
		func(i int) bool { return doc.Clips[i].Name == pattern },
		func(i int) bool { return lookup.Match(pattern, doc.Clips[i].Name) },
		func(i int) bool { return strconv.Itoa(i) == pattern },
	} {
		for i := range doc.Clips {
			if fits(i) {
				found = append(found, i)
			}
		}
		if found != nil {
			break
		}
	}
	return found
}
