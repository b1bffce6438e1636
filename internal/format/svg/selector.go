package svg

import (
	"slices"
	"strconv"
	"strings"
)

// A step is what one element must have, and how the next is related to it.
type step struct {
	marks []string
	tests []func(*Element) verdict
	joint byte                 // one of " >+~"
	found map[*Element]verdict // what searches for the rest gave, which keeps them linear
}

// The weights of the parts of a selector.
const (
	tagWeight   = 1
	classWeight = 1 << 10
	idWeight    = 1 << 20
)

// parseSelector returns nil for one that is broken.
func parseSelector(text string, depth int) *rule {
	r := &rule{condition: surely}
	for joint := byte(' '); text != ""; text = strings.TrimLeft(text, cssSpace) {
		if strings.IndexByte(">+~", text[0]) >= 0 {
			joint, text = text[0], text[1:]
			continue
		}
		s := step{marks: []string{"*"}, joint: joint}
		for text != "" && strings.IndexByte(cssSpace+">+~", text[0]) < 0 {
			var ok bool
			if text, ok = r.readPart(&s, text, depth); !ok {
				return nil
			}
		}
		r.steps, joint = append(r.steps, s), ' '
	}
	if slices.Reverse(r.steps); len(r.steps) == 0 || depth > mostNesting {
		return nil
	}
	return r
}

// cutIdentifier reads a name, with its escapes replaced.
func cutIdentifier(text string) (name, rest string) {
	var out []byte
	for text != "" {
		switch c := text[0]; {
		case c == '\\' && len(text) > 1:
			digits := min(6, len(text)-1-len(strings.TrimLeft(text[1:], "0123456789abcdefABCDEF")))
			if code, err := strconv.ParseInt(text[1:1+digits], 16, 32); err == nil {
				out, text = append(out, string(rune(code))...), strings.TrimPrefix(text[1+digits:], " ")
			} else {
				out, text = append(out, text[1]), text[2:]
			}
		case c|0x20-'a' < 26 || c-'0' < 10 || c == '-' || c == '_' || c >= 0x80:
			out, text = append(out, c), text[1:]
		default:
			return string(out), text
		}
	}
	return string(out), ""
}

// readPart adds a tag, class, id, attribute or pseudo-class to a step.
func (r *rule) readPart(s *step, text string, depth int) (rest string, ok bool) {
	var name, argument string
	switch text[0] {
	case '*':
		return text[1:], true
	case '|': // what came before was a namespace
		s.marks, s.tests = s.marks[:1], append(s.tests, func(*Element) verdict { return likely })
		return text[1:], true
	case '.':
		name, rest = cutIdentifier(text[1:])
		s.marks, r.weight = append(s.marks, "."+name), r.weight+classWeight
	case '#':
		name, rest = cutIdentifier(text[1:])
		s.marks, r.weight = append(s.marks, "#"+name), r.weight+idWeight
	case '[':
		name, rest = bracketed(text)
		s.tests, r.weight = append(s.tests, attributeTest(name)), r.weight+classWeight
	case ':':
		if name, rest = cutIdentifier(text[1:]); strings.HasPrefix(rest, "(") {
			argument, rest = bracketed(rest)
		}
		test, weight := pseudoClass(strings.ToLower(name), argument, depth)
		s.tests, r.weight = append(s.tests, test), r.weight+weight
	default:
		name, rest = cutIdentifier(text)
		s.marks, r.weight = append(s.marks, name), r.weight+tagWeight
	}
	return rest, name != ""
}

