package svg

import "strings"

// customProperties are those that one element sets, in front of those it inherits.
type customProperties struct {
	outer           *customProperties
	written, worked map[string]string
	depth           int // of the references being followed
}

var noCustomProperties = &customProperties{}

func (e *Element) ownVariables() *customProperties {
	if e == nil {
		return noCustomProperties
	}
	if e.custom == nil {
		e.custom = e.Parent.ownVariables().with(e)
	}
	return e.custom
}

// with returns the custom properties of an element that inherits c.
func (c *customProperties) with(e *Element) *customProperties {
	in := c
	for _, d := range e.asWritten() {
		if strings.HasPrefix(d.Name, "--") {
			if in == c {
				in = &customProperties{outer: c, written: map[string]string{}, worked: map[string]string{}}
			}
			in.written[d.Name] = d.Value
		}
	}
	return in
}

func (c *customProperties) value(name string) string {
	for ; c != nil; c = c.outer {
		text, set := c.written[name]
		if !set || text == "inherit" || text == "unset" {
			continue
		}
		if _, done := c.worked[name]; !done && text != "initial" && c.depth < mostReferences {
			c.worked[name] = "" // which is what a circle of references finds
			c.depth++
			c.worked[name] = c.expand(text)
			c.depth--
		}
		return c.worked[name]
	}
	return ""
}

const mostReferences = 1000

// expand replaces each var(). It returns "" if one has neither a value nor a fallback.
func (c *customProperties) expand(text string) string {
	if !strings.Contains(text, "var(") {
		return text
	} else if strings.Count(text, "var(") > mostReferences {
		return ""
	}
	var out strings.Builder
	for at := strings.Index(text, "var("); at >= 0; at = strings.Index(text, "var(") {
		inside, rest := bracketed(text[at+len("var"):])
		name, fallback, optional := strings.Cut(inside, ",")
		value := c.value(strings.TrimSpace(name))
		if value == "" {
			value = c.expand(strings.TrimSpace(fallback))
		}
		if value == "" && !optional || out.Len()+len(value) > longestValue {
			return ""
		}
		out.WriteString(text[:at] + value)
		text = rest
	}
	return strings.TrimSpace(out.String() + text)
}
