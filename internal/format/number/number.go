// Package number reads and writes the decimal numbers of text formats, with the
// results of strconv at several times its speed.
package number

import (
	"bytes"
	"math"
	"strconv"
)

var powers = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// Scan reads the finite number that starts at text[at] and ends at a space, a
// control character or the end of the text, and returns where it ends. A comma
// may stand for the decimal point.
func Scan(text []byte, at int) (value float64, end int, ok bool) {
	i, sign := at, 1.0
	if i < len(text) && text[i] == '-' {
		i, sign = i+1, -1
	}
	first, digits := i, uint64(0)
	for ; i < len(text) && text[i]-'0' < 10; i++ {
		digits = digits*10 + uint64(text[i]-'0')
	}
	count, decimals := i-first, 0
	if i < len(text) && text[i] == '.' {
		first = i + 1
		for i++; i < len(text) && text[i]-'0' < 10; i++ {
			digits = digits*10 + uint64(text[i]-'0')
		}
		decimals = i - first
	}
	// Up to 15 digits and their power of ten are exact, so one division rounds rightly.
	if count += decimals; count > 0 && count <= 15 && (i == len(text) || text[i] <= ' ') {
		return sign * float64(int64(digits)) / powers[decimals], i, true
	}
	return scanSlowly(text, at)
}

func scanSlowly(text []byte, at int) (value float64, end int, ok bool) {
	var buffer [48]byte
	token := buffer[:0]
	ok = true
	for end = at; end < len(text) && text[end] > ' '; end++ {
		c := text[end]
		if c == ',' {
			c = '.'
		}
		ok = ok && (c-'0' < 10 || c == '.' || c == '-' || c == '+' || c|0x20 == 'e')
		token = append(token, c)
	}
	if !ok {
		return 0, end, false
	}
	value, err := strconv.ParseFloat(string(token), 64)
	return value, end, err == nil
}

// AppendPointed appends a number's text with a point for any decimal comma.
func AppendPointed(out, token []byte) []byte {
	out = append(out, token...)
	if i := bytes.IndexByte(token, ','); i >= 0 {
		out[len(out)-len(token)+i] = '.'
	}
	return out
}

// AppendFixed appends x rounded to at most this many decimals, up to 9, with no
// exponent, no trailing zeros and no negative zero.
func AppendFixed(out []byte, x float64, decimals int) []byte {
	scaled := math.Abs(x) * powers[decimals]
	// Near a tie, or past the exact integers, the product's own rounding could decide.
	if !(scaled < 1e12) || math.Abs(scaled-math.Floor(scaled)-0.5) < 1e-3 {
		return appendFixedSlowly(out, x, decimals)
	}
	n := uint64(scaled + 0.5)
	if n == 0 {
		return append(out, '0')
	}
	for ; decimals > 0 && n%10 == 0; decimals-- {
		n /= 10
	}
	var buffer [24]byte
	i := len(buffer)
	for place := 0; n > 0 || place <= decimals; place++ {
		if place == decimals && place > 0 {
			i--
			buffer[i] = '.'
		}
		i--
		buffer[i], n = '0'+byte(n%10), n/10
	}
	if x < 0 {
		out = append(out, '-')
	}
	return append(out, buffer[i:]...)
}

func appendFixedSlowly(out []byte, x float64, decimals int) []byte {
	start := len(out)
	if out = strconv.AppendFloat(out, x, 'f', decimals, 64); decimals > 0 {
		out = bytes.TrimSuffix(bytes.TrimRight(out, "0"), []byte("."))
	}
	if string(out[start:]) == "-0" {
		return append(out[:start], '0')
	}
	return out
}

// AppendFloat32 appends the fewest digits that read back as x, with no exponent
// and no negative zero.
func AppendFloat32(out []byte, x float32) []byte {
	return strconv.AppendFloat(out, float64(x)+0, 'f', -1, 32)
}

// Significant returns x rounded to some significant digits.
func Significant(x float64, digits int) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64) // it reads what it wrote
	return x
}

// Decimals returns how many give about eight digits, all that float32 has, to
// numbers of a size above 0. They are at most the 9 that AppendFixed takes.
func Decimals(size float64) int { return int(min(max(7-math.Floor(math.Log10(size)), 0), 9)) }
