package fbx

import (
	"bytes"
	"errors"
	"regexp"
	"strconv"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/taper/taper/internal/base/limits"
	"github.com/taper/taper/internal/format/textenc"
)

type textReader struct {
	*File
	arena
	at      int
	scratch []Value
}

func (f *File) readText() error {
	if err := f.narrow(); err != nil {
		return err
	}
	// An old file need not follow today's grammar, so its version is looked for first.
	start := f.data[:min(len(f.data), 64<<10)]
	if m := regexp.MustCompile(`(?m)^\s*FBXVersion:\s*(\d{4})\s`).FindSubmatch(start); m != nil {
		f.Version, _ = strconv.Atoi(string(m[1])) // four digits
	} else if m := regexp.MustCompile(`^\s*; FBX (\d)\.(\d)`).FindSubmatch(start); m != nil {
		f.Version = 1000*int(m[1][0]-'0') + 100*int(m[2][0]-'0')
	} else {
		return f.errorAt(0, "the file does not give its FBXVersion; it may be damaged or cut short")
	}
	if err := checkVersion(f.Version); err != nil {
		return err
	}
	p := textReader{File: f}
	f.Root = p.record(f, nil, 0)
	return p.children(f.Root, 0)
}

// narrow brings the text to UTF-8, and notes how to bring it back.
func (f *File) narrow() error {
	text, converted := textenc.Narrow(f.input)
	if f.data = text; !converted {
		f.mark = f.input[:len(f.input)-len(text)]
		return nil
	}
	for _, wide := range []encoding.Encoding{
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM),
	} {
		if back, err := wide.NewEncoder().Bytes(text); err == nil && bytes.HasSuffix(f.input, back) {
			f.wide, f.mark = wide, f.input[:len(f.input)-len(back)]
			return nil
		}
	}
	return errors.New("the text is damaged UTF-16 or UTF-32; " + cutShort)
}

// skipBlank passes space and comments.
func skipBlank(text []byte, at int) int {
	for ; at < len(text); at++ {
		if text[at] == ';' {
			for at+1 < len(text) && text[at+1] != '\n' && text[at+1] != '\r' {
				at++
			}
		} else if text[at] > ' ' {
			break
		}
	}
	return at
}

func wordEnd(text []byte, at int) int {
	for ; at < len(text); at++ {
		if c := text[at]; c <= ' ' || c == ',' || c == ':' || c == ';' || c == '"' || c == '{' || c == '}' {
			break
		}
	}
	return at
}

func (p *textReader) is(at int, c byte) bool { return at < len(p.data) && p.data[at] == c }

// children reads records up to the parent's closing brace, or for the root to the end.
func (p *textReader) children(parent *Record, depth int) error {
	first := len(p.pending)
	for {
		p.at = skipBlank(p.data, p.at)
		parent.shut = uint32(p.at)
		switch ended := p.at == len(p.data); {
		case ended && depth > 0:
			return p.errorAt(int(parent.start), "%.40s has no closing brace; "+cutShort, parent.Name)
		case ended, depth > 0 && p.is(p.at, '}'):
			p.at = min(p.at+1, len(p.data))
			parent.end = uint32(p.at)
			p.adopt(parent, first)
			return nil
		case depth > limits.Depth:
			return p.errorAt(p.at, "records are %w", limits.ErrDepth)
		}
		r, err := p.child(depth)
		if err != nil {
			return err
		}
		p.pending = append(p.pending, r)
	}
}

func (p *textReader) child(depth int) (*Record, error) {
	end := wordEnd(p.data, p.at)
	if end == len(p.data) {
		return nil, p.errorAt(p.at, "the text ends within a name; "+cutShort)
	} else if end == p.at || p.data[end] != ':' {
		return nil, p.errorAt(p.at, "found %.20q where a name and a colon should be", p.data[p.at:max(end, p.at+1)])
	}
	r := p.record(p.File, p.data[p.at:end], p.at)
	p.at = end + 1
	if err := p.readValues(r); err != nil {
		return nil, err
	}
	if brace := skipBlank(p.data, p.at); p.is(brace, '{') {
		p.at, r.open = brace+1, uint32(brace+1)
		return r, p.children(r, depth+1)
	}
	r.open, r.shut, r.end = uint32(p.at), uint32(p.at), uint32(p.at)
	return r, nil
}

func (p *textReader) readValues(r *Record) error {
	p.scratch = p.scratch[:0]
	for {
		if err := p.reserve(1); err != nil {
			return p.errorAt(p.at, "%w", err)
		}
		v, err := p.value(r)
		if err != nil {
			return err
		} else if v.kind == 0 {
			break
		}
		p.scratch = append(p.scratch, v)
		comma := skipBlank(p.data, p.at)
		if !p.is(comma, ',') {
			break
		}
		p.at = comma + 1
	}
	r.Values = take(&p.values, len(p.scratch))
	copy(r.Values, p.scratch)
	return nil
}

// value reads the next value, or returns the zero Value if something else comes next.
func (p *textReader) value(r *Record) (Value, error) {
	at := skipBlank(p.data, p.at)
	switch {
	case p.is(at, ','):
		return Value{kind: textEmpty}, nil
	case p.is(at, '*'):
		return p.array(r, at)
	case p.is(at, '"'):
		size := bytes.IndexByte(p.data[at+1:], '"')
		if size < 0 {
			return Value{}, p.errorAt(at, "a string has no closing quote; "+cutShort)
		}
		p.at = at + size + 2
		return Value{kind: textString, raw: p.data[at+1 : p.at-1]}, nil
	}
	end := wordEnd(p.data, at)
	if end == at || p.is(end, ':') {
		return Value{}, nil
	}
	p.at = end
	return Value{kind: textWord, raw: p.data[at:end]}, nil
}

func (p *textReader) array(r *Record, star int) (Value, error) {
	end := wordEnd(p.data, star)
	claimed, err := strconv.ParseUint(string(p.data[star+1:end]), 10, 64)
	at := skipBlank(p.data, end)
	if at < len(p.data) && (err != nil || p.data[at] != '{') {
		return Value{}, p.errorAt(star, "the array %.40s does not start with a count and a brace", r.Name)
	}
	count := uint64(0)
	for at = firstItem(p.data, min(at+1, len(p.data))); !p.is(at, '}'); count++ {
		if at == len(p.data) {
			return Value{}, p.errorAt(star, "the array %.40s has no closing brace; "+cutShort, r.Name)
		}
		word, next := nextItem(p.data, at)
		if len(word) == 0 {
			return Value{}, p.errorAt(at, "found %q where a number of the array %.40s should be", p.data[at], r.Name)
		}
		at = next
	}
	if count != claimed {
		return Value{}, p.errorAt(star, "the array %.40s claims %d numbers, but holds %d", r.Name, claimed, count)
	}
	p.at = at + 1
	return Value{kind: textArray, raw: p.data[star:p.at], count: uint32(count), decimals: p.Version < integerWords}, nil
}
