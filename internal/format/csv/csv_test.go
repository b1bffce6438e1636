package csv

import (
	"bytes"
	"encoding/csv"
	"math"
	"slices"
	"testing"
)

func TestTextReadsBackAsOneFieldAndNoFormula(t *testing.T) {
	for text, want := range map[string]string{
		"": "", "walk": "walk", "a-b": "a-b", "a,b": "a,b", `say "hi"`: `say "hi"`, "two\nlines": "two\nlines",
		"=1+1": "'=1+1", "+1": "'+1", "-1": "'-1", "@A1": "'@A1", " =1": "' =1", "\tx": "'\tx", "=SUM(1,2)": "'=SUM(1,2)",
	} {
		row := AppendText([]byte("first,"), text)
		if got, err := csv.NewReader(bytes.NewReader(row)).Read(); err != nil || !slices.Equal(got, []string{"first", want}) {
			t.Errorf("%q reads back as %q (%v), want %q", text, got, err, want)
		}
	}
}

func TestAppendTime(t *testing.T) {
	for want, seconds := range map[string]float64{"0": math.Copysign(0, -1), "0.3": 0.30000000000000004, "0.6666666667": 2.0 / 3, "0.00000001": 1e-8} {
		if got := string(AppendTime(nil, seconds)); got != want {
			t.Errorf("AppendTime(%v) = %s, want %s", seconds, got, want)
		}
	}
}
