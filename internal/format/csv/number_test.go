package csv

import "testing"

func TestTheTableShowsWhatASeparatorMeans(t *testing.T) {
	const refused = -1
	for text, want := range map[string]float64{ // of the first cell
		`"1,010",0.5,0`: 1010, `"1,010","0,5",0`: 1.01, `"1,010",2,0`: refused, "1,010;2;0": 1.01, "1.010;0,5;0": 1010, "1.010,2,0": 1.01,
		`"-1,234.5",2,0`: -1234.5, "1.234,5;2;0": 1234.5, `"1,234,567",2,0`: 1234567, `"1,23,456.5",2,0`: 123456.5, "1\u202f234,5;2;0": 1234.5,
		"1’234.5,2,0": 1234.5, `"0,125",0.5,0`: 0.125, "1.010;0,5;0\n0.25;1;0": 1.01, `"1,2,3",2,0`: refused, "1 2,2,0": refused,
	} {
		rows, err := Read([]byte(text))
		if err != nil {
			t.Fatal(err)
		}
		if got, err := rows[0].Number(0, FindMarks(rows, 0, 1)); (err != nil) != (want == refused) || err == nil && got != want {
			t.Errorf("%s: got %v (%v), want %v", text, got, err, want)
		}
	}
}
