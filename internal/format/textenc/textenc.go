// Package textenc brings text saved in other encodings to UTF-8.
package textenc

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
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

// LegibleNames is Legible for the names of one file, but reads them as Shift-JIS
// if all can be that and some would be nonsense in Windows-1252.
func LegibleNames(names []string) []string {
	western, eastern := make([]string, len(names)), make([]string, len(names))
	possible, likely := true, false
	for i, name := range names {
		if western[i], eastern[i] = Legible(name), name; !utf8.ValidString(name) {
			eastern[i], _ = japanese.ShiftJIS.NewDecoder().String(name) // what has no reading becomes U+FFFD
			possible, likely = possible && !strings.ContainsRune(eastern[i], utf8.RuneError), likely || looksJapanese(name)
		}
	}
	if possible && likely {
		return eastern
	}
	return western
}

// looksJapanese looks for the first byte of a kana or a common kanji where Windows-1252
// would have a rare sign, or a quotation mark, dash or letter with no ASCII letter after it.
func looksJapanese(name string) bool {
	for i := 0; i+1 < len(name); i++ {
		if c := name[i]; c >= 0x81 && c <= 0x9f {
			usual := strings.IndexByte("\x84\x85\x8a\x8c\x8e\x91\x92\x93\x94\x96\x97\x99\x9a\x9c\x9e\x9f", c) >= 0
			if next := name[i+1]; !usual || next >= 0x80 || strings.IndexByte("@[\\]^`{|}~", next) >= 0 {
				return true
			}
		}
	}
	return false
}
