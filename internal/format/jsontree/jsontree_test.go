package jsontree

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"
)

// awkward changes in every member when it passes through maps and float64.
const awkward = `{"z":9007199254740993,"a":[1.0,-0,1E+2,1e999,0.10],"\u00e9":"\/\ud83d\ude00<","z":{"b":null,"a":[[],{}]}}`

func parse(t *testing.T, text string) *Value {
	t.Helper()
	v, err := Parse([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func TestRoundTripKeepsOrderAndSpelling(t *testing.T) {
	v := parse(t, awkward)
	if got := string(v.Compact()); got != awkward {
		t.Errorf("Compact gives %s", got)
	}
	var squeezed bytes.Buffer
	if err := json.Compact(&squeezed, v.Indented()); err != nil || squeezed.String() != awkward {
		t.Errorf("Indented gives %s (%v)", v.Indented(), err)
	}
}

func TestReading(t *testing.T) {
	v := parse(t, awkward)
	if got := v.Get("é").Text(); got != "/😀<" {
		t.Errorf("escapes read as %q", got)
	}
	if v.Get("z", "b").Kind() != Null {
		t.Error("the last of a repeated name does not count")
	}
	if v.Get("none", "deeper").At(3).Kind() != Absent {
		t.Error("a missing path is not Absent")
	}
	if x, ok := v.Get("a").At(3).Float(); ok {
		t.Errorf("1e999 reads as %v", x)
	}
	for text, want := range map[string]int{"3": 3, "3.0": 3, "1e2": 100, "null": 7, "-1": Invalid, "1.5": Invalid, "2147483648": Invalid, `"3"`: Invalid} {
		if got := parse(t, `{"n":`+text+`}`).Int("n", 7); got != want {
			t.Errorf("Int of %s = %d, want %d", text, got, want)
		}
	}
}

func TestEditingACloneChangesOnlyWhatWasEdited(t *testing.T) {
	const source = `{"keep":1.50,"o":{"n":1,"id":9007199254740993},"gone":true,"list":[0]}`
	original := parse(t, source)
	edited := original.Clone()
	edited.Get("o").Set("n", 2).Set("name", "a\"\n")
	edited.Delete("gone")
	if i := edited.Append("list", 0.5); i != 1 {
		t.Errorf("Append gives index %d, want 1", i)
	}
	if got, want := string(edited.Compact()), `{"keep":1.50,"o":{"n":2,"id":9007199254740993,"name":"a\"\n"},"list":[0,0.5]}`; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if got := string(original.Compact()); got != source {
		t.Errorf("the original became %s", got)
	}
}

func TestParseRefusesDamage(t *testing.T) {
	texts := []string{`{"a":1,}`, `{a:1}`, `[01]`, `{} {}`, strings.Repeat("[", 1002) + strings.Repeat("]", 1002)}
	for n := range len(awkward) {
		texts = append(texts, awkward[:n])
	}
	for _, text := range texts {
		if _, err := Parse([]byte(text)); err == nil {
			t.Errorf("Parse accepts %.60q", text)
		}
	}
}
