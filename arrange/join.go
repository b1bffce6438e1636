package arrange

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/motion/bake"
	"github.com/taper/taper/internal/motion/poses"
	"github.com/taper/taper/internal/motion/restframe"
	"github.com/taper/taper/retime"
)

// blendTolerance is how closely keys follow a cross-fade.
const blendTolerance = retime.DefaultTolerance / 10

// join makes one clip that plays the chosen ones in turn.
func (a *arrangement) join() error {
	if a.Join == "" {
		return nil
	}
	made, sources, err := a.gathered("--join", a.Join)
	if err != nil {
		return err
	}
	if err := a.dropRestFrames(sources); err != nil {
		return fmt.Errorf("--join %s: %w", a.Join, err)
	}
	durations := make([]float64, len(sources))
	for n := range sources {
		durations[n] = sources[n].Duration()
		a.flatten(&sources[n], a.chosen[n])
	}
	overlap, err := a.overlap(durations, made.FPS, sources[0].Framed)
	if err != nil {
		return fmt.Errorf("--blend %s: %w", a.Blend, err)
	}
	a.lineUp(sources, durations, overlap)
	columns := a.columns(sources)
	made.Channels = make([]anim.Channel, len(columns))
	parallel.For(len(columns), 20*len(columns)*sources[0].Keys(), func(i int) { made.Channels[i] = inTurn(columns[i], durations, overlap) })
	if made, _, err = a.retimed(made, retime.Options{}); err != nil { // for times and rotations that a file can hold
		return fmt.Errorf("--join %s: %w", a.Join, err)
	}
	for i := range made.Channels {
		made.Channels[i].SourceTimes = nil
	}
	made.Framed = a.KeepRestFrame && sources[0].Framed // so that retiming finds the rest frame
	a.replace(made)
	return nil
}

// dropRestFrames takes the reference pose off each clip but the first, where it is in front.
func (a *arrangement) dropRestFrames(sources []anim.Clip) (err error) {
	for n := 1; n < len(sources); n++ {
		clip := &sources[n]
		if !clip.Framed || clip.Duration() == 0 || !a.KeepRestFrame && !restframe.Found(a.Nodes, clip) {
			continue
		}
		if *clip, _, err = a.retimed(*clip, retime.Options{Trim: "1f:"}); err != nil {
			return err
		}
		if !a.KeepRestFrame && !slices.Contains(a.chosen[1:n], a.chosen[n]) {
			a.warnings.Add(warning.RestFrame, "%s: frame 0 is far from the frames after it, so it is taken for a reference pose and left out inside the join; "+
				"if it is one, add --keep-rest-frame", a.ClipLabel(a.chosen[n]))
		}
	}
	return nil
}

// flatten leaves a clip with one channel for each thing that it drives.
func (a *arrangement) flatten(clip *anim.Clip, index int) {
	var layered []int
	clip.Channels, layered = poses.Flatten(clip.Channels, func(int) bool { return true })
	clip.Channels = slices.DeleteFunc(clip.Channels, func(c anim.Channel) bool {
		return strings.HasPrefix(c.Target, original.UnusedTarget) || c.Target == anim.OwnKeys && len(clip.Channels) > 1
	})
	if layered != nil {
		a.warnings.Add(warning.LeftOut, "%s: its layers are flattened into one", a.ClipLabel(index))
	}
}

// overlap returns the length of --blend: whole frames, if the clips are frames.
func (a *arrangement) overlap(durations []float64, rate float64, framed bool) (float64, error) {
	moment, _ := timebase.ParseMoment(cmp.Or(a.Blend, "0")) // Validate has checked it
	overlap, err := moment.Seconds(slices.Min(durations), rate)
	if framed && overlap > 0 {
		overlap = max(1, math.Round(overlap*rate)) / rate
	}
	for n, duration := range durations {
		ends := min(n, 1) + min(len(durations)-1-n, 1)
		if float64(ends)*overlap > duration*(1+timebase.Slack) {
			return 0, fmt.Errorf("%s lasts %.4g s, which leaves room to blend for %.4g s at most", a.ClipLabel(a.chosen[n]), duration, duration/float64(ends))
		}
	}
	return overlap, err
}

