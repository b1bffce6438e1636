package main

import (
	"cmp"
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/run/pipeline"
	"github.com/taper/taper/internal/run/settings"
)

func infoCommand() *command {
	var stack settings.Stack
	var asJSON bool
	return &command{
		name: "info", arguments: "FILE [flags]", summary: "list a file's clips, durations, rates, channels, keys and nodes",
		about: "Lists what a file holds: the names to give --clip, --along node:NAME and --path. FILE may be - for standard input.",
		flags: append(settingFlags(&stack.Flags, "source-fps", "path"),
			switchFlag("json", "Flags", "print JSON, with times in seconds", &asJSON),
			allowDirFlag("Access", &stack.Base.Read.AllowDirs)),
		examples: []example{{"see what is in a file", "taper info walk.glb"}},
		run: func(c *console, args []string) error {
			if len(args) != 1 {
				return wrongCallf("info takes one file; see taper help info")
			}
			summary, err := pipeline.Summarise(args[0], c.stdin, stack.ForFile(args[0]))
			if err != nil {
				return err
			}
			if c.warn(pipeline.Name(args[0]), summary.Warnings); asJSON {
				return c.json(summary)
			}
			return printSummary(c, pipeline.Name(args[0]), summary)
		},
	}
}

func printSummary(c *console, name string, s *pipeline.Summary) error {
	c.result("%s: %s, %s, %s", name, s.Format, counted(len(s.Clips), "clip"), counted(len(s.Nodes), "node"))
	var b strings.Builder
	if len(s.Clips) > 0 {
		b.WriteString("\nclip\tname\tduration\tfps\tchannels\tkeys")
		if s.Clips[0].Start != nil {
			b.WriteString("\tstart")
		}
		b.WriteByte('\n')
	}
	for i, clip := range s.Clips {
		rate := "-"
		if clip.FPS > 0 {
			rate = timebase.FormatRate(clip.FPS)
		}
		fmt.Fprintf(&b, "%d\t%s\t%s\t%s\t%d\t%d", i, shown(clip.Name), seconds(clip.Duration), rate, clip.Channels, clip.Keys)
		if clip.Start != nil {
			b.WriteString("\t" + seconds(*clip.Start))
		}
		b.WriteByte('\n')
	}
	if len(s.Paths) > 0 {
		b.WriteString("\nnode\tpath\tlength\n")
		for i, path := range s.Paths {
			fmt.Fprintf(&b, "%d\t%s\t%.6g\n", i, shown(path.Name), path.Length)
		}
		return c.table(b.String())
	}
	if len(s.Nodes) > 0 {
		b.WriteString("\nnode\tname\n")
	}
	children := map[int][]int{}
	for i, node := range s.Nodes {
		children[node.Parent] = append(children[node.Parent], i)
	}
	var list func(parent, depth int)
	list = func(parent, depth int) {
		for _, i := range children[parent] {
			fmt.Fprintf(&b, "%d\t%s%s\n", i, strings.Repeat("  ", min(depth, 30)), shown(s.Nodes[i].Name))
			list(i, depth+1)
		}
	}
	list(-1, 0)
	return c.table(b.String())
}

func shown(name string) string { return printable(cmp.Or(name, "(unnamed)")) }

// table prints lines of tab-separated cells in columns.
func (c *console) table(cells string) error {
	var aligned strings.Builder
	w := tabwriter.NewWriter(&aligned, 0, 0, 2, ' ', 0)
	_, err := w.Write([]byte(cells))
	err = cmp.Or(err, w.Flush())
	c.write(aligned.String())
	return err
}
