package arrange

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/fault"
	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format/csv"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/retime"
)

// A part is a stretch of a clip that becomes a clip.
type part struct {
	name, stretch string
	// from says where it was asked for.
	from string
	// row says that it is a row of a table.
	row bool
}

// reword returns what retiming says of a trim, in the terms in which the part was given.
func (p part) reword(err error) string {
	text := strings.TrimPrefix(err.Error(), "--trim ")
	if !p.row {
		return text
	}
	text = strings.TrimPrefix(text, p.stretch+": it")
	text, _, bare := strings.Cut("the row"+strings.TrimPrefix(text, p.stretch), "for frames write")
	if bare {
		text += "for frames head the columns name, start frame, end frame"
	}
	return strings.Replace(text, "the row: ", "", 1)
}

func (p part) check() error {
	err := retime.Options{Trim: p.stretch}.Validate()
	switch {
	case p.name == "" || p.stretch == "":
		return fmt.Errorf("%s: want a name and a range, as in walk=0f:30f", p.from)
	case err != nil:
		return fmt.Errorf("%s: %w", p.from, errors.Unwrap(err))
	}
	return nil
}

func parseParts(texts []string) (parts []part, err error) {
	for _, text := range texts {
		cut := max(strings.LastIndexByte(text, '='), 0)
		p := part{strings.TrimSpace(text[:cut]), strings.TrimPrefix(text[cut:], "="), "--split " + text, false}
		parts, err = append(parts, p), cmp.Or(err, p.check())
	}
	return parts, err
}

// readParts reads a table of parts. A row of headings is optional, and may have the
// columns in any order. One with "frame" in it says that bare numbers count frames.
func readParts(path string) (parts []part, err error) {
	data, err := files.Read(path)
	var rows []csv.Row
	if err == nil {
		rows, err = csv.Read(data)
	}
	if err != nil {
		return nil, fault.In("--split-from "+path, err)
	}
	columns, units := [3]int{0, 1, 2}, [3]string{}
	if at := slices.IndexFunc(rows, func(r csv.Row) bool { return findColumns(r.Cells, &columns, &units) }); at >= 0 {
		rows = rows[at+1:]
	}
	marks := csv.FindMarks(rows, columns[1], columns[2])
	for _, row := range rows {
		moment := func(i int) string {
			text := row.Cell(columns[i])
			if x, err := row.Number(columns[i], marks); err == nil {
				return strconv.FormatFloat(x, 'f', -1, 64) + units[i]
			}
			return strings.ReplaceAll(text, ",", ".")
		}
		p := part{row.Cell(columns[0]), moment(1) + ":" + moment(2), fmt.Sprintf("%s:%d", path, row.Line), true}
		if len(row.Cells) <= max(columns[1], columns[2]) {
			return nil, fmt.Errorf("%s: want a name, a start and an end", p.from)
		} else if p.name == "" {
			return nil, fmt.Errorf("%s: the name, in column %d, is empty", p.from, columns[0]+1)
		}
		for i, what := range []string{"start", "end"} {
			if _, err := timebase.ParseMoment(cmp.Or(moment(i+1), "0")); err != nil {
				return nil, fmt.Errorf("%s: the %s, in column %d: %w", p.from, what, columns[i+1]+1, err)
			}
		}
		if err := p.check(); err != nil {
			return nil, err
		}
		parts = append(parts, p)
	}
	if parts == nil {
		return nil, fmt.Errorf("--split-from %s: it has no rows of name, start and end", path)
	}
	return parts, nil
}

// findColumns reports whether some cells are headings, and then says where the columns are.
func findColumns(cells []string, columns *[3]int, units *[3]string) bool {
	var found [3]int
	for i, words := range [3][]string{{"name", "clip", "take", "animation"}, {"start", "begin", "first", "from", "in"}, {"end", "stop", "last", "to", "out"}} {
		found[i] = slices.IndexFunc(cells, func(cell string) bool {
			return slices.ContainsFunc(strings.FieldsFunc(strings.ToLower(cell), func(r rune) bool { return !unicode.IsLetter(r) }), func(word string) bool {
				return slices.Contains(words, strings.TrimSuffix(word, "frame"))
			})
		})
	}
	if found[1] < 0 || found[2] < 0 || found[1] == found[2] {
		return false
	}
	found[0] = max(found[0], 0)
	for i, column := range found {
		if strings.Contains(strings.ToLower(cells[column]), "frame") {
			units[i] = "f"
		}
	}
	*columns = found
	return true
}

func (a *arrangement) split() error {
	if !a.splits() {
		return nil
	}
	parts, _ := parseParts(a.Split) // Validate has checked them
	if a.SplitFrom != "" {
		more, err := readParts(a.SplitFrom)
		if err != nil {
			return err
		}
		parts, a.files = append(parts, more...), append(a.files, a.SplitFrom)
	}
	if len(a.chosen) != 1 {
		return fmt.Errorf("--split cuts one clip, not %d; choose it with --clip", len(a.chosen))
	}
	whole, made := a.Document.Clips[a.chosen[0]], make([]anim.Clip, len(parts))
	for i, p := range parts {
		var warnings warning.List
		var err error
		made[i], warnings, err = a.retimed(whole, retime.Options{Trim: p.stretch, KeepRestFrame: a.KeepRestFrame && whole.Framed})
		if n := slices.IndexFunc(warnings, func(w warning.Warning) bool { return w.Kind == warning.Request }); n >= 0 {
			err = errors.New(warnings[n].Text) // a part may not end past the clip
		}
		if err != nil {
			return fmt.Errorf("%s: %s: %s", p.from, a.ClipLabel(a.chosen[0]), p.reword(err))
		}
		if made[i].Name = p.name; i == 0 {
			made[i].Warnings, made[i].WarningKinds = whole.Warnings, whole.WarningKinds
		}
	}
	a.replace(made...)
	return nil
}
