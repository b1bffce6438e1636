package csv

import (
	stdcsv "encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/taper/taper/internal/base/fault"
	"github.com/taper/taper/internal/format/textenc"
)

// A Row is a line of a table that is not empty.
type Row struct {
	Line  int
	Cells []string // without the space around them

	delimiter rune
}

// Read reads a table as spreadsheets save it: in any Unicode encoding or
// Windows-1252, with commas, semicolons, tabs or bars between the cells.
func Read(data []byte) (rows []Row, err error) {
	data, _ = textenc.Narrow(data)
	if strings.HasPrefix(string(data[:min(len(data), 4)]), "PK\x03\x04") {
		return nil, errors.New("this is a workbook or a ZIP archive; save the sheet as CSV")
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n", "\x1a", "").Replace(textenc.Legible(string(data)))
	reader := stdcsv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.Comment = delimiter(text), -1, true, '#'
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return rows, nil
		} else if err != nil {
			return nil, err
		}
		for i := range cells {
			cells[i] = strings.Trim(strings.TrimSpace(cells[i]), `"`)
		}
		if slices.ContainsFunc(cells, func(cell string) bool { return cell != "" }) {
			line, _ := reader.FieldPos(0)
			rows = append(rows, Row{line, cells, reader.Comma})
		}
	}
}

// delimiter returns the first candidate that most lines have three of. The comma
// comes last, since it may be the decimal mark.
func delimiter(text string) rune {
	lines := strings.FieldsFunc(text[:min(len(text), 16<<10)], func(r rune) bool { return r == '\n' })
	for _, candidate := range "\t;|" {
		count := 0
		for _, line := range lines {
			if strings.Count(line, string(candidate)) >= 2 {
				count++
			}
		}
		if 2*count > len(lines) {
			return candidate
		}
	}
	return ','
}

// Cell returns a cell, or "" if the row has none there.
func (r *Row) Cell(i int) string {
	if i < 0 || i >= len(r.Cells) {
		return ""
	}
	return r.Cells[i]
}

// Wrap marks an error with the row's line.
func (r *Row) Wrap(err error) error { return fault.OnLine(r.Line, err) }
