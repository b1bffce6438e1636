package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/taper/taper/internal/analysis"
	"github.com/taper/taper/internal/analysis/plots"
	"github.com/taper/taper/internal/base/fault"
	"github.com/taper/taper/internal/format/number"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/run/analyze"
	"github.com/taper/taper/internal/run/pipeline"
)

// spanFlags are the flags of the commands that find spans in clips.
func spanFlags(s *analyze.Request) []flag {
	flags := reworded(settingFlags(&s.Stack.Flags, "source-fps", "clip", "path", "keep-rest-frame", "trim"), map[string]string{
		"clip":            "use only this clip: a name, a glob or an index from 0; repeatable",
		"keep-rest-frame": "BVH: frame 0 is a reference pose; leave it out",
		"trim":            "use only this part; either side may be left out",
	})
	return append(flags,
		flag{name: "along", value: "WHAT", group: "Measure", choices: []string{"pose", "surface", "node:"}, help: "what to measure: pose (default), surface or node:NAME", set: func(text string) error {
			if s.Along = text; analysis.CheckAlong(text) != nil {
				return errors.New("want pose, surface or node:NAME")
			}
			return nil
		}},
		flag{name: "min-span", value: "TIME", group: "Measure", help: "the shortest span to look for (default: a sixth of a second, or less in quick motion)", set: s.SetMinSpan},
		allowDirFlag("Access", &s.Stack.Base.Read.AllowDirs))
}

// gaitFlags say how to measure the seam and the ground speed.
func gaitFlags(s *analyze.Request) []flag {
	flags := reworded(settingFlags(&s.Stack.Flags, "root", "source-up"), map[string]string{
		"source-up": "the source's up axis, for finding the ground: y (default) or z",
	})
	for i := range flags {
		flags[i].group = "Measure"
	}
	return flags
}

type analyzeCall struct {
	request      analyze.Request
	plot, recipe string
	json         bool
}

func analyzeCommand() *command {
	var a analyzeCall
	return &command{
		name: "analyze", arguments: "FILE [flags]", summary: "measure speed over time, and find its key frames",
		about: `Measures each clip's speed from frame to frame, finds the key frames at which its acceleration changes abruptly,
and lists the spans between them. An acceleration is the slope of a span's speed: above 0.11 it accelerates, and below
-0.10 it decelerates. The seam is the farthest that a joint ends from where it began, the root's travel aside. The ground
speed is the root's or, on the spot, that of the planted feet.`,
		flags: append(append(spanFlags(&a.request), gaitFlags(&a.request)...),
			textFlag("plot", "FILE", "Write", "draw the speed, the spacing chart and the trajectory, as .svg or .png", &a.plot),
			dataFlag("recipe-out", "Write", "save the timing as a recipe, which taper retime --recipe puts on another clip", &a.recipe),
			switchFlag("json", "Write", "print JSON, with times in seconds", &a.json)),
		examples: []example{
			{"see how the ball is timed", "taper analyze bounce.gltf --along node:Ball --plot ball.png"},
			{"copy that timing to a drawn path", "taper analyze bounce.gltf --along node:Ball --recipe-out ball.json"},
			{"and then", "taper retime path.svg --recipe ball.json -o bouncy.svg"},
		},
		run: a.run,
	}
}

func (a *analyzeCall) run(c *console, args []string) (err error) {
	if len(args) != 1 {
		return wrongCallf("analyze takes one file; see taper help analyze")
	}
	format := ""
	if a.plot != "" {
		format, err = plots.FormatOf(a.plot)
	}
	reserved := pipeline.Reserved{"--plot": a.plot, "--recipe-out": a.recipe}
	clash := pipeline.Reserved{"--plot": a.plot}.Check([]string{a.recipe}, "the recipe")
	if err := cmp.Or(err, a.request.Stack.Validate(), reserved.Check(args, "the input"), clash, c.checkUnread(args, a.plot, a.recipe)); err != nil {
		return wrongCall{err}
	}
	if a.recipe == pipeline.Stream {
		c.results = c.stderr
	}
	name := pipeline.Name(args[0])
	found, err := a.request.File(args[0], c.stdin)
	if err != nil {
		return err
	}
	c.warn(name, found.Warnings.Texts())
	if err := reserved.Check(found.Read, "an input"); err != nil {
		return err
	}
	if a.plot != "" || a.recipe != "" {
		if err := a.save(c, name, found, format); err != nil {
			return err
		}
	}
	if a.json {
		return printAnalysis(c, found)
	}
	return printSpans(c, name, found.Clips)
}

