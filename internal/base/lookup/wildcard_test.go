package lookup

import "testing"

func TestMatch(t *testing.T) {
	for _, tc := range []struct {
		pattern, name string
		want          bool
	}{
		{"walk*", "walk_fast", true},
		{"walk", "walk_fast", false},
		{"take[1-3]?", "take2é", true},
		{"take[1-3]", "take4", false},
		{"*walk", "hero/moves/walk", true},
		{`hero\*`, `hero\walk`, true},
		{"hero/walk", `hero\walk`, false},
		{"take[", "take[", false},
	} {
		if got := Match(tc.pattern, tc.name); got != tc.want {
			t.Errorf("Match(%q, %q) = %v", tc.pattern, tc.name, got)
		}
	}
}
