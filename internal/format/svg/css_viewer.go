package svg

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
)

// This file keeps @media and @supports in force over an element's new style attribute,
// which takes its animations from a custom property that the same queries set.

// An audience is what one element plays for each viewer.
type audience struct {
	queries []string
	// plays is an animation shorthand for each set of queries that hold, a bit for each.
	// It is "" where the element has the animations that are on the timeline.
	plays      []string
	othersPlay bool   // some viewer has an animation that is not on the timeline
	kept       string // why that cannot be written, or ""
}

const mostQueries = 8

var variableName = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`var\(\s*(--[^\s,)]+)`) })

// audience works out the element's cascade for every answer to the queries that bear on its animations.
func (e *Element) audience(keyframes map[string]*keyframesRule) *audience {
	a := &audience{queries: e.animationQueries(keyframes)}
	if len(a.queries) == 0 {
		return a
	} else if len(a.queries) > mostQueries {
		return &audience{queries: a.queries, othersPlay: true, kept: "too many conditions choose its animation"}
	}
	usual, _ := e.cssSettings()
	for set := range 1 << len(a.queries) {
		hold := func(queries []string) bool {
			return !slices.ContainsFunc(queries, func(query string) bool {
				i := slices.Index(a.queries, query)
				return i < 0 || set>>i&1 == 0
			})
		}
		all, kept := e.seenWhere(hold).cssSettings()
		var list []string
		same, moves := slices.Equal(all, usual), false
		for _, s := range all {
			if k := keyframes[strings.Trim(s[cssName], `"'`)]; k != nil {
				defined := k.unsure || k.around.condition != never && hold(k.around.queries)
				same, moves = same && defined, moves || defined && s[cssState] != "paused"
				list = append(list, strings.Join(s[:], " "))
			}
		}
		shorthand := ""
		if !same {
			shorthand, a.othersPlay = cmp.Or(strings.Join(list, ","), "none"), a.othersPlay || moves
		}
		if a.plays = append(a.plays, shorthand); kept != "" {
			a.kept = "for some viewers " + kept
		}
	}
	return a
}

// reaching returns the rules that reach an element for some viewer, in no special state.
func (e *Element) reaching() []*rule {
	return slices.DeleteFunc(e.candidates(), func(r *rule) bool { return r.scoped || matchSteps(r.steps, e) < likely })
}

// animationQueries returns those around the element's animation properties, the custom
// properties that these use, and the keyframes that they name.
func (e *Element) animationQueries(keyframes map[string]*keyframesRule) (queries []string) {
	var variables []string
	add := func(list *[]string, items ...string) {
		for _, item := range items {
			if !slices.Contains(*list, item) {
				*list = append(*list, item)
			}
		}
	}
	read := func(from *Element, bears func(name string) bool) {
		for _, r := range append(from.reaching(), &rule{declarations: from.cascadeOf(nil)}) {
			for _, d := range r.declarations {
				if !bears(d.Name) {
					continue
				}
				add(&queries, r.queries...)
				for _, match := range variableName().FindAllStringSubmatch(d.Value, -1) {
					add(&variables, match[1])
				}
				for _, word := range strings.FieldsFunc(d.Value, func(c rune) bool { return strings.ContainsRune(cssSpace+`,()"'`, c) }) {
					if k := keyframes[word]; k != nil {
						add(&queries, k.around.queries...)
					}
				}
			}
		}
	}
	read(e, func(name string) bool { return strings.HasPrefix(unprefixed(name), "animation") })
	for i := 0; i < min(len(variables), mostReferences); i++ {
		for from := e; from != nil; from = from.Parent {
			read(from, func(name string) bool { return name == variables[i] })
		}
	}
	return queries
}

// seenWhere returns a copy of the element with the styles that it has where some queries hold.
func (e *Element) seenWhere(hold func(queries []string) bool) *Element {
	if e == nil {
		return nil
	}
	return &Element{
		Parent:  e.Parent.seenWhere(hold),
		written: e.cascadeOf(slices.DeleteFunc(e.reaching(), func(r *rule) bool { return !hold(r.queries) })),
	}
}

// choose returns a value for the animation shorthand that is a retimed list for the
// viewers who had its source, and what they had for the others.
func (w *cssWriter) choose(a *audience, retimed string) string {
	if !slices.ContainsFunc(a.plays, func(shorthand string) bool { return shorthand != "" }) {
		return retimed
	}
	name := ""
	for name == "" || strings.Contains(w.doc.text, name) {
		w.variables++
		name = fmt.Sprintf("--taper-%d", w.variables)
	}
	// A set comes after its subsets, so its rule outranks theirs, and no query has to be negated.
	var written []int
	for set, shorthand := range a.plays {
		last := -1
		for _, earlier := range written {
			if earlier&^set == 0 {
				last = earlier
			}
		}
		if last >= 0 && a.plays[last] == shorthand {
			continue
		}
		written = append(written, set)
		css := "svg{" + name + ":" + cmp.Or(shorthand, retimed) + "}"
		for i, query := range a.queries {
			if set>>i&1 == 1 {
				css = query + "{" + css + "}"
			}
		}
		w.choices.WriteString(Escape(css) + "\n")
	}
	return "var(" + name + ")"
}

// writeChoices adds the rules of choose to a style element that every viewer reads.
func (w *cssWriter) writeChoices() {
	if w.choices.Len() == 0 {
		return
	}
	for _, s := range w.doc.cssSources() {
		if e := s.owner; s.attr == nil && e.isSheet() && !e.FromEntity && e.Get("media") == "" {
			w.Append(e, w.choices.String())
			return
		}
	}
	tag := w.doc.Root.Prefix() + "style>"
	w.Append(w.doc.Root, "<"+tag+w.choices.String()+"</"+tag)
}
