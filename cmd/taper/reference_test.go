package main

import (
	goflag "flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var update = goflag.Bool("update", false, "write docs/commands.md from the flags")

const referenceHead = `# Commands

This page is made from the same definitions as ` + "`taper help`" + `. Its examples run on the files in ` + "`testdata`" + `.
A flag's name leads to the page that explains it, where there is more to say.

Taper exits with 0 on success, 1 when a file failed and 2 on a wrong call. Results go to standard output; warnings, errors
and progress go to standard error. ` + "`-`" + ` is standard input or output; when a file goes there, all else goes to standard error.
`

// homes has the flags that each place in the manual explains. "studio:port" is a flag of one command.
var homes = map[string]string{
	"timing.md#times":                          "source-fps keep-rest-frame",
	"timing.md#steps":                          "together trim start-at-zero reverse interp speed duration hold profile accel ease ramp along pin fps on",
	"timing.md#what-is-promised":               "tolerance",
	"timing.md#the-time-map":                   "time-map",
	"methods.md#the-hand-animation-ease-model": "accel-gain",
	"arranging.md":                             "clip add split split-from merge join blend rename only",
	"cycles.md#the-flags":                      "cycle ground-speed loop repeat root-motion root",
	"reduction.md":                             "reduce max-error compress",
	"formats.md":                               "format allow-dir",
	"conversion.md":                            "unit-scale source-up stick-figure view",
	"svg.md":                                   "path orient",
	"batch.md":                                 "overwrite files-from jobs update shard retime:json",
	"recipes.md":                               "recipe",
	"analysis.md":                              "min-span plot analyze:recipe-out analyze:json model",
	"inbetweening.md":                          "rigid motion onion every spread width inbetween:clip inbetween:interp inbetween:fps inbetween:ease inbetween:accel inbetween:profile",
	"studio.md":                                "studio:recipe-out",
}

// needNoHome has the flags of which the help says all that there is.
var needNoHome = []string{"output", "quiet", "dry-run", "json", "port", "no-browser"}

func homeOf(command, flag string) string {
	for _, name := range []string{command + ":" + flag, flag} {
		for home, flags := range homes {
			if slices.Contains(strings.Fields(flags), name) {
				return home
			}
		}
	}
	return ""
}

func TestEveryFlagIsExplainedAtItsHome(t *testing.T) {
	for _, cmd := range commands() {
		for _, f := range cmd.flags {
			home := homeOf(cmd.name, f.name)
			if home == "" {
				if !slices.Contains(needNoHome, f.name) {
					t.Errorf("taper %s --%s has no home", cmd.name, f.name)
				}
				continue
			}
			page, _, _ := strings.Cut(home, "#")
			text, err := os.ReadFile(filepath.Join("..", "..", "docs", page))
			if err != nil || !regexp.MustCompile("--"+f.name+"[` ]").Match(text) {
				t.Errorf("%s says nothing of --%s (%v)", page, f.name, err)
			}
		}
	}
}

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
				usage := "`" + strings.ReplaceAll(f.usage(), "|", `\|`) + "`"
				if home := homeOf(cmd.name, f.name); home != "" {
					usage = "[" + usage + "](" + home + ")"
				}
				fmt.Fprintf(&b, "| %s | %s | %s |\n", label, usage, prose(f.help))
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
