// Package textenc brings text saved in other encodings to UTF-8.
package textenc

import (
	"bytes"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Narrow converts UTF-16 and UTF-32, with or without a byte-order mark, to UTF-8,
// and drops the mark. It returns any other bytes as they are. Without a mark it
// relies on the text starting with ASCII, as all of Taper's formats do.
func Narrow(data []byte) (text []byte, converted bool) {
	var wide encoding.Encoding
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	zero := func(i int) bool { return data[i] == 0 }
	switch {
	case len(data) < 4:
	case starts("\xff\xfe\x00\x00"), !zero(0) && zero(1) && zero(2) && zero(3):
		wide = utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"), zero(0) && zero(1) && zero(2) && !zero(3):
		wide = utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe"), !zero(0) && zero(1) && !zero(2) && zero(3):
		wide = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff"), zero(0) && !zero(1) && zero(2) && !zero(3):
		wide = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	if wide != nil {
		if narrow, err := wide.NewDecoder().Bytes(data); err == nil {
			data, converted = narrow, true
		}
	}
	for starts("\ufeff") {
		data = data[len("\ufeff"):]
	}
	return data, converted
}

// Legible returns text as it is if it is UTF-8, and otherwise reads it as
// Windows-1252, the likeliest code page of a file that does not name its own.
func Legible(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	decoded, _ := charmap.Windows1252.NewDecoder().String(text) // every byte has a reading
	return decoded
}
