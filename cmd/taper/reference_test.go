package main

import (
	goflag "flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

var update = goflag.Bool("update", false, "write docs/commands.md from the flags")

const referenceHead = `# Commands

This page is made from the same definitions as ` + "`taper help`" + `. Its examples run on the files in ` + "`testdata`" + `.

Taper exits with 0 on success, 1 when a file failed and 2 on a wrong call. Results go to standard output; warnings, errors
and progress go to standard error. ` + "`-`" + ` is standard input or output; when a file goes there, all else goes to standard error.
`

func reference() string {
	var b strings.Builder
	b.WriteString(referenceHead)
	prose := strings.NewReplacer("*", `\*`, "|", `\|`, "$", `\$`, "~", `\~`).Replace
	for _, cmd := range commands() {
		fmt.Fprintf(&b, "\n## %s\n\n`%s`\n", cmd.name, cmd.usage())
		for paragraph := range strings.SplitSeq(cmd.about, "\n\n") {
			fmt.Fprintf(&b, "\n%s\n", wrap(prose(paragraph), 0))
		}
		if len(cmd.flags) > 0 {
			b.WriteString("\n| Step | Flag | Meaning |\n|---|---|---|\n")
		}
		for _, group := range groupOrder {
			label := group + groupNotes[group]
			for _, f := range cmd.flagsIn(group) {
				fmt.Fprintf(&b, "| %s | `%s` | %s |\n", label, f.usage(), prose(f.help))
				label = ""
			}
		}
		if cmd.name == "studio" {
			b.WriteString("\n```sh skip\n") // it runs until it is stopped
		} else if len(cmd.examples) > 0 {
			b.WriteString("\n```sh\n")
		}
		for i, e := range cmd.examples {
			if fmt.Fprintf(&b, "# %s\n%s\n", e.purpose, e.line); i == len(cmd.examples)-1 {
				b.WriteString("```\n")
			}
		}
	}
	return b.String()
}

func TestTheReferenceHasEveryFlag(t *testing.T) {
	path, want := filepath.Join("..", "..", "docs", "commands.md"), reference()
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if got, err := os.ReadFile(path); err != nil || strings.ReplaceAll(string(got), "\r", "") != want {
		t.Error("docs/commands.md is out of date; run go test ./cmd/taper -update")
	}
	for _, cmd := range commands() {
		for _, f := range cmd.flags {
			if !strings.Contains(cmd.help(), f.usage()) {
				t.Errorf("taper help %s leaves out --%s, whose group is %q", cmd.name, f.name, f.group)
			}
		}
	}
}
