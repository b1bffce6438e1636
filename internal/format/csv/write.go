// Package csv reads tables as spreadsheets save them, and writes fields that a
// spreadsheet reads as they were meant.
package csv

import (
	"strconv"
	"strings"

	"github.com/taper/taper/internal/format/number"
)

// AppendText appends a field that stays text: one that a spreadsheet would run as
// a formula gets an apostrophe in front.
func AppendText(out []byte, text string) []byte {
	if bare := strings.TrimLeft(text, " \t\r\n"); bare != "" && (strings.ContainsAny(bare[:1], "=+-@") || text[0] < ' ') {
		text = "'" + text
	}
	if !strings.ContainsAny(text, "\",;\t\r\n") {
		return append(out, text...)
	}
	return append(out, `"`+strings.ReplaceAll(text, `"`, `""`)+`"`...)
}

// AppendTime appends seconds to ten significant digits, with no exponent.
func AppendTime(out []byte, t float64) []byte {
	return strconv.AppendFloat(out, number.Significant(t, 10)+0, 'f', -1, 64)
}
