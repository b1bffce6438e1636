package studio

import (
	"strings"
	"testing"
)

func TestEachPageGetsItsOwnHeader(t *testing.T) {
	for name, resets := range map[string]int{"index.html": 1, "drawings.html": 0} {
		html, err := page.ReadFile("page/" + name)
		if err != nil {
			t.Fatal(err)
		}
		got := string(withHeader(name, html))
		for part, want := range map[string]int{
			`<header class="header">`: 1, `id="undo"`: 1, `id="copy"`: 1, `id="reset"`: resets, "<!-- only": 0, headerMark: 0,
		} {
			if n := strings.Count(got, part); n != want {
				t.Errorf("%s has %s %d times, want %d", name, part, n, want)
			}
		}
	}
}
