package svg

import (
	"slices"
	"strings"
)

// A styleSheet files rules under the most telling part of their subject: "#id",
// ".class", a tag or "*".
type styleSheet map[string][]*rule

type rule struct {
	steps        []step // the subject first
	weight, rank int
	condition    verdict // of the at-rules around it
	source       string  // its selector, after those at-rules
	queries      []string
	scoped       bool
	owner        *Element
	declarations []styled
}

// A sheetReader reads the rules of each style element in turn.
type sheetReader struct {
	sheet styleSheet
	owner *Element
	rank  int
}

// A nesting is what surrounds a block of CSS.
type nesting struct {
	condition         verdict
	source, selectors string
	weight, depth     int
	queries           []string // the @media and @supports that depend on the viewer
	scoped            bool     // by @container or @scope
}

const (
	mostNesting  = 16
	longestValue = 1 << 16 // bounds what grows by substitution
	layerWeight  = -1 << 30
)

func (e *Element) isSheet() bool {
	kind := e.Get("type")
	return e.Name == "style" && (kind == "" || strings.EqualFold(kind, "text/css"))
}

func readSheets(root *Element) styleSheet {
	r := sheetReader{sheet: styleSheet{}}
	root.Walk(func(e *Element) {
		if !e.isSheet() {
			return
		}
		in := nesting{condition: surely}
		if media := e.Get("media"); media != "" {
			in = in.under("@media " + media)
		}
		r.owner = e
		r.block(withoutComments(strings.Join(e.text, "")), in)
	})
	return r.sheet
}

// under returns the nesting inside an at-rule.
func (n nesting) under(prelude string) nesting {
	s := scanner{text: strings.ToLower(prelude), at: 1}
	switch name := s.word(); name {
	case "media", "supports":
		v := mediaVerdict(s.text[s.at:])
		if name == "supports" {
			v = conditionVerdict(s.text[s.at:], supportVerdict, 0)
		}
		if n.condition = min(n.condition, v); v == likely || v == unlikely {
			n.queries = append(slices.Clip(n.queries), prelude)
		}
	case "layer": // below all other rules, but the order among layers is not worked out
		n.condition, n.weight = min(n.condition, likely), layerWeight
	case "container", "scope":
		n.condition, n.scoped = min(n.condition, unlikely), true
	default:
		n.condition = never
	}
	n.source += prelude + " "
	return n
}

func (r *sheetReader) block(css string, in nesting) {
	if in.depth++; in.condition == never || in.depth > mostNesting {
		return
	}
	var own []styled
	for css != "" {
		end := indexOutside(css, ";{")
		prelude := strings.TrimSpace(css[:end])
		if end == len(css) || css[end] == ';' {
			own, css = append(own, readDeclarations(prelude)...), css[min(end+1, len(css)):]
			continue
		}
		r.add(own, in)
		var body string
		body, css = bracketed(css[end:])
		if own = nil; strings.HasPrefix(prelude, "@") {
			r.block(body, in.under(prelude))
		} else {
			r.block(body, in.inside(prelude))
		}
	}
	r.add(own, in)
}

// inside returns the nesting in the block of some selectors.
func (n nesting) inside(selectors string) nesting {
	if n.selectors != "" {
		if len(n.selectors)*(1+strings.Count(selectors, "&")+strings.Count(selectors, ",")) > longestValue {
			return nesting{}
		}
		list := splitOutside(selectors, ",")
		for i, selector := range list {
			if !strings.Contains(selector, "&") {
				selector = "& " + selector
			}
			list[i] = strings.ReplaceAll(selector, "&", ":is("+n.selectors+")")
		}
		selectors = strings.Join(list, ",")
	}
	n.selectors = selectors
	return n
}

func (r *sheetReader) add(declarations []styled, in nesting) {
	if len(declarations) == 0 {
		return
	}
	for _, selector := range splitOutside(in.selectors, ",") {
		if one := parseSelector(selector, 0); one != nil {
			r.rank++
			one.rank, one.weight, one.condition = r.rank, one.weight+in.weight, in.condition
			one.declarations, one.source, one.owner = declarations, in.source+selector, r.owner
			one.queries, one.scoped = in.queries, in.scoped
			key := one.steps[0].marks[len(one.steps[0].marks)-1]
			r.sheet[key] = append(r.sheet[key], one)
		}
	}
}

func withoutComments(css string) string {
	var out strings.Builder
	for found := true; found; {
		var before string
		before, css, found = strings.Cut(css, "/*")
		out.WriteString(before)
		_, css, _ = strings.Cut(css, "*/")
	}
	return out.String()
}

// indexOutside finds one of some bytes outside strings and brackets, or else the end.
func indexOutside(css, stops string) int {
	var quote byte
	for i, depth := 0, 0; i < len(css); i++ {
		switch c := css[i]; {
		case c == '\\':
			i++
		case quote != 0:
			if c == quote || c == '\n' {
				quote = 0
			}
		case depth == 0 && strings.IndexByte(stops, c) >= 0:
			return i
		case c == '"' || c == '\'':
			quote = c
		case c == '(' || c == '[' || c == '{':
			depth++
		case c == ')' || c == ']' || c == '}':
			depth = max(0, depth-1)
		}
	}
	return len(css)
}

const cssSpace = " \t\r\n\f"

// splitOutside splits where indexOutside finds, and drops space and empty parts.
func splitOutside(css, stops string) (parts []string) {
	for css != "" {
		end := indexOutside(css, stops)
		parts, css = append(parts, strings.TrimSpace(css[:end])), css[min(end+1, len(css)):]
	}
	return slices.DeleteFunc(parts, func(part string) bool { return part == "" })
}

// bracketed returns what is inside the bracket that some text starts with, and what follows.
func bracketed(css string) (inside, rest string) {
	end := 1 + indexOutside(css[1:], ")]}")
	return css[1:end], css[min(end+1, len(css)):]
}
