package studio

import (
	"os"
	"os/exec"
	"runtime"
	"strings"
	"testing"

	"github.com/taper/taper/internal/run/settings"
)

func TestCopiedCommandCarriesAwkwardNames(t *testing.T) {
	shell, err := exec.LookPath("sh")
	if err != nil || runtime.GOOS == "windows" {
		t.Skip("there is no POSIX shell")
	}
	walk, err := os.ReadFile(fixture("walk.glb"))
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	// Each clip's name, in JSON, is as long as the one that it replaces.
	for clip, want := range map[string]string{"--up": "--clip=--up", "-hop": "--clip=-hop", `\tab`: "--clip\x001"} {
		for _, name := range []string{"--a.glb", "-\x1b[31m'%s\\n!\"$x\r\n\u202e.glb"} {
			if err := os.WriteFile(name, []byte(strings.ReplaceAll(string(walk), `"wave"`, `"`+clip+`"`)), 0o644); err != nil {
				t.Fatal(err)
			}
			s, err := Open(Config{Input: name, Output: "-o" + name, Settings: &settings.Stack{}})
			if err != nil {
				t.Fatal(err)
			}
			line := ask[struct{ Command string }](t, s, "preview", `{"clip":1,"state":{"clips":[{},{"speed":2}]}}`).Command
			got, err := exec.Command(shell, "-c", `taper() { printf '%s\0' "$@"; }; `+line).Output()
			words := []string{"retime", "./" + name, want, "--speed", "2", "-o", "./-o" + name, ""}
			if err != nil || string(got) != strings.Join(words, "\x00") || strings.ContainsFunc(line, unseen) {
				t.Errorf("%q gives %q (%v)", line, got, err)
			}
		}
	}
}

func TestControlCharactersAreSpeltOut(t *testing.T) {
	if got := quote("a\x1b\xff", false); got != `"$(printf -- 'a\033\377')"` {
		t.Errorf("for a POSIX shell: %s", got)
	}
	if got := quote("a\x1b$", true); got != `"a$([char]27)$([char]36)"` {
		t.Errorf("for PowerShell: %s", got)
	}
}
