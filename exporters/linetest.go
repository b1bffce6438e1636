package exporters

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format/csv"
	"github.com/taper/taper/internal/format/number"
	"github.com/taper/taper/internal/motion/figure"
)

// A lineTest is an SVG in which a polyline plays each stroke of a figure.
type lineTest struct {
	bytes.Buffer
	*film
	nodes  []anim.Node
	figure figure.Figure
}

func (e *export) buildLineTest() error {
	doc, takes, err := e.convert()
	if err != nil {
		return err
	}
	t, view := &takes[0], cmp.Or(figure.View(e.View), figure.Front)
	l := lineTest{nodes: doc.Nodes, figure: figure.Of(doc, &t.Clip)}
	if len(l.figure) == 0 {
		return errors.New("the input has no nodes to draw")
	}
	l.film = shoot(doc.Nodes, l.figure, t, view)
	if l.tolerance > finestTolerance {
		e.warnings.Add(warning.Inexact, "to keep the file small, this long line test is true only to %g pixels; --trim shows a part more exactly", l.tolerance/unitsPerPixel)
	}
	if t.duration > 0 && !slices.ContainsFunc(l.strokes, func(s stroke) bool { return len(s.keys) > 1 }) {
		e.warnings.Add(warning.NoMotion, "no joint moves in the %s view; a line test shows where nodes are, not how they turn on the spot", view)
	}

	l.printf(`<svg xmlns="http://www.w3.org/2000/svg" width="%g" height="%g" viewBox="0 0 %g %g">`+"\n",
		l.width/unitsPerPixel, l.height/unitsPerPixel, l.width, l.height)
	l.title(fmt.Sprintf("%s, %s view", cmp.Or(t.Name, "rest pose"), view))
	l.printf("\n")
	body, _ := l.figure.Measure(doc.Nodes, &t.Clip)
	pen := math.Round(min(max(body*l.scale/90, 4), 18))
	l.backdrop(view)
	l.printf(`<g fill="none" stroke-width="%g" stroke-linecap="round" stroke-linejoin="round">`+"\n", pen)
	for side := figure.Left; side <= figure.Right; side++ {
		l.side(side)
	}
	l.printf("</g>\n</svg>\n")
	e.content = files.Content{l.Bytes()}
	return nil
}

func (l *lineTest) printf(format string, args ...any) { fmt.Fprintf(l, format, args...) }

func (l *lineTest) title(text string) {
	l.printf("<title>")
	_ = xml.EscapeText(l, []byte(text)) // a Buffer does not fail
	l.printf("</title>")
}

// backdrop draws the paper, the floor, the trails of lone nodes and a bar that
// fills as the clip plays.
func (l *lineTest) backdrop(view figure.View) {
	const bar = 12
	l.printf(`<rect width="%g" height="%g" fill="#fcfbf8"/>`+"\n", l.width, l.height)
	if view != figure.Top {
		l.printf(`<rect y="%g" width="%g" height="%g" fill="#f1eee7"/>`+"\n", l.floor, l.width, l.height-l.floor)
		l.printf(`<path d="M0 %gH%g" stroke="#c9c4b8" stroke-width="4"/>`+"\n", l.floor, l.width)
	}
	for _, s := range l.strokes {
		if len(s.joints) == 1 && len(s.keys) > 1 {
			l.printf(`<path d="M%s" fill="none" stroke="#d5d9e0" stroke-width="5" stroke-linejoin="round"/>`+"\n", l.points(nil, s.joints, s.keys...))
		}
	}
	if l.duration() > 0 {
		l.printf(`<rect y="%g" width="0" height="%d" fill="#b5ae9f"><animate attributeName="width" values="0;%g" %s/></rect>`+"\n", l.height-bar, bar, l.width, l.loop())
	}
}

// side draws the strokes of one side, with a marker for their joints.
func (l *lineTest) side(side figure.Side) {
	strokes := slices.DeleteFunc(slices.Clone(l.strokes), func(s stroke) bool { return l.figure[s.joints[len(s.joints)-1]].Side != side })
	if len(strokes) == 0 {
		return
	}
	rgb := side.Colour()
	colour := fmt.Sprintf("#%x", rgb[:])
	l.printf(`<marker id="%s" viewBox="-1 -1 2 2" markerWidth="1.9" markerHeight="1.9"><circle r="1" fill="%s"/></marker>`+"\n", side, colour)
	l.printf(`<g stroke="%s" marker-start="url(#%s)" marker-mid="url(#%[2]s)" marker-end="url(#%[2]s)">`+"\n", colour, side)
	for _, s := range strokes {
		name := nodeName(l.nodes, l.figure[s.joints[len(s.joints)-1]].Node)
		joints, style := s.joints, ""
		if len(joints) == 1 {
			// A line of no length is drawn as its markers.
			joints, style = []int{joints[0], joints[0]}, ` stroke-width="28"`
		}
		l.printf(`<polyline points="%s"%s>`, l.points(nil, joints, 0), style)
		l.title(name)
		if len(s.keys) > 1 {
			l.animate(joints, s.keys)
		}
		l.printf("</polyline>\n")
	}
	l.printf("</g>\n")
}

func (l *lineTest) animate(joints, keys []int) {
	decimals := min(len(strconv.Itoa(len(l.times)))+2, 9) // a hundredth of a sample
	var times, values []byte
	for _, k := range keys {
		times = append(number.AppendFixed(times, l.times[k]/l.duration(), decimals), ';')
		values = append(l.points(values, joints, k), ';')
	}
	l.printf(`<animate attributeName="points" %s keyTimes="%s" values="%s"/>`, l.loop(), times[:len(times)-1], values[:len(values)-1])
}

func (l *lineTest) loop() string {
	return fmt.Sprintf(`dur="%ss" repeatCount="indefinite"`, csv.AppendTime(nil, l.duration()))
}

// points appends where some joints are in some samples.
func (l *lineTest) points(out []byte, joints []int, samples ...int) []byte {
	for _, k := range samples {
		for _, j := range joints {
			p := l.tracks[j][k]
			out = append(number.AppendFixed(out, p[0], 0), ',')
			out = append(number.AppendFixed(out, p[1], 0), ' ')
		}
	}
	return out[:len(out)-1]
}
