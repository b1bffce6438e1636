package fbx

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/taper/taper/internal/base/files"
)

type textWriter struct {
	*writer
	newline, step string // the file's line ending, and one level of its indentation
	scratch       []byte
}

func (w *writer) textContent() (files.Content, error) {
	t := textWriter{writer: w, newline: "\n", step: "\t"}
	if t.input == nil {
		t.put(fmt.Sprintf("; FBX %d.%d.%d project file\n", t.Version/1000, t.Version%1000/100, t.Version%100/10))
		t.eachChild(t.Root, t.onNewLine(""))
		t.put(t.newline)
		return t.content(), t.err
	}
	t.learnStyle()
	t.children(t.Root, "", "")
	content := t.content()
	if t.wide != nil && t.err == nil {
		var wide []byte
		wide, t.err = t.wide.NewEncoder().Bytes(content.Bytes())
		content = files.Content{wide}
	}
	if len(t.mark) > 0 {
		content = append(files.Content{t.mark}, content...)
	}
	return content, t.err
}

func (t *textWriter) learnStyle() {
	if i := bytes.IndexAny(t.data, "\r\n"); i >= 0 && t.data[i] == '\r' {
		if t.newline = "\r"; bytes.HasPrefix(t.data[i:], []byte("\r\n")) {
			t.newline = "\r\n"
		}
	}
	for _, r := range t.Root.Children {
		if len(r.Children) > 0 {
			t.step = t.indentOf(r.Children[0], t.step)
			return
		}
	}
}

// indentOf returns the space before one of the file's own records, if it starts a line.
func (t *textWriter) indentOf(r *Record, otherwise string) string {
	before := bytes.TrimRight(t.data[:r.start], " \t")
	if n := len(before); n > 0 && before[n-1] != '\n' && before[n-1] != '\r' {
		return otherwise
	}
	return string(t.data[len(before):r.start])
}

func (t *textWriter) onNewLine(indent string) func(*Record) {
	return func(r *Record) {
		t.put(t.newline)
		t.put(indent)
		t.record(r, indent)
	}
}

func (t *textWriter) record(r *Record, indent string) {
	own, appended := t.owns(r), len(t.appended[r]) > 0
	switch {
	case own && r.shut < r.end && t.hasEdits(r):
		t.keep(t.data[r.start:r.open])
		t.children(r, indent, indent+t.step)
		t.put("}")
		return
	case own:
		t.keep(t.data[r.start:r.end])
	default:
		t.head(r, indent)
	}
	if appended || !own && r.isBlock() {
		t.put(" {")
		t.eachChild(r, t.onNewLine(indent+t.step))
		t.put(t.newline + indent + "}")
	}
}

// children writes what lies between the braces of one of the file's own records.
func (t *textWriter) children(r *Record, outer, inner string) {
	at := r.open
	for _, c := range r.Children {
		if !t.hasEdits(c) {
			continue
		}
		gap, indent := t.data[at:c.start], t.indentOf(c, inner)
		if with, replaced := t.replaced[c]; replaced {
			if gap = withoutComment(gap, ";KeyAttr"); c.Name == "C" && !slices.Contains(with, c) {
				gap = withoutLinkComment(gap)
			}
		}
		write := func(first *Record) {
			t.keep(gap)
			t.record(first, indent)
		}
		written := false
		t.resolve(c, func(next *Record) {
			write(next)
			write, written = t.onNewLine(indent), true
		})
		if at = c.end; !written {
			if rest := bytes.TrimLeft(t.data[at:], " \t"); len(rest) > 0 && (rest[0] == '\n' || rest[0] == '\r') {
				gap, at = gap[:lastBreak(gap)], uint32(len(t.data)-len(rest)) // its line goes with it
			}
			t.keep(gap)
		}
	}
	last := at
	if n := len(r.Children); n > 0 {
		last, inner = max(at, r.Children[n-1].end), t.indentOf(r.Children[n-1], inner)
	}
	cut := last + uint32(lastBreak(t.data[last:r.shut]))
	t.keep(t.data[at:cut])
	for _, c := range t.appended[r] {
		t.resolve(c, t.onNewLine(inner))
	}
	if t.keep(t.data[cut:r.shut]); cut == r.shut && len(t.appended[r]) > 0 {
		t.put(t.newline + outer)
	}
}

