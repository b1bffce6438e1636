package csv

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

var (
	typography = strings.NewReplacer("−", "-", "'", "", "’", "", "=", "", `"`, "", "\u00a0", " ", "\u202f", " ", "\u2009", " ")
	// twoWays matches a number whose one mark may be decimal or part its thousands.
	twoWays = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`) })
	// grouped matches thousands, or lakhs, by the decimal mark.
	grouped = sync.OnceValue(func() map[byte]*regexp.Regexp {
		return map[byte]*regexp.Regexp{
			'.': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([, ]\d{2,3})*[, ]\d{3}(\.\d*)?$`),
			',': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([. ]\d{3})+(,\d*)?$`),
		}
	})
)

// markOf returns the decimal mark that a number shows by itself, or 0.
func markOf(text string) byte {
	last := strings.LastIndexAny(text, ".,")
	switch {
	case last < 0 || twoWays().MatchString(text):
		return 0
	case strings.IndexByte(text, text[last]) < last: // only thousands repeat
		return '.' + ',' - text[last]
	}
	return text[last]
}

// Marks are the decimal marks of a table's columns of numbers, where it shows them.
type Marks map[int]byte

// FindMarks takes each column's mark from its own numbers, or else from the other
// columns. A column that has both marks has none.
func FindMarks(rows []Row, columns ...int) Marks {
	const point, comma = 1, 2
	seen, all := map[int]int{}, 0
	for i := range rows {
		for _, column := range columns {
			bit := map[byte]int{'.': point, ',': comma}[markOf(typography.Replace(rows[i].Cell(column)))]
			seen[column], all = seen[column]|bit, all|bit
		}
	}
	marks := Marks{}
	for _, column := range columns {
		marks[column] = [...]byte{point: '.', comma: ',', point | comma: 0}[cmp.Or(seen[column], all)]
	}
	return marks
}

// Number reads a cell with a decimal point or comma, and any thousands separators.
// It refuses one such as 1,010 if nothing in the table says which it has.
func (r *Row) Number(i int, marks Marks) (float64, error) {
	text := typography.Replace(r.Cell(i))
	mark := cmp.Or(markOf(text), marks[i])
	if mark == 0 && strings.Contains(text, ",") {
		if mark = ','; r.delimiter != ';' && marks != nil {
			return 0, fmt.Errorf("%q could be %s or %s; save the sheet without thousands separators, and with decimal points",
				r.Cell(i), strings.ReplaceAll(text, ",", ""), strings.ReplaceAll(text, ",", "."))
		}
	}
	if mark = cmp.Or(mark, '.'); grouped()[mark].MatchString(text) {
		text = strings.ReplaceAll(strings.ReplaceAll(text, " ", ""), string('.'+','-mark), "")
	}
	x, err := strconv.ParseFloat(strings.ReplaceAll(text, ",", "."), 64)
	if err != nil || !(math.Abs(x) < 1e30) {
		return 0, fmt.Errorf("%q is not a number; write digits with at most one decimal mark", r.Cell(i))
	}
	return x, nil
}

// SplitNumber returns two neighbouring cells that read as one number with a comma
// after its thousands, or "".
func (r *Row) SplitNumber() string {
	for i := 1; i < len(r.Cells) && r.delimiter == ','; i++ {
		if joined := r.Cells[i-1] + "," + r.Cells[i]; grouped()['.'].MatchString(joined) {
			return joined
		}
	}
	return ""
}