// lineUp moves each clip over the ground to where the one before has brought the root,
// in the middle of their overlap.
func (a *arrangement) lineUp(sources []anim.Clip, durations []float64, overlap float64) {
	all := make([]*anim.Clip, len(sources))
	for n := range sources {
		all[n] = &sources[n]
	}
	up := poses.Up(a.SourceUp)
	root := poses.Root(a.Nodes, up, all...)
	for n := 1; n < len(all) && root >= 0; n++ {
		from, to := poses.StanceAt(a.Nodes, all[n], root, overlap/2), poses.StanceAt(a.Nodes, all[n-1], root, durations[n-1]-overlap/2)
		if stride := poses.StrideBetween(from, to, up); math.Abs(stride.Turn) > 1e-6 || stride.Shift.Len() > 1e-6*to.At.Len() {
			all[n].Channels = stride.Take(a.Nodes, all[n], root)
		}
	}
}

// columns returns, for each thing that any clip drives, its channel in each clip. Where a
// clip has none, the thing rests at the file's own value, or else as it last was.
func (a *arrangement) columns(sources []anim.Clip) (columns [][]anim.Channel) {
	index := map[driven]int{}
	for n, clip := range sources {
		for _, c := range clip.Channels {
			if _, known := index[drivenBy(&c)]; !known {
				index[drivenBy(&c)], columns = len(columns), append(columns, make([]anim.Channel, len(sources)))
			}
			columns[index[drivenBy(&c)]][n] = c
		}
	}
	for _, column := range columns {
		model := column[slices.IndexFunc(column, func(c anim.Channel) bool { return c.Width > 0 })]
		rest, known := a.restOf(&model)
		if !known {
			rest.Values = model.Value(0)
		}
		for n, c := range column {
			if c.Width != model.Width {
				column[n] = rest
			} else if !known {
				rest.Values = c.Value(len(c.Times) - 1)
			}
		}
	}
	return columns
}

// inTurn returns one channel that plays some in turn, and fades from each to the next.
func inTurn(column []anim.Channel, durations []float64, overlap float64) anim.Channel {
	// What only switches does so half way.
	fades := overlap > 0 && !slices.ContainsFunc(column, func(c anim.Channel) bool { return c.Property == anim.Discrete })
	skipped := overlap / 2
	if fades {
		skipped = overlap
	}
	var pieces []poses.Piece
	start := 0.0
	for n, c := range column {
		from, to := min(float64(n), 1)*skipped, durations[n]
		if n+1 < len(column) {
			to = max(to-skipped, from)
		}
		pieces = append(pieces, poses.Piece{Channel: bake.Trimmed(c, from, to), Start: start + from, End: start + to})
		if start += durations[n] - overlap; fades && n+1 < len(column) {
			pieces = append(pieces, poses.Piece{Channel: fade(bake.Trimmed(c, to, durations[n]), bake.Trimmed(column[n+1], 0, overlap), overlap), Start: start, End: start + overlap})
		}
	}
	joined := poses.Chain(pieces)
	for _, c := range column { // it is in its format's own terms only if it never moves
		if joined.Source = cmp.Or(joined.Source, c.Source); !isStill(&joined) {
			joined.Target = strings.TrimPrefix(joined.Target, original.CurveTarget)
		}
	}
	return joined
}

// fade passes from one channel to another. Its weight starts and ends with no speed and
// no acceleration, so the motion has no kink at either end, even between keys.
func fade(from, to anim.Channel, length float64) anim.Channel {
	times := (&anim.Clip{Channels: []anim.Channel{from, to, {Times: []float64{0, length / 2, length}}}}).KeyTimes()
	times = slices.CompactFunc(times, func(s, t float64) bool { return math.Abs(t-s) < 1e-4*length })
	times[len(times)-1] = length
	leaving, arriving := from.Cursor(), to.Cursor()
	a, b := make([]float64, from.Width), make([]float64, from.Width)
	return poses.Follow(from, times, blendTolerance, func(t float64, dst []float64) {
		leaving.At(t, a)
		arriving.At(t, b)
		u := t / length
		poses.Mix(&from, dst, a, b, u*u*u*(10+u*(6*u-15)))
	})
}