// lastBreak returns where the line ending starts that only indentation follows, or else the length.
func lastBreak(text []byte) int {
	line := bytes.TrimRight(text, " \t")
	if before := bytes.TrimSuffix(bytes.TrimSuffix(line, []byte("\n")), []byte("\r")); len(before) < len(line) {
		return len(before)
	}
	return len(text)
}

// withoutLinkComment drops the names of a connection's ends, and the empty line above them.
func withoutLinkComment(gap []byte) []byte {
	rest := withoutComment(gap, ";")
	if !bytes.Contains(gap[len(rest):], []byte("::")) {
		return gap
	} else if above := rest[:lastBreak(rest)]; lastBreak(above) < len(above) && bytes.HasSuffix(above, []byte("\t")) {
		return above
	}
	return rest
}

// withoutComment drops a last line that starts in some way, and spells out the record which follows it.
func withoutComment(gap []byte, prefix string) []byte {
	end := lastBreak(gap)
	start := bytes.LastIndexAny(gap[:end], "\r\n") + 1
	comment := bytes.TrimLeft(gap[start:end], " \t")
	if start == 0 || end == len(gap) || !bytes.HasPrefix(comment, []byte(prefix)) {
		return gap
	}
	return gap[:end-len(comment)]
}

// head writes a new record's name and values, spaced as Autodesk's writer does.
func (t *textWriter) head(r *Record, indent string) {
	out := append(append(t.scratch[:0], r.Name...), ": "...)
	for i, v := range r.Values {
		if i > 0 {
			if out = append(out, ','); v.letter() == 'S' || v.kind == textString {
				out = append(out, ' ')
			}
		}
		out = t.value(out, v, indent)
	}
	t.scratch = out
	copy(t.room(len(out)), out)
}

func (t *textWriter) value(out []byte, v Value, indent string) []byte {
	quoted := func(text string) []byte { return append(append(append(out, '"'), text...), '"') }
	switch v.kind {
	case 0:
		t.err = errForeignValue
		return out
	case textWord, textArray, textEmpty:
		return append(out, v.raw...)
	case textString:
		return quoted(string(v.raw))
	case 'S', newName:
		if bytes.Contains(v.raw, []byte(nameSeparator)) {
			name, class := v.Name()
			return quoted(escaper.Replace(class + "::" + name))
		}
		return quoted(escaper.Replace(v.Text()))
	case 'R':
		return quoted(base64.StdEncoding.EncodeToString(v.raw))
	case newBool:
		return append(out, "FT"[v.raw[0]])
	case 'F':
		return appendFloat(out, v.Float(), 32)
	case 'D':
		return appendFloat(out, v.Float(), 64)
	}
	if itemSize(v.letter()) > 0 {
		return t.array(out, v, indent)
	} else if c := v.raw[0] | 0x20; v.kind == 'C' && c >= 'a' && c <= 'z' {
		return append(out, v.raw[0])
	}
	return strconv.AppendInt(out, v.Int(), 10)
}

func (t *textWriter) array(out []byte, v Value, indent string) []byte {
	const lineLength = 2048
	if v.kind == newWords {
		if v.kind = 'i'; t.Version < integerWords {
			v.kind = 'f'
		}
	}
	var (
		integers []int64
		floats   []float64
		err      error
	)
	if v.kind == 'f' || v.kind == 'd' {
		floats, err = v.Float64s()
	} else {
		integers, err = v.Int64s()
	}
	if err != nil {
		t.err = err
		return out
	}
	out = fmt.Appendf(out, "*%d {%s%s%sa: ", v.count, t.newline, indent, t.step)
	line := len(out)
	for i := range v.Len() {
		if i > 0 {
			if out = append(out, ','); len(out)-line > lineLength {
				out = append(out, t.newline...)
				line = len(out)
			}
		}
		if floats != nil {
			out = appendFloat(out, floats[i], 8*itemSize(v.kind))
		} else {
			out = strconv.AppendInt(out, integers[i], 10)
		}
	}
	return fmt.Appendf(out, "%s%s}", t.newline, indent)
}

// appendFloat appends the fewest digits that read back as x.
func appendFloat(out []byte, x float64, bits int) []byte {
	if size := math.Abs(x); size >= 1e-4 && size < 1e9 {
		return strconv.AppendFloat(out, x, 'f', -1, bits)
	}
	return strconv.AppendFloat(out, x, 'g', -1, bits)
}
