package svg

import (
	"slices"
	"strings"
)

// This file keeps the rules that switch an animation off above an element's new style attribute.

// A ruleName tells a rule by its style element and its source.
type ruleName struct {
	owner  *Element
	source string
}

func namesAnimation(d styled) bool {
	return unprefixed(d.Name) == "animation" || unprefixed(d.Name) == "animation-name"
}

func switchesOff(d styled) bool {
	return namesAnimation(d) && slices.Contains([]string{"none", "unset", "initial", "revert"}, strings.ToLower(d.Value))
}

// needsState reports whether a rule reaches an element only in some state, such as :hover.
func (r *rule) needsState(e *Element) bool {
	return r.test(e) == unlikely && (r.scoped || matchSteps(r.steps, e) == unlikely)
}

// addSwitches notes the rules that, in some state, switch an element's animations off.
func (e *Element) addSwitches(switches map[ruleName]bool) {
	if slices.ContainsFunc(readDeclarations(withoutComments(e.Get("style"))), namesAnimation) {
		return // it outranked them already
	}
	rules := e.candidates()
	for _, r := range rules {
		outranks := func(o *rule) bool {
			return (o.weight > r.weight || o.weight == r.weight && o.rank > r.rank) && slices.ContainsFunc(o.declarations, namesAnimation) && o.matches(e)
		}
		if slices.ContainsFunc(r.declarations, switchesOff) && r.needsState(e) && !slices.ContainsFunc(rules, outranks) {
			switches[ruleName{r.owner, r.source}] = true
		}
	}
}

// nesting returns what surrounds the declarations of a block in a style element.
func (b *cssBlock) nesting(owner *Element) nesting {
	switch media := owner.Get("media"); {
	case b == nil && media != "":
		return nesting{condition: surely}.under("@media " + media)
	case b == nil:
		return nesting{condition: surely}
	case strings.HasPrefix(b.prelude, "@"):
		return b.outer.nesting(owner).under(b.prelude)
	}
	return b.outer.nesting(owner).inside(b.prelude)
}

// strengthen marks as !important the declarations by which some rules switch animations off.
func (ed *Editor) strengthen(switches map[ruleName]bool) {
	if len(switches) == 0 {
		return
	}
	for _, s := range ed.doc.cssSources() {
		var changes []splice
		for _, entry := range s.entries {
			end := entry.start + len(strings.TrimRight(entry.mask, cssSpace))
			if s.attr != nil || end >= len(s.text) || !switchesOff(styled{Declaration: Declaration{entry.name, cssPlain(entry.value)}}) {
				continue
			}
			in := entry.block.nesting(s.owner)
			if slices.ContainsFunc(splitOutside(in.selectors, ","), func(selector string) bool { return switches[ruleName{s.owner, in.source + selector}] }) {
				changes = append(changes, splice{end, end, "!important"})
			}
		}
		if len(changes) > 0 {
			ed.changeCSS(&s, changes)
		}
	}
}
