package training

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/taper/taper/internal/analysis"
	"github.com/taper/taper/internal/format/csv"
	"github.com/taper/taper/internal/maths/space"
)

// The columns of tracked points, in the order that they have without a header.
const (
	trajectory = iota
	time
	x
	y
	z
	key
	columns
)

var headings = [columns][]string{
	trajectory: {"trajectory", "track", "path", "id", "name"}, time: {"time", "t", "seconds", "frame"},
	x: {"x"}, y: {"y"}, z: {"z"}, key: {"key", "keyframe", "mark", "is"},
}

// FilmRate is the rate of times that count frames.
const FilmRate = 24

type point struct {
	time float64
	at   space.Vec
	key  bool
	row  *csv.Row
}

// ReadTracks returns the spans of tracked points in CSV. If any point has a key
// mark, the marks give the key frames; otherwise they are found.
func ReadTracks(data []byte, minSpan float64) (examples []Example, err error) {
	rows, err := csv.Read(data)
	if err != nil {
		return nil, err
	}
	layout, rows, err := findLayout(rows)
	if err != nil {
		return nil, err
	}
	var names []string
	tracks, marked, whole := map[string][]point{}, false, true
	decimals := csv.FindMarks(rows, layout[time], layout[x], layout[y], layout[z])
	for i := range rows {
		p, err := layout.point(&rows[i], decimals)
		if err != nil {
			return nil, rows[i].Wrap(err)
		}
		// A spreadsheet's merged cell names only the first of its rows.
		name := rows[i].Cell(layout[trajectory])
		if name == "" && len(names) > 0 {
			name = names[len(names)-1]
		} else if tracks[name] == nil {
			names = append(names, name)
		}
		tracks[name], marked, whole = append(tracks[name], p), marked || p.key, whole && p.time == float64(int64(p.time))
	}
	for _, name := range names {
		if points := tracks[name]; len(points) == 1 {
			return nil, points[0].row.Wrap(fmt.Errorf("the trajectory %q has only this point; mend its name, or delete the line", name))
		}
		m, keys, err := motionOf(tracks[name], whole)
		if err != nil {
			return nil, err
		}
		if marked {
			examples = append(examples, Examples(m, m.SpansAt(keys))...)
		} else {
			examples = append(examples, Examples(m, m.Spans(minSpan))...)
		}
	}
	return examples, nil
}

// A layout gives the cell of each column, or -1.
type layout [columns]int

// findLayout reads the header, below any title, and returns the rows after it.
func findLayout(rows []csv.Row) (layout, []csv.Row, error) {
	for i := range rows[:min(len(rows), 20)] {
		var l layout
		for column, names := range headings {
			l[column] = -1
			for _, name := range names {
				if cell := slices.IndexFunc(rows[i].Cells, func(cell string) bool { return firstWord(cell) == name }); l[column] < 0 {
					l[column] = cell
				}
			}
		}
		if l[time] >= 0 && l[x] >= 0 && l[y] >= 0 {
			body := slices.DeleteFunc(rows[i+1:], func(r csv.Row) bool { return slices.Equal(r.Cells, rows[i].Cells) })
			return l, body, checkWidths(body, len(rows[i].Cells))
		}
		l = layout{trajectory, time, x, y, -1, -1}
		if _, err := l.point(&rows[i], nil); err == nil && rows[i].Cell(columns) == "" {
			return l.withOptions(rows[i:]), rows[i:], nil
		}
	}
	return layout{}, nil, errors.New("no tracked points are found; want the columns trajectory, time, x, y, and optionally z and key")
}

// checkWidths refuses a row that a thousands comma without quotes has made wider
// than the header and the row before.
func checkWidths(rows []csv.Row, header int) error {
	for i := 1; i < len(rows); i++ {
		if width := len(rows[i].Cells); width > header && width != len(rows[i-1].Cells) && rows[i].SplitNumber() != "" && !hasNote(&rows[i]) {
			return rows[i].Wrap(fmt.Errorf("there are more cells than headings; if %s is one number, write it without the comma", rows[i].SplitNumber()))
		}
	}
	return nil
}

// hasNote reports whether a row ends in a remark, rather than a number or a mark.
func hasNote(row *csv.Row) bool {
	last := len(row.Cells) - 1
	_, isMark := marks[strings.ToLower(row.Cells[last])]
	_, err := row.Number(last, nil)
	return !isMark && err != nil
}

func firstWord(heading string) string {
	words := strings.FieldsFunc(strings.ToLower(heading), func(r rune) bool { return r < 'a' || r > 'z' })
	return append(words, "")[0]
}

// withOptions adds z and key to a layout without a header. A fifth and last column
// is the key marks if it could be.
func (l layout) withOptions(rows []csv.Row) layout {
	if slices.ContainsFunc(rows, func(r csv.Row) bool {
		_, isMark := marks[strings.ToLower(r.Cell(z))]
		return !isMark || r.Cell(key) != ""
	}) {
		l[z], l[key] = z, key
	} else {
		l[key] = z
	}
	return l
}

var marks = map[string]bool{
	"": false, "0": false, "0.0": false, "0,0": false, "false": false, "no": false, "n": false, "-": false,
	"1": true, "1.0": true, "1,0": true, "true": true, "yes": true, "y": true, "x": true, "k": true, "key": true, "*": true,
}

func (l layout) point(row *csv.Row, decimals csv.Marks) (p point, err error) {
	for column, into := range []*float64{time: &p.time, x: &p.at[0], y: &p.at[1], z: &p.at[2]} {
		if into == nil || column == z && row.Cell(l[z]) == "" {
			continue
		}
		if *into, err = row.Number(l[column], decimals); err != nil {
			return p, fmt.Errorf("%s: %w", headings[column][0], err)
		}
	}
	var known bool
	if p.key, known = marks[strings.ToLower(row.Cell(l[key]))]; !known {
		return p, fmt.Errorf("key: %q is no mark; write 1 on a key frame, and 0 or nothing elsewhere", row.Cell(l[key]))
	}
	p.row = row
	return p, nil
}

func motionOf(points []point, frames bool) (m *analysis.Motion, keys []int, err error) {
	slices.SortStableFunc(points, func(a, b point) int { return cmp.Compare(a.time, b.time) })
	m = &analysis.Motion{Node: -1}
	covered := 0.0
	for k, p := range points {
		if k > 0 && p.time-points[k-1].time < 1e-9 {
			if p.at == points[k-1].at {
				continue
			}
			return nil, nil, p.row.Wrap(fmt.Errorf("the trajectory is in two places at time %v; the other is on line %d", p.time, points[k-1].row.Line))
		}
		if covered += p.at.Sub(points[max(k-1, 0)].at).Len(); frames {
			p.time /= FilmRate
		}
		if p.key {
			keys = append(keys, len(m.Times))
		}
		m.Times, m.Covered = append(m.Times, p.time), append(m.Covered, covered)
	}
	return m, keys, nil
}
