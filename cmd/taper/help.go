package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/taper/taper/internal/format"
)

const (
	helpWidth  = 100
	helpColumn = 26
)

// groupOrder is the order of the steps, in which help lists the flags.
var groupOrder = []string{"Flags", "Read", "Arrange", "Cut", "Curve", "Length", "Hold", "Shape", "Measure", "Pins", "Close", "Sample", "Write", "Batch", "Reuse", "Access"}

var groupNotes = map[string]string{"Length": " (one of)", "Shape": " (one of)"}

func overview(commands []*command) string {
	var b strings.Builder
	b.WriteString("Taper changes the timing of finished animation (" + format.Titles((*format.Format).Readable) + ") and nothing else.\n\nCommands:\n")
	for _, cmd := range commands {
		fmt.Fprintf(&b, "  %-12s%s\n", cmd.name, cmd.summary)
	}
	b.WriteString("\nStart with:\n  taper info walk.glb\n  taper retime walk.glb --ease ease-in-out -o eased.glb\n\n")
	b.WriteString("taper help COMMAND gives a command's flags, with examples.\n")
	return b.String()
}

func (f flag) usage() string {
	usage := strings.TrimSpace("--" + f.name + " " + f.value)
	if f.short != "" {
		return "-" + f.short + ", " + usage
	}
	return usage
}

// flagsIn returns the flags of one group.
func (cmd *command) flagsIn(group string) []flag {
	return slices.DeleteFunc(slices.Clone(cmd.flags), func(f flag) bool { return f.group != group })
}

func (cmd *command) usage() string {
	return strings.TrimSpace("taper " + cmd.name + " " + cmd.arguments)
}

func (cmd *command) help() string {
	var b strings.Builder
	fmt.Fprintf(&b, "Usage: %s\n", cmd.usage())
	for paragraph := range strings.SplitSeq(cmd.about, "\n\n") {
		fmt.Fprintf(&b, "\n%s\n", wrap(paragraph, 0))
	}
	for _, group := range groupOrder {
		for i, f := range cmd.flagsIn(group) {
			if i == 0 {
				fmt.Fprintf(&b, "\n%s%s:\n", group, groupNotes[group])
			}
			fmt.Fprintf(&b, "  %-*s %s\n", helpColumn-3, f.usage(), wrap(f.help, helpColumn))
		}
	}
	for i, e := range cmd.examples {
		if i == 0 {
			b.WriteString("\nExamples:\n")
		}
		fmt.Fprintf(&b, "  # %s\n  %s\n", e.purpose, e.line)
	}
	return b.String()
}

// wrap breaks text that starts at a column into lines that all start there.
func wrap(text string, column int) string {
	var b strings.Builder
	at := column
	for i, word := range strings.Fields(text) {
		if i > 0 && at+1+len(word) > helpWidth {
			b.WriteString("\n" + strings.Repeat(" ", column))
			at = column
		} else if i > 0 {
			b.WriteByte(' ')
			at++
		}
		b.WriteString(word)
		at += len(word)
	}
	return b.String()
}
