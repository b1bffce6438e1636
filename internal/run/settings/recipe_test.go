package settings

import (
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"

	"github.com/taper/taper/retime"
)

// versioned makes a recipe of some members.
func versioned(members string) string { return `{"version": 1, ` + members + `}` }

// stackOf puts flags, each NAME=VALUE, over a recipe.
func stackOf(t *testing.T, recipe string, flags ...string) *Stack {
	t.Helper()
	parsed, err := ParseRecipe([]byte(recipe))
	if err != nil {
		t.Fatalf("%s: %v", recipe, err)
	}
	stack := &Stack{Recipe: parsed}
	for _, flag := range flags {
		name, value, _ := strings.Cut(flag, "=")
		if err := stack.Flags.Add(Find(name), value); err != nil {
			t.Fatalf("--%s: %v", flag, err)
		}
	}
	return stack
}

var allFields = cmp.Exporter(func(reflect.Type) bool { return true })

func TestValuesFillTheOptions(t *testing.T) {
	for members, want := range map[string]retime.Options{
		`"speed": 2, "reverse": true`:     {Speed: 2, Reverse: true},
		`"speed": "2", "note": "hurried"`: {Speed: 2},
		`"duration": 1.5, "fps": "25/2"`:  {Duration: "1.5", FPS: 12.5},
		`"profile": [0, 1, 0]`:            {Profile: []float64{0, 1, 0}},
		`"profile": "0,1,0"`:              {Profile: []float64{0, 1, 0}},
		`"clip": ["walk", 2]`:             {Clips: []string{"walk", "2"}},
		`"ramp": ["0=1,1s=2", "2s=1"]`:    {Ramp: []string{"0=1", "1s=2", "2s=1"}},
		`"pin": ["1s", "2s", "3s"], "spans": [{"ease": "quad-in"}, {}, {"accel": 0, "accel-gain": 2}, {"profile": [1, 0]}]`: {
			Pins:  []string{"1s", "2s", "3s"},
			Spans: []retime.Span{{Ease: "quad-in"}, {}, {Accel: new(0.0), AccelGain: 2}, {Profile: []float64{1, 0}}},
		},
		`"spans": [{"time": 3, "distance": 1}, {"time": 1, "distance": 0}]`: {
			Spans: []retime.Span{{Time: 3, Distance: 1}, {Time: 1}},
		},
	} {
		if diff := cmp.Diff(want, stackOf(t, versioned(members)).ForFile("a.glb").Retime, allFields); diff != "" {
			t.Errorf("%s (-want +got):\n%s", members, diff)
		}
	}
}

func TestErrorsNameFileLineAndCause(t *testing.T) {
	for _, c := range []struct {
		recipe string
		line   int
		want   string
	}{
		{versioned("\n\n" + `"sped": 2`), 3, `unknown key "sped"; did you mean "speed"`},
		{versioned(`"rules": [{},` + "\r\n" + `{"fiel": "a"}]`), 2, `unknown key "fiel"; did you mean "file"`},
		{versioned(`"spans": [` + "\n" + `{"eaze": "linear"}]`), 2, `unknown key "eaze"; did you mean "ease"`},
		{versioned(`"speed": 2,` + "\n" + `"speed": 3`), 2, "given twice"},
		{versioned("\n" + `"speed": -1`), 2, "want a number above 0"},
		{versioned("\n" + `"ease": "quad-inn"`), 2, `"quad-in"`},
		{versioned(`"spans": [` + "\n" + `{"accel": [0.1, 0.2]}]`), 2, "one acceleration"},
		{versioned(`"rules": [{"clip": "a",` + "\n" + `"source-fps": 24}]`), 2, "whole file"},
		{versioned(`"rules": [` + "\n" + `{"file": "[a"}]`), 2, "not a sound glob"},
		{`{"speed": 2}`, 1, `needs "version": 1`},
		// A newer version explains its unknown keys, so it is reported first.
		{fmt.Sprintf("{\"warp\": 9,\n\"version\": %d}", recipeVersion+1), 2, "use a newer Taper"},
	} {
		path := filepath.Join(t.TempDir(), "r.json")
		if err := os.WriteFile(path, []byte(c.recipe), 0o644); err != nil {
			t.Fatal(err)
		}
		_, err := OpenRecipe(path)
		place := fmt.Sprintf("%s:%d:", path, c.line)
		if err == nil || !strings.HasPrefix(err.Error(), place) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s\ngot %v\nwant %s ... %s", c.recipe, err, place, c.want)
		}
	}
}

func TestEncodings(t *testing.T) {
	text := versioned(`"clip": "café€"`)
	wide := func(order binary.AppendByteOrder) string {
		var data []byte
		for _, unit := range utf16.Encode([]rune("\uFEFF" + text)) {
			data = order.AppendUint16(data, unit)
		}
		return string(data)
	}
	for name, recipe := range map[string]string{
		"UTF-8":             text,
		"UTF-8 with a mark": "\uFEFF" + text,
		"UTF-16LE":          wide(binary.LittleEndian),
		"UTF-16BE":          wide(binary.BigEndian),
		"Windows-1252":      strings.Replace(text, "é€", "\xe9\x80", 1),
	} {
		if got := stackOf(t, recipe).ForFile("a.glb").Retime.Clips; !slices.Equal(got, []string{"café€"}) {
			t.Errorf("%s: clips are %q", name, got)
		}
	}
}
