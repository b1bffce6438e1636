package lookup

import (
	"strings"
	"testing"
)

func TestHint(t *testing.T) {
	for _, tc := range []struct{ wrong, names, want string }{
		{"wlak", "run walk wave", `did you mean "walk"?`},
		{"WALK", "talk walk", `did you mean "walk"?`},
		{"wale", "walk wave walk", `did you mean "walk" or "wave"?`},
		{"hips", "mixamorig:Hips mixamorig:Spine", `did you mean "mixamorig:Hips"?`},
		{"jump", "idle walk wave", `the choices are "idle", "walk" and "wave"`},
		{"jump", "0 1 2 3 4 5 6 7 8 9", `the choices are "0", "1", "2", "3", "4", "5", "6", "7" and 2 more`},
		{"jump", "", "there are none"},
	} {
		if got := Hint(tc.wrong, strings.Fields(tc.names)); got != tc.want {
			t.Errorf("Hint(%q, %q) = %s, want %s", tc.wrong, tc.names, got, tc.want)
		}
	}
}
