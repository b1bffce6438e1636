package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// askShell has each shell complete the line in $LINE, with the script in $SCRIPT.
// Zsh completes only in its line editor, so it is run on a terminal of its own.
var askShell = map[string]string{
	"bash": `source "$SCRIPT"; read -ra COMP_WORDS <<<"$LINE"; COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _taper; echo "${COMPREPLY[@]}"`,
	"fish": `source $SCRIPT; complete -C $LINE`,
	"zsh": `zmodload zsh/zpty; zpty z zsh -f
		zpty -w z 'autoload compinit; compinit -uD; source $SCRIPT; taper() { echo "<$*>" }; PS1=; echo RE""ADY'; zpty -r z out '*READY*'
		zpty -w z "$LINE"$'\t'; zpty -r z out '*<*>*'; echo "${out##*<}"`,
}

func TestShellsComplete(t *testing.T) {
	for shell, ask := range askShell {
		t.Run(shell, func(t *testing.T) {
			t.Parallel()
			if _, err := exec.LookPath(shell); err != nil && os.Getenv("TAPER_REQUIRE_ALL") != "1" {
				t.Skip(shell + " is not installed")
			}
			var script strings.Builder
			completers[shell](&script, commands())
			dir := t.TempDir()
			if err := os.WriteFile(filepath.Join(dir, "script"), []byte(script.String()), 0o644); err != nil {
				t.Fatal(err)
			}
			for line, want := range map[string]string{
				"taper inb": "inbetween", "taper help ana": "analyze", "taper retime a.glb --keep": "--keep-rest-frame",
				"taper retime --ease smo": "smoothstep", "taper inbetween --format gi": "gif", "taper completion fi": "fish",
			} {
				cmd := exec.CommandContext(t.Context(), shell, "-c", ask)
				cmd.Dir, cmd.Env = dir, append(os.Environ(), "HOME="+dir, "SCRIPT="+filepath.Join(dir, "script"), "LINE="+line)
				if out, err := cmd.CombinedOutput(); err != nil || !strings.Contains(string(out), want) {
					t.Errorf("%q gives %q (%v), want %s", line, out, err, want)
				}
			}
		})
	}
}

func TestEveryWordOfferedIsAccepted(t *testing.T) {
	for _, cmd := range commands() {
		for _, f := range cmd.flags {
			for _, word := range f.choices {
				var messages strings.Builder
				args := []string{cmd.name, "absent.svg", "--" + f.name, strings.Replace(word, ":", ":Hips", 1)}
				switch cmd.name {
				case "analyze":
				case "fit":
					args = append(args, "-o", "out.json")
				default:
					args = append(args, "-o", "out.svg")
				}
				if word == "png" {
					args = append(args, "--onion")
				}
				if run(newConsole(nil, &messages, &messages), args) != exitFailed {
					t.Errorf("taper %s is a wrong call: %s", strings.Join(args, " "), &messages)
				}
			}
		}
	}
}
