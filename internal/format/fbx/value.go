package fbx

import (
	"encoding/binary"
	"errors"
	"math"
	"strconv"
	"strings"
)

var le = binary.LittleEndian

// The kinds of value besides the letters of the binary form.
const (
	textWord   = 1 + iota // a number or letters, as written
	textString            // what stood between the quotes
	textArray             // from the star to the closing brace
	textEmpty             // the nothing before a leading comma
	newName               // a string with binary's separator, which text turns round
	newBool
	newWords // an array of floats that text prints as their bits
)

const nameSeparator = "\x00\x01"

// A Value is a number, a string or an array. The zero Value reads as 0, "" and no items.
type Value struct {
	raw      []byte // in the binary form, without its letter and lengths, unless the kind is one of text
	count    uint32 // of an array
	kind     byte
	packed   bool // raw is a zlib stream
	fresh    bool // an array that may be packed when it is written
	decimals bool // a text array of a version before integerWords
}

// Int32 returns a 32-bit integer.
func Int32(x int) Value { return Value{kind: 'I', raw: le.AppendUint32(nil, uint32(x))} }

// Int64 returns a 64-bit integer, as ids and times are.
func Int64(x int64) Value { return Value{kind: 'L', raw: le.AppendUint64(nil, uint64(x))} }

// Float64 returns a 64-bit float.
func Float64(x float64) Value {
	return Value{kind: 'D', raw: le.AppendUint64(nil, math.Float64bits(x))}
}

// Bool returns a truth value of one byte. Those in Properties70 are Int32 instead.
func Bool(b bool) Value {
	if b {
		return Value{kind: newBool, raw: []byte{1}}
	}
	return Value{kind: newBool, raw: []byte{0}}
}

// Letter returns an ASCII letter that text leaves unquoted, such as a kind of extrapolation.
func Letter(c byte) Value { return Value{kind: 'C', raw: []byte{c}} }

// String returns a string.
func String(s string) Value { return Value{kind: 'S', raw: []byte(s)} }

// Raw returns bytes, which text holds in base64.
func Raw(data []byte) Value { return Value{kind: 'R', raw: data} }

// ObjectName returns the name of an object of some class, such as Model.
func ObjectName(name, class string) Value {
	return Value{kind: newName, raw: []byte(strings.ReplaceAll(name, "\x00", "") + nameSeparator + class)}
}

// letter returns the value's kind in the binary form.
func (v Value) letter() byte {
	switch v.kind {
	case newName:
		return 'S'
	case newBool:
		return 'C'
	case newWords:
		return 'f'
	}
	return v.kind
}

// IsNumber reports whether the value is one number.
func (v Value) IsNumber() bool {
	switch v.kind {
	case 'Z', 'Y', 'I', 'L', 'F', 'D':
		return true
	case textWord:
		_, ok := parseFloat(v.raw, 64)
		return ok
	}
	return false
}

// Int returns a number without its fraction, the code of a letter, or else 0.
func (v Value) Int() int64 {
	switch v.letter() {
	case 'B', 'C':
		return int64(v.raw[0])
	case 'Z':
		return int64(int8(v.raw[0]))
	case 'Y':
		return int64(int16(le.Uint16(v.raw)))
	case 'I':
		return int64(int32(le.Uint32(v.raw)))
	case 'L':
		return int64(le.Uint64(v.raw))
	case 'F', 'D':
		return whole(v.Float())
	case textWord:
		x, ok := parseInt(v.raw)
		if !ok && len(v.raw) == 1 {
			return int64(v.raw[0])
		}
		return x
	}
	return 0
}

// Float returns a number, or else what Int does.
func (v Value) Float() float64 {
	switch v.kind {
	case 'F':
		return float64(math.Float32frombits(le.Uint32(v.raw)))
	case 'D':
		return math.Float64frombits(le.Uint64(v.raw))
	case textWord:
		if x, ok := parseFloat(v.raw, 64); ok {
			return x
		}
	}
	return float64(v.Int())
}

var (
	escaper   = strings.NewReplacer(`"`, "&quot;", "\n", "&lf;", "\r", "&cr;")
	unescaper = strings.NewReplacer("&quot;", `"`, "&lf;", "\n", "&cr;", "\r")
)

// Text returns the bytes of a string or of unquoted letters, in whatever encoding they have.
func (v Value) Text() string {
	switch v.letter() {
	case 'S', 'R', 'C', textWord:
		return string(v.raw)
	case textString:
		text := string(v.raw)
		if strings.Contains(text, "&") {
			return unescaper.Replace(text)
		}
		return text
	}
	return ""
}

// Is reports whether the value is some text that has no quote or line break in it.
func (v Value) Is(text string) bool { return string(v.raw) == text && !v.IsNumber() }

// Name returns the parts of an object's name. The class is "" if there is none.
func (v Value) Name() (name, class string) {
	text := v.Text()
	if name, class, ok := strings.Cut(text, nameSeparator); ok {
		return name, class
	}
	if class, name, ok := strings.Cut(text, "::"); ok {
		return name, class
	}
	return text, ""
}

// whole drops a fraction, with the same result on every machine where x is out of range.
func whole(x float64) int64 {
	switch {
	case math.IsNaN(x):
		return 0
	case x >= math.MaxInt64:
		return math.MaxInt64
	}
	return int64(max(x, math.MinInt64))
}

func parseInt(word []byte) (int64, bool) {
	if x, err := strconv.ParseInt(string(word), 10, 64); err == nil {
		return x, true
	}
	x, ok := parseFloat(word, 64)
	return whole(x), ok
}

// parseFloat also reads what C libraries print for infinity and NaN, such as -1.#IND.
func parseFloat(word []byte, bits int) (float64, bool) {
	x, err := strconv.ParseFloat(string(word), bits)
	if err == nil || errors.Is(err, strconv.ErrRange) {
		return x, true
	}
	switch text := strings.ToLower(string(word)); {
	case strings.HasPrefix(text, "1.#inf"):
		return math.Inf(1), true
	case strings.HasPrefix(text, "-1.#inf"):
		return math.Inf(-1), true
	case strings.Contains(text, "1.#"), text == "-nan", strings.Contains(text, "nan("):
		return math.NaN(), true
	}
	return 0, false
}
