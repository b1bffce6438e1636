package inbetween

import (
	"fmt"
	"slices"
	"strings"

	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/format/svg"
	"github.com/taper/taper/internal/maths/plane"
)

// animated returns the whole film as one SVG that loops. It has each frame's
// drawing at that frame's time, and browsers blend between them.
func (p *canvas) animated() files.Content {
	return p.fill(func() (out []byte) {
		out = fmt.Appendf(nil, "<%s>", p.tag("g"))
		for i, kind := range cameraSteps {
			var values []string
			for frame := p.First; frame <= p.Last+1; frame++ {
				values = append(values, p.view(min(frame, p.Last))[i])
			}
			out = fmt.Appendf(out, "\n"+`<%s attributeName="transform" type="%s" additive="sum" values="%s" %s/>`,
				p.tag("animateTransform"), kind, strings.Join(values, ";"), p.cycle())
		}
		return out
	}, func(out []byte, l *Layer) []byte {
		cues := p.cues(l)
		strokes := make([][]byte, len(l.ids))
		parallel.For(len(strokes), 100*len(strokes)*len(cues), func(i int) { strokes[i] = p.animatedStroke(l, i, cues) })
		return slices.Concat(append([][]byte{out}, strokes...)...)
	})
}

// cycle gives the last frame its time on screen before the first returns.
func (p *canvas) cycle() string {
	return fmt.Sprintf(`dur="%ss" repeatCount="indefinite"`, spaced(float64(p.Frames())/p.FPS))
}

// A cue is one entry in the lists of values of a layer's animations.
type cue struct {
	time     float64 // as a share of the cycle
	interval int
	share    float64
	pose     pose
}

// cues has two entries at an inner key, where paths change their number of points.
func (p *canvas) cues(l *Layer) (cues []cue) {
	for frame := p.First; frame <= p.Last+1; frame++ {
		c := cue{time: float64(frame-p.First) / float64(p.Frames()), pose: poseOf(l.controls, min(frame, p.Last))}
		c.interval, c.share = l.at(frame)
		if len(cues) > 0 && cues[len(cues)-1].interval != c.interval {
			cues = append(cues, cue{c.time, c.interval - 1, 1, c.pose})
		}
		cues = append(cues, c)
	}
	return cues
}

// animatedStroke returns a stroke's path element. Chromium paints an animated
// gradient black, so where that changes, another element takes over.
func (p *canvas) animatedStroke(l *Layer, index int, cues []cue) (out []byte) {
	paints := make([]svg.Paint, len(cues))
	for k, c := range cues {
		if t := l.tweens[c.interval][index]; t.shows(c.share) {
			paints[k] = blendPaint(&t.paints[0], &t.paints[1], c.share)
		} else {
			paints[k], paints[k].Opacity = paints[max(k-1, 0)], 0
		}
	}
	colourInks(paints)
	evenDashes(paints)
	id := l.ids[index]
	for from, to := 0, 1; from < len(cues); from, to, id = to, to+1, "" {
		fill, stroke := paints[from].Fill.Server, paints[from].Stroke.Server
		for to < len(cues) && paints[to].Fill.Server == fill && paints[to].Stroke.Server == stroke {
			to++
		}
		// It shows from half way to the cue before, so it needs that one, and one more for time 0.
		first, end := max(from-2, 0), min(to+2, len(cues))
		own := slices.Clone(paints[first:end])
		for k := range own {
			own[k].Fill.Server, own[k].Stroke.Server = fill, stroke
		}
		out = p.openAnimated(out, id, l.tweens, index, cues[first:end], own)
		if to-from < len(cues) {
			times, values := []float64{0}, []string{"visible"}
			if from > 0 {
				times, values = []float64{0, (cues[from-1].time + cues[from].time) / 2}, []string{"hidden", "visible"}
			}
			if to < len(cues) {
				times, values = append(times, (cues[to-1].time+cues[to].time)/2), append(values, "hidden")
			}
			out = p.appendAnimate(out, "visibility", times, []byte(strings.Join(values, ";")))
		}
		out = append(out, "</"+p.tag("path")+">\n"...)
	}
	return out
}

// openAnimated appends a path's opening tag, and the animations that take it through some cues.
func (p *canvas) openAnimated(out []byte, id string, tweens [][]*tween, index int, cues []cue, paints []svg.Paint) []byte {
	var path plane.Path
	var opening, shapes []byte
	decimals, moves, times := p.decimals(), false, make([]float64, len(cues))
	for k, c := range cues {
		if t := tweens[c.interval][index]; t != nil {
			path = t.at(path[:0], c.share, c.pose)
		} else {
			path = append(path[:0], plane.Segment{Straight: true, Starts: true})
		}
		start := len(shapes) + 1
		if times[k], shapes = c.time, svg.AppendPath(append(shapes, ';'), path, decimals); k == 0 {
			out, opening = append(p.openStroke(out, &Stroke{ID: id, Path: path, Paint: paints[0]}, decimals), '>'), slices.Clone(shapes[1:])
		}
		moves = moves || string(shapes[start:]) != string(opening)
	}
	if times[0], times[len(times)-1] = 0, 1; moves {
		out = p.appendAnimate(out, "d", times, shapes[1:])
	}
	for _, a := range paintAttributes {
		values := make([]string, len(paints))
		for k := range paints {
			values[k] = a.value(&paints[k])
		}
		if slices.Min(values) != slices.Max(values) {
			out = p.appendAnimate(out, a.name, times, []byte(strings.Join(values, ";")))
		}
	}
	return out
}

func (p *canvas) appendAnimate(out []byte, name string, times []float64, values []byte) []byte {
	out = fmt.Appendf(out, "\n"+`<%s attributeName="%s" `, p.tag("animate"), name)
	if name == "visibility" {
		out = append(out, `calcMode="discrete" `...)
	}
	return fmt.Appendf(out, `keyTimes="%s" %s values="%s"/>`, strings.ReplaceAll(spaced(times...), " ", ";"), p.cycle(), values)
}

// colourInks turns "none" into a colour without opacity, if the stroke ever has
// one, since a browser blends a list only if all of it is colours.
func colourInks(paints []svg.Paint) {
	for _, ink := range []func(*svg.Paint) *svg.Ink{func(p *svg.Paint) *svg.Ink { return &p.Fill }, func(p *svg.Paint) *svg.Ink { return &p.Stroke }} {
		some := slices.IndexFunc(paints, func(p svg.Paint) bool { return !ink(&p).None })
		for k := 0; k < len(paints) && some >= 0; k++ {
			if own := ink(&paints[k]); own.None {
				*own, own.Opacity = *ink(&paints[some]), 0
			}
		}
	}
}

// evenDashes makes the dash patterns of one length, if the stroke ever has one,
// since Chromium animates no others. A solid line becomes one long dash.
func evenDashes(paints []svg.Paint) {
	longest := len(slices.MaxFunc(paints, func(a, b svg.Paint) int { return len(a.Dashes) - len(b.Dashes) }).Dashes)
	for k := 0; k < len(paints) && longest > 0; k++ {
		own := paints[k].Dashes
		if len(own) == 0 {
			own = []float64{1e6, 0}
		}
		paints[k].Dashes = slices.Repeat(own, 2*longest)[:2*longest]
	}
}
