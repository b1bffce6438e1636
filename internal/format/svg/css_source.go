package svg

import (
	"strings"
)

// cssMask returns CSS at the same length, with comments as spaces, and with strings,
// escapes and what url() holds as underscores, so that all that is left is syntax.
func cssMask(css string) string {
	mask := []byte(css)
	closing := func(from int, closer byte) int {
		for ; from < len(css) && css[from] != closer; from++ {
			if css[from] == '\\' {
				from++
			}
		}
		return from + 1
	}
	for i := 0; i < len(css); {
		end, fill := i+1, css[i]
		switch {
		case strings.HasPrefix(css[i:], "/*"):
			comment, _, _ := strings.Cut(css[i+2:], "*/")
			end, fill = i+len(comment)+4, ' '
		case fill == '\\':
			end, fill = i+2, '_'
		case fill == '"' || fill == '\'':
			end, fill = closing(i+1, fill), '_'
		case fill == '(' && i >= 3 && strings.EqualFold(css[i-3:i], "url") && strings.IndexAny(firstByte(css[i+1:]), `"'`) != 0:
			end, fill = closing(i, ')'), '_'
		}
		for ; i < min(end, len(css)); i++ {
			mask[i] = fill
		}
	}
	return string(mask)
}

func firstByte(text string) string {
	text = strings.TrimSpace(text)
	return text[:min(1, len(text))]
}

// cssPlain returns CSS without its comments and the space around it.
func cssPlain(css string) string {
	plain := []byte(css)
	for i, c := range []byte(cssMask(css)) {
		if c == ' ' {
			plain[i] = c
		}
	}
	return strings.TrimSpace(string(plain))
}

// cssSplit cuts a value at the separators that are outside brackets and strings.
func cssSplit(value, separators string) (parts []string) {
	start, depth := 0, 0
	for i, c := range []byte(cssMask(value)) {
		switch {
		case c == '(':
			depth++
		case c == ')':
			depth--
		case depth == 0 && strings.IndexByte(separators, c) >= 0:
			if part := cssPlain(value[start:i]); part != "" {
				parts = append(parts, part)
			}
			start = i + 1
		}
	}
	if part := cssPlain(value[start:]); part != "" {
		parts = append(parts, part)
	}
	return parts
}

func cssWords(value string) []string { return cssSplit(value, cssSpace) }

// A cssBlock is what stands before a pair of braces.
type cssBlock struct {
	prelude string
	outer   *cssBlock
}

// A cssEntry is a declaration, where it was written.
type cssEntry struct {
	name        string
	value, mask string // as written, and masked
	start       int    // of the value
	block       *cssBlock
}

// cssEntries returns the declarations, at any depth, of a style sheet or a style attribute.
func cssEntries(css string) (entries []cssEntry) {
	var block *cssBlock
	mask, start, depth := cssMask(css)+";", 0, 0
	for i, c := range []byte(mask) {
		switch {
		case c == '(':
			depth++
		case c == ')':
			depth = max(0, depth-1)
		case c == '{':
			block, start, depth = &cssBlock{cssPlain(css[start:i]), block}, i+1, 0
		case c == '}' || c == ';' && depth == 0:
			if name, value, found := strings.Cut(mask[start:i], ":"); found {
				if name = strings.TrimSpace(name); !strings.HasPrefix(name, "--") {
					name = strings.ToLower(name)
				}
				entries = append(entries, cssEntry{name, css[i-len(value) : i], value, i - len(value), block})
			}
			if start, depth = i+1, 0; c == '}' && block != nil {
				block = block.outer
			}
		}
	}
	return entries
}

// unprefixed returns a property's name without a vendor's prefix.
func unprefixed(name string) string {
	for _, prefix := range []string{"-webkit-", "-moz-", "-ms-", "-o-"} {
		name = strings.TrimPrefix(name, prefix)
	}
	return name
}

// A cssSource is the text of a style element, or a style attribute.
type cssSource struct {
	owner   *Element
	attr    *Attr // or nil
	text    string
	entries []cssEntry
}

func (d *Document) cssSources() (sources []cssSource) {
	d.Root.Walk(func(e *Element) {
		if a := e.attr("", "style"); a != nil {
			sources = append(sources, cssSource{e, a, a.Value, cssEntries(a.Value)})
		}
		if text := strings.Join(e.text, ""); text != "" {
			sources = append(sources, cssSource{e, nil, text, cssEntries(text)})
		}
	})
	return sources
}

// places returns where in the document each byte of the text was written,
// or nil if some of it came out of an entity.
func (s *cssSource) places() (places []int) {
	doc, at, end := s.owner.doc.text, s.owner.content, s.owner.contentEnd
	if a := s.attr; a != nil {
		at, end = a.start+strings.IndexByte(doc[a.start:a.end], doc[a.end-1])+1, a.end-1
	}
	var text []byte
	for literal := false; at < end; {
		switch rest := doc[at:end]; {
		case literal && strings.HasPrefix(rest, "]]>"):
			at, literal = at+len("]]>"), false
		case !literal && strings.HasPrefix(rest, "<![CDATA["):
			at, literal = at+len("<![CDATA["), true
		case !literal && strings.HasPrefix(rest, "<!--"):
			comment, _, _ := strings.Cut(rest, "-->")
			at += len(comment) + len("-->")
		case !literal && rest[0] == '&':
			value, _, length, err := new(shared).reference(rest[1:])
			if err != nil {
				return nil
			}
			for range len(value) {
				places = append(places, at)
			}
			text, at = append(text, value...), at+1+length
		default:
			text, places, at = append(text, rest[0]), append(places, at), at+1
		}
	}
	if string(text) != s.text {
		return nil
	}
	return places
}
