// Package number reads and writes the decimal numbers of text formats, with the
// results of strconv at several times its speed.
package number

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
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
	if n := len(token); n <= 8 && cap(token) >= 8 && cap(out)-len(out) >= 8 {
		// One word holds it. A comma is a point but for one bit.
		const ones = 0x0101010101010101
		word := binary.LittleEndian.Uint64(token[:8])
		commas := word ^ ','*ones
		commas = ^(commas&(0x7f*ones) + 0x7f*ones | commas) & (0x80 * ones)
		return binary.LittleEndian.AppendUint64(out, word|commas>>6)[:len(out)+n]
	}
	out = append(out, token...)
	for i, c := range token {
		if c == ',' {
			out[len(out)-len(token)+i] = '.'
			break
		}
	}
	return out
}

// AppendFixed appends x rounded to at most this many decimals, up to 9, with no
// exponent, no trailing zeros and no negative zero.
func AppendFixed(out []byte, x float64, decimals int) []byte {
	const parts = 1024 // of the last digit
	scaled := math.Abs(x) * powers[decimals] * parts
	n := uint64(int64(scaled)) + parts/2 + 1
	// Near a tie, or past the exact integers, the product's own rounding could decide.
	if !(scaled < 1e12*parts) || n%parts < 2 {
		return appendFixedSlowly(out, x, decimals)
	}
	n /= parts
	if n == 0 {
		return append(out, '0')
	}
	if n < 1e8 && decimals > 0 && decimals < 8 {
		return appendShort(out, x < 0, n, decimals)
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

// appendShort appends n, which has one to eight digits, with one to seven of them after
// the point. It works on all digits at once, each in a byte of one word.
func appendShort(out []byte, negative bool, n uint64, decimals int) []byte {
	const zeros = 0x3030303030303030
	fours := n/10000 | n%10000<<32
	hundreds := fours * 10486 >> 20 & 0x7f0000007f
	twos := (fours-100*hundreds)<<16 | hundreds
	tens := twos * 103 >> 10 & 0x000f000f000f000f
	digits := (twos-10*tens)<<8 | tens // the first in the lowest byte
	whole := 8 - decimals
	skipped := min(bits.TrailingZeros64(digits)/8, whole-1)
	kept := decimals - bits.LeadingZeros64(digits)/8
	const room = 32
	out = slices.Grow(out, room)
	text, end := (*[room]byte)(out[len(out):len(out)+room]), 0
	if text[0] = '-'; negative {
		end = 1
	}
	binary.LittleEndian.PutUint64(text[end&1:], (digits|zeros)>>(8*skipped&63))
	end += whole - skipped
	binary.LittleEndian.PutUint64(text[end&15:], (digits|zeros)>>(8*whole&63)<<8|'.')
	if kept > 0 {
		end += 1 + kept
	}
	return out[:len(out)+end]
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
