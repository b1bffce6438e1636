package exporters

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format/number"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/format/svg"
	"github.com/taper/taper/internal/maths/plane"
)

// patchSVG writes the source's drawing with the document's timing.
func (e *export) patchSVG() error {
	source, ok := e.doc.Source.(*original.SVG)
	if !ok || len(e.doc.Clips) != 1 || !slices.EqualFunc(e.doc.Clips[0].Channels, source.Channels, func(a, b anim.Channel) bool { return a.Target == b.Target }) {
		return errors.New("clips or channels were added or removed, and the original file cannot be patched with that")
	}
	clip, editor, known := &e.doc.Clips[0], source.Edit(), len(source.Warnings)
	if scale, only := source.Scale(clip); only {
		for _, kept := range editor.Scale(scale) {
			e.warnings.Add(warning.NotRetimed, "%v", kept.Errorf("it comes from an entity, so it keeps its timing"))
		}
	} else if err := e.replay(source, clip, editor); err != nil {
		return err
	}
	e.warnings = append(e.warnings, source.Warnings[known:]...) // what only editing finds
	data, err := editor.Bytes()
	e.content = files.Content{data}
	return err
}

// replay writes each animation that can follow the map anew, and a marker for each bare path.
func (e *export) replay(source *original.SVG, clip *anim.Clip, editor *svg.Editor) error {
	var markers strings.Builder
	for i := range source.Travels {
		if t := &source.Travels[i]; t.Element == nil {
			markers.WriteString(marker(source, t, &clip.Channels[t.Channel], clip.Duration()))
		}
	}
	if markers.Len() > 0 {
		editor.Append(source.Root, markers.String())
	}
	if source.Timeline == nil {
		return nil
	}
	css := slices.DeleteFunc(slices.Clone(source.Timeline.CSS), func(a *svg.CSSAnimation) bool { return a.Kept != "" })
	if len(source.Stacks)+len(css)+markers.Len() == 0 && len(source.Kept) > 0 {
		return fmt.Errorf("none of its animation can follow this timing, though --speed and --duration work; %s", source.Kept[0].Text)
	}
	const mostKept = 20
	if e.warnings = append(e.warnings, source.Kept[:min(len(source.Kept), mostKept)]...); len(source.Kept) > mostKept {
		e.warnings.Add(warning.NotRetimed, "%d more animations keep their timing", len(source.Kept)-mostKept)
	}
	probe := lineOf(&clip.Channels[original.ProbeChannel], false)
	w := stackWriter{SVG: source, editor: editor, clip: clip, duration: clip.Duration(), backward: probe.values[0][0] > probe.values[len(probe.values)-1][0]}
	for i := range source.Stacks {
		w.write(&source.Stacks[i])
	}
	short := !source.Timeline.Loops && markers.Len() == 0 && w.reached < w.duration-microsecond
	if short && len(css) == 0 && len(source.Stacks) > 0 {
		w.pad(source.Stacks[0].Layers[0].Element)
	}
	if len(css) > 0 {
		replay := svg.Replay{Length: source.Timeline.Length, Loops: source.Timeline.Loops}
		probe = probe.between(0, w.duration, false)
		for k, value := range probe.values {
			replay.Output, replay.Source = append(replay.Output, probe.times[k]), append(replay.Source, value[0]/original.ProbeEnd*replay.Length)
		}
		editor.RetimeCSS(css, &replay, short)
	}
	return nil
}

// marker returns a dot, or an arrowhead if it turns, that travels a bare path.
func marker(source *original.SVG, t *original.Travel, progress *anim.Channel, clipEnd float64) string {
	line := lineOf(progress, false)
	if len(line.times) == 1 {
		line = line.between(0, max(clipEnd, 1e-3), false)
	}
	begin, end := line.times[0], line.times[len(line.times)-1]
	if line.values[0][0] != 0 {
		begin, line = 0, line.between(0, end, false) // it waits where it starts
	}
	size := source.Root.Place().Diagonal() / 60
	if _, _, boxed := source.Root.ViewBox(); !boxed && source.Root.Get("width") == "" {
		low, high := t.Path.Bounds()
		size = max(size, high.Sub(low).Len()/80)
	}
	id := strings.Join(strings.Fields(t.Name), "-") + "-marker"
	for n := 2; source.ByID(id) != nil; n++ {
		id = strings.TrimRight(id, "0123456789") + strconv.Itoa(n)
	}
	// Browsers measure curves to half a unit, unless the pieces are already fine.
	evened, prefix := t.Path.Evened(3e-4*t.Length()), source.Root.Prefix()
	tag, shape, rotate := prefix+"circle", fmt.Sprintf(`r="%.3g"`, size), ""
	if t.Follows {
		tag, rotate = prefix+"path", ` rotate="auto"`
		shape = fmt.Sprintf(`d="M%.3g,0L%.3g,%.3gL%.3g,0L%.3[2]g,%.3[2]gZ"`, 1.6*size, -1.1*size, 1.1*size, -0.5*size)
	}
	return fmt.Sprintf(`  <%s id="%s" %s style="fill:#d55e00;stroke:#fff;stroke-width:%.3g">
    <%sanimateMotion path="%s"%s begin="%s" dur="%s" fill="freeze" calcMode="linear" keyTimes="%s" keyPoints="%s"/>
  </%[1]s>
`, tag, svg.Escape(id), shape, size/5, prefix, pathData(evened), rotate, clockValue(begin), clockValue(end-begin), line.keyTimes(begin, end), line.keyPoints(t.Distance()))
}

// pathData writes a path to about the precision of float32, in which browsers hold it.
func pathData(path plane.Path) string {
	low, high := path.Bounds()
	digits := math.Ceil(math.Log10(max(high.Sub(low).Len(), 1e-9)))
	return string(svg.AppendPath(nil, path, int(min(max(8-digits, 4), 9))))
}

func clockValue(seconds float64) string {
	return string(number.AppendFloat32(nil, float32(seconds))) + "s"
}
