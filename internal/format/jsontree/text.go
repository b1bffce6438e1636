package jsontree

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"unsafe"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/taper/taper/internal/base/fault"
	"github.com/taper/taper/internal/base/limits"
)

// Parse reads one JSON value, which shares the data: that must not change. Its errors carry a line.
func Parse(data []byte) (*Value, error) {
	if uint64(len(data)) > math.MaxUint32 {
		return nil, limits.ErrFileBytes
	}
	p := parser{text: unsafe.String(unsafe.SliceData(data), len(data)), names: make(map[string]*name, 48)}
	p.decoder = jsontext.NewDecoder(bytes.NewBuffer(data), jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
	root, err := p.value(1)
	offset := int(p.decoder.InputOffset())
	if rest := bytes.TrimLeft(data[offset:], " \t\r\n\x00\x1a"); err == nil && len(rest) > 0 {
		offset, err = len(data)-len(rest), errors.New("text follows the end of the JSON")
	}
	var syntax *jsontext.SyntacticError
	switch {
	case err == nil:
		return root, nil
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF):
		offset, err = len(data), errors.New("the JSON ends early; the file may be cut short")
	case errors.As(err, &syntax):
		offset, err = int(syntax.ByteOffset), fmt.Errorf("broken JSON: %w%s", syntax.Err, hint(data[min(int(syntax.ByteOffset), len(data)):]))
	}
	return nil, fault.At(data, offset, err)
}

// hint names the slip that people most often make where some text starts.
func hint(text []byte) string {
	switch rest := bytes.TrimLeft(text, ", \t\r\n"); {
	case len(rest) == 0:
	case rest[0] == '/' || rest[0] == '#':
		return "; JSON has no comments"
	case text[0] == ',' && (rest[0] == '}' || rest[0] == ']'):
		return "; JSON allows no comma after the last entry"
	case rest[0] == '\\':
		return "; write a backslash twice, and save the file as UTF-8"
	case rest[0] == '\'' || bytes.HasPrefix(rest, []byte("“")):
		return `; JSON needs straight double quotes (")`
	}
	return ""
}

type parser struct {
	text    string
	decoder *jsontext.Decoder
	slab    []Value  // values are allocated in blocks
	pending []*Value // the items of the containers that are open
	names   map[string]*name
}

// named returns the one name of some spelling.
func (p *parser) named(raw string) *name {
	n := p.names[raw]
	if n == nil {
		n = &name{unquote(raw), raw}
		p.names[raw] = n
	}
	return n
}

// scalar reads a name or a value that has no parts.
func (p *parser) scalar() (raw string, offset int, err error) {
	token, err := p.decoder.ReadValue()
	end := int(p.decoder.InputOffset())
	if err != nil {
		return "", end, err
	}
	return p.text[end-len(token) : end], end - len(token), nil
}

func (p *parser) value(depth int) (v *Value, err error) {
	if len(p.slab) == 0 {
		p.slab = make([]Value, 127) // with the allocator's header, 4 KB
	}
	v, p.slab = &p.slab[0], p.slab[1:]
	switch p.decoder.PeekKind() {
	case '{':
		v.kind = Object
		return v, p.container(v, '}', depth)
	case '[':
		v.kind = Array
		return v, p.container(v, ']', depth)
	case '"':
		v.kind = String
	case '0':
		v.kind = Number
	case 'n':
		v.kind = Null
	default:
		v.kind = Bool
	}
	raw, offset, err := p.scalar()
	v.spell(raw)
	v.offset = uint32(offset)
	return v, err
}

func (p *parser) container(v *Value, closer jsontext.Kind, depth int) error {
	if depth > limits.Depth {
		return fmt.Errorf("the JSON is %w", limits.ErrDepth)
	}
	if _, err := p.decoder.ReadToken(); err != nil {
		return err
	}
	v.offset = uint32(p.decoder.InputOffset()) - 1
	first := len(p.pending)
	for p.decoder.PeekKind() != closer {
		var name string
		var err error
		if v.kind == Object {
			if name, _, err = p.scalar(); err != nil {
				return err
			}
		}
		item, err := p.value(depth + 1)
		if err != nil {
			return err
		}
		if name != "" {
			item.name = p.named(name)
		}
		p.pending = append(p.pending, item)
	}
	v.hold(slices.Clone(p.pending[first:]))
	p.pending = p.pending[:first]
	_, err := p.decoder.ReadToken()
	return err
}

// Compact returns the value as JSON with no space.
func (v *Value) Compact() []byte { return v.appendTo(make([]byte, 0, v.compactSize()), -1) }

// compactSize is no less than the length of Compact.
func (v *Value) compactSize() int {
	if v.kind < Array {
		return len(v.raw())
	}
	size := 2
	for _, item := range v.items() {
		if size += item.compactSize() + 1; v.kind == Object {
			size += len(item.name.raw) + 1
		}
	}
	return size
}

// Indented returns the value as JSON for people, with a final newline.
func (v *Value) Indented() []byte {
	return append(v.appendTo(make([]byte, 0, v.compactSize()*3/2), 0), '\n')
}

// appendTo writes at a depth of indentation, or compactly if that is negative.
func (v *Value) appendTo(out []byte, depth int) []byte {
	if v.kind < Array {
		return append(out, v.raw()...)
	}
	brackets := "[]"
	if v.kind == Object {
		brackets = "{}"
	}
	broken := depth >= 0 && slices.ContainsFunc(v.items(), func(item *Value) bool { return v.kind == Object || item.kind >= Array })
	inner := depth
	if broken {
		inner++
	}
	out = append(out, brackets[0])
	for i, item := range v.items() {
		if i > 0 {
			out = append(out, ',')
		}
		if broken {
			out = newline(out, inner)
		} else if i > 0 && depth >= 0 {
			out = append(out, ' ')
		}
		if v.kind == Object {
			if out = append(append(out, item.name.raw...), ':'); depth >= 0 {
				out = append(out, ' ')
			}
		}
		out = item.appendTo(out, inner)
	}
	if broken {
		out = newline(out, depth)
	}
	return append(out, brackets[1])
}

func newline(out []byte, depth int) []byte {
	out = append(out, '\n')
	for range min(depth, 32) {
		out = append(out, "  "...)
	}
	return out
}