// save writes the plot and the recipe, which are of one clip: the first that moves.
func (a *analyzeCall) save(c *console, name string, found *analyze.Findings, format string) error {
	clip, clips := found.Shown, found.Clips
	if clip == nil {
		return fault.In(name, errors.New("there is no animation to plot or to take timing from"))
	}
	if len(clips) > 1 {
		c.warn(name, []string{fmt.Sprintf("only %s of the %d is written; choose another with --clip", clip.Label, len(clips))})
	}
	var recipe, picture []byte
	var err error
	if a.recipe != "" && clip.Length() == 0 {
		err = fmt.Errorf("%s: nothing moves, so there is no timing to save", clip.Label)
	} else if a.recipe != "" {
		recipe, err = clip.Recipe(fmt.Sprintf("The timing of %s, over %s", clip.Label, seconds(clip.Duration())))
	}
	if a.plot != "" && err == nil {
		picture, err = plots.Analysis(clip.Title, clip.Motion, clip.Spans, format)
	}
	if err = fault.In(name, err); err == nil && recipe != nil {
		err = c.save(a.recipe, recipe)
	}
	if err == nil && picture != nil {
		err = c.save(a.plot, picture)
	}
	return err
}

func printSpans(c *console, name string, clips []analyze.Summary) error {
	if len(clips) == 0 {
		c.result("%s: no clips", name)
	}
	for i, clip := range clips {
		if i > 0 {
			c.write("\n")
		}
		covers, summed := "covers", ""
		if clip.Plural {
			covers = "cover"
		}
		if clip.Summed > 0 {
			summed = fmt.Sprintf(", summed over %d joints", clip.Summed)
		}
		c.result("%s: %s: %s at %s fps; %s %s %.4g %s in %s%s", name, clip.Label, seconds(clip.Duration),
			timebase.FormatRate(clip.FPS), clip.Subject, covers, clip.Length, clip.Unit, counted(len(clip.Spans), "span"), summed)
		ground := "no ground speed"
		if clip.GroundSpeed > 0 {
			ground = fmt.Sprintf("ground speed %.4g %s/s", clip.GroundSpeed, clip.GaitUnit)
		}
		c.result("seam %.4g %s; %s", clip.Seam, clip.GaitUnit, ground)
		var b strings.Builder
		for n, s := range clip.Spans {
			if n == 0 {
				b.WriteString("\nframes\tstart\tend\tdistance\tacceleration\tlabel\n")
			}
			label := s.Label()
			if s.Hold {
				label += " (hold)"
			}
			fmt.Fprintf(&b, "%d-%d\t%s\t%s\t%.4g\t%+.2f\t%s\n", s.From, s.To, seconds(s.Start), seconds(s.End), s.Distance, math.Round(100*s.Acceleration)/100+0, label)
		}
		if err := c.table(b.String()); err != nil {
			return err
		}
	}
	return nil
}

// printAnalysis prints the line of analyze --json, a clip at a time.
func printAnalysis(c *console, found *analyze.Findings) error {
	type span struct {
		Start        float64 `json:"start"`
		End          float64 `json:"end"`
		Acceleration float64 `json:"acceleration"`
		Label        string  `json:"label"`
		StartFrame   int     `json:"start_frame"`
		EndFrame     int     `json:"end_frame"`
		Distance     float64 `json:"distance"`
		Hold         bool    `json:"hold"`
	}
	type clip struct {
		Name        string  `json:"name"`
		Length      float64 `json:"length"`
		Unit        string  `json:"unit"`
		Duration    float64 `json:"duration"`
		FPS         float64 `json:"fps"`
		Spans       []span  `json:"spans"`
		Seam        float64 `json:"seam"`
		GroundSpeed float64 `json:"ground_speed"`
	}
	short := func(x float64) float64 { return number.Significant(x, 7) }
	c.write(`{"clips":[`)
	for i, each := range found.Clips {
		spans := []span{}
		for _, s := range each.Spans {
			spans = append(spans, span{
				short(s.Start), short(s.End), math.Round(1e4*s.Acceleration)/1e4 + 0, s.Label(),
				s.From, s.To, short(s.Distance), s.Hold,
			})
		}
		text, err := compact(clip{each.Name, short(each.Length), each.Unit, short(each.Duration), each.FPS, spans, short(each.Seam), short(each.GroundSpeed)})
		if err != nil {
			return err
		} else if i > 0 {
			text = "," + text
		}
		c.write(text)
	}
	warnings, err := compact(found.Warnings.Fields())
	c.write("]," + strings.TrimPrefix(warnings, "{") + "\n")
	return err
}
