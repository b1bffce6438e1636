package svg

import (
	"errors"
	"fmt"
	"html"
	"strings"

	"github.com/taper/taper/internal/base/limits"
	"github.com/taper/taper/internal/base/warning"
)

// doctype reads the entities that a DOCTYPE declares. Those that name another
// file are never read, and stand for nothing.
func (r *reader) doctype() (err error) {
	for inside := false; err == nil; {
		switch {
		case r.at == len(r.text):
			return errors.New("the DOCTYPE does not end; the file may be cut short")
		case r.accept("<!--"):
			_, err = r.until("-->", "a comment")
		case r.accept("<!ENTITY"):
			err = r.declare()
		case r.accept(`"`), r.accept("'"):
			_, err = r.until(r.text[r.at-1:r.at], "a string in the DOCTYPE")
		case r.accept("["):
			inside = true
		case r.accept("]"):
			inside = false
		case !inside && r.accept(">"):
			return nil
		default:
			r.at++
		}
	}
	return err
}

func (r *reader) declare() (err error) {
	r.skipSpace()
	name, value := r.name(), ""
	if r.skipSpace(); r.accept(`"`) || r.accept("'") {
		value, err = r.until(r.text[r.at-1:r.at], "the entity "+name)
	} else if name != "%" && len(r.doc.Warnings) < mostWarnings {
		r.doc.Warnings.Add(warning.Sidecar, "the entity %q names another file, which is not read", name)
	}
	if _, again := r.entities[name]; !again {
		r.entities[name] = value
	}
	return err
}

// reference returns what the reference at the start of text, after its &, stands
// for, whether that may hold further markup, and the reference's length.
func (s *shared) reference(text string) (value string, markup bool, length int, err error) {
	name, _, found := strings.Cut(text[:min(len(text), 256)], ";")
	if !found || name == "" || strings.ContainsAny(name, " \t\r\n<&") {
		return "", false, 0, errors.New("an & starts no reference; write it as &amp;")
	}
	value, markup = s.entities[name]
	if !markup || name == "lt" || name == "amp" {
		if value, markup = html.UnescapeString("&"+name+";"), false; strings.HasSuffix(value, ";") && len(value) > 1 {
			return "", false, 0, fmt.Errorf("the entity &%s; is not declared", name)
		}
	} else if s.expanded += len(value) + 1; s.expanded > limits.ExpansionBytes {
		return "", false, 0, fmt.Errorf("&%s; %w", name, limits.ErrExpansion)
	}
	return value, markup, len(name) + 1, nil
}

// include reads a reference in an element's content.
func (r *reader) include(e *Element, depth int) (text string, err error) {
	value, markup, length, err := r.reference(r.text[r.at:])
	if r.at += length; err != nil || !markup {
		return value, err
	}
	inner := reader{shared: r.shared, text: value, outer: r}
	if r.outer != nil {
		inner.outer = r.outer
	}
	if err = inner.content(e, depth+1); err == nil && inner.at < len(value) {
		err = errors.New("an entity closes an element that it did not open")
	}
	return "", err
}

// replace returns an attribute's value with its references replaced.
func (s *shared) replace(text string, depth int) (string, error) {
	if !strings.Contains(text, "&") {
		return text, nil
	}
	if depth > limits.Depth {
		return "", fmt.Errorf("the entities are %w", limits.ErrDepth)
	}
	var out strings.Builder
	for {
		plain, rest, found := strings.Cut(text, "&")
		if out.WriteString(plain); !found {
			return out.String(), nil
		}
		value, markup, length, err := s.reference(rest)
		if err == nil && markup {
			value, err = s.replace(value, depth+1)
			s.expanded += len(value) // each level copies it
		}
		if err != nil {
			return "", err
		}
		out.WriteString(value)
		text = rest[length:]
	}
}