func attributeTest(text string) func(*Element) verdict {
	name, rest := cutIdentifier(strings.TrimSpace(text))
	operator, want, compared := strings.Cut(strings.TrimSpace(rest), "=")
	words := append(splitOutside(want, cssSpace), "", "")
	fold := func(s string) string { return s }
	if strings.EqualFold(words[1], "i") {
		fold = strings.ToLower
	}
	want = fold(strings.Trim(words[0], `"'`))
	return func(e *Element) verdict {
		a := e.attr("", name)
		if len(operator) > 1 || strings.Contains(want, `\`) { // a namespace, or an escape
			return unlikely
		} else if a == nil || !compared {
			return verdictOf(a != nil)
		}
		switch has := fold(a.Value); operator {
		case "~":
			return verdictOf(slices.Contains(strings.Fields(has), want))
		case "|":
			return verdictOf(strings.HasPrefix(has+"-", want+"-"))
		case "^":
			return verdictOf(want != "" && strings.HasPrefix(has, want))
		case "$":
			return verdictOf(want != "" && strings.HasSuffix(has, want))
		case "*":
			return verdictOf(want != "" && strings.Contains(has, want))
		default:
			return verdictOf(has == want)
		}
	}
}

func pseudoClass(name, argument string, depth int) (test func(*Element) verdict, weight int) {
	switch name {
	case "root":
		return func(e *Element) verdict { return verdictOf(e.Parent == nil) }, classWeight
	case "before", "after":
		return func(*Element) verdict { return never }, 0
	case "not", "is", "where":
		if depth < mostNesting {
			return listTest(name, argument, depth+1)
		}
	}
	which, kind, _ := strings.Cut(strings.Replace(name, "nth-last", "nthlast", 1), "-")
	period, first, ok := 0, 1, which == "first" || which == "last" || which == "only"
	if which == "nth" || which == "nthlast" {
		period, first, ok = parseNth(argument)
	}
	if !ok || kind != "child" && kind != "of-type" {
		return func(*Element) verdict { return unlikely }, classWeight
	}
	return func(e *Element) verdict {
		n, count := e.position(kind == "of-type")
		if strings.HasSuffix(which, "last") {
			n = count + 1 - n
		}
		n -= first
		return verdictOf((which != "only" || count == 1) && (n == 0 || period != 0 && n%period == 0 && n/period > 0))
	}, classWeight
}

func listTest(name, selectors string, depth int) (test func(*Element) verdict, weight int) {
	var list []*rule
	for _, selector := range splitOutside(selectors, ",") {
		if r := parseSelector(selector, depth); r != nil {
			if list = append(list, r); name != "where" {
				weight = max(weight, r.weight)
			}
		}
	}
	return func(e *Element) (v verdict) {
		for _, r := range list {
			v = max(v, r.test(e))
		}
		if name == "not" {
			return v.not()
		}
		return v
	}, weight
}

// parseNth reads "an+b".
func parseNth(text string) (a, b int, ok bool) {
	text = strings.NewReplacer("odd", "2n+1", "even", "2n").Replace(strings.ToLower(strings.Join(strings.Fields(text), "")))
	period, first, found := strings.Cut(text, "n")
	if !found {
		period, first = "0", text
	} else if first == "" {
		first = "0"
	}
	if period == "" || period == "+" || period == "-" {
		period += "1"
	}
	a, errA := strconv.Atoi(period)
	b, errB := strconv.Atoi(first)
	return a, b, errA == nil && errB == nil
}

// position counts, from 1, among all of an element's siblings or those with its tag.
func (e *Element) position(ofType bool) (n, count int) {
	switch parent := e.Parent; {
	case parent == nil:
		return 1, 1
	case !ofType:
		return e.index + 1, len(parent.Children)
	case parent.tagCounts == nil:
		parent.tagCounts = map[string]int{}
		for _, child := range parent.Children {
			parent.tagCounts[child.tag]++
			child.amongTag = parent.tagCounts[child.tag]
		}
	}
	return e.amongTag, e.Parent.tagCounts[e.tag]
}

func (e *Element) marks() []string {
	marks := []string{"*", e.Name, "#" + e.Get("id")}
	for class := range strings.FieldsSeq(e.Get("class")) {
		marks = append(marks, "."+class)
	}
	return marks
}

// matches reports whether a rule is taken to reach an element.
func (r *rule) matches(e *Element) bool { return r.test(e) >= likely }

func (r *rule) test(e *Element) verdict { return min(r.condition, matchSteps(r.steps, e)) }

func matchSteps(steps []step, e *Element) verdict {
	has := e.marks()
	if slices.ContainsFunc(steps[0].marks, func(mark string) bool { return !slices.Contains(has, mark) }) {
		return never
	}
	v := surely
	for _, test := range steps[0].tests {
		v = min(v, test(e))
	}
	if v == never || len(steps) == 1 {
		return v
	}
	return min(v, matchRelatives(steps, e))
}

// matchRelatives tries the later steps on the elements that the first one's joint leads to.
func matchRelatives(steps []step, e *Element) verdict {
	s, next := &steps[0], e.Parent
	if next == nil {
		return never
	}
	if s.joint == '+' || s.joint == '~' {
		if e.index == 0 {
			return never
		}
		next = next.Children[e.index-1]
	}
	if s.joint == '+' || s.joint == '>' {
		return matchSteps(steps[1:], next)
	}
	v, known := s.found[next]
	if !known {
		if v = matchSteps(steps[1:], next); v != surely {
			v = max(v, matchRelatives(steps, next))
		}
		if s.found == nil {
			s.found = map[*Element]verdict{}
		}
		s.found[next] = v
	}
	return v
}
