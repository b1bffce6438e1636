package inbetween

import (
	"fmt"
	"slices"
	"strings"

	"github.com/taper/taper/internal/curve"
	"github.com/taper/taper/internal/files"
	"github.com/taper/taper/internal/parallel"
	"github.com/taper/taper/internal/svg"
)

// animated returns the whole film as one SVG that loops. It has each frame's
// drawing at that frame's time, and browsers blend between them.
func (p *page) animated() files.Content {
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
		cues, times := p.cues(l)
		strokes := make([][]byte, len(l.ids))
		parallel.For(len(strokes), 100*len(strokes)*len(cues), func(i int) { strokes[i] = p.animatedStroke(l, i, cues, times) })
		return slices.Concat(append([][]byte{out}, strokes...)...)
	})
}

// cycle gives the last frame its time on screen before the first returns.
func (p *page) cycle() string {
	return fmt.Sprintf(`dur="%ss" repeatCount="indefinite"`, spaced(float64(p.Frames())/p.FPS))
}

// A cue is one entry in the lists of values of a layer's animations.
type cue struct {
	interval int
	share    float64
	pose     pose
}

// cues has two entries at an inner key, where paths change their number of points.
func (p *page) cues(l *Layer) (cues []cue, keyTimes string) {
	var times []string
	for frame := p.First; frame <= p.Last+1; frame++ {
		c := cue{pose: poseOf(l.controls, min(frame, p.Last))}
		c.interval, c.share = l.at(frame)
		time := spaced(float64(frame-p.First) / float64(p.Frames()))
		if len(cues) > 0 && cues[len(cues)-1].interval != c.interval {
			cues, times = append(cues, cue{c.interval - 1, 1, c.pose}), append(times, time)
		}
		cues, times = append(cues, c), append(times, time)
	}
	return cues, strings.Join(times, ";")
}

func (p *page) animatedStroke(l *Layer, index int, cues []cue, keyTimes string) (out []byte) {
	var s, first Stroke
	var opening, shapes []byte
	decimals, moves := p.decimals(), false
	paints := make([]svg.Paint, len(cues))
	for k, c := range cues {
		if t := l.tweens[c.interval][index]; t != nil {
			s = Stroke{l.ids[index], t.at(s.Path[:0], c.share, c.pose), blendPaint(&t.paints[0], &t.paints[1], c.share)}
		} else {
			s.ID, s.Path, s.Opacity = l.ids[index], curve.Path{{Straight: true, Starts: true}}, 0
		}
		start := len(shapes) + 1
		if paints[k], shapes = s.Paint, svg.AppendPath(append(shapes, ';'), s.Path, decimals); k == 0 {
			first, opening = Stroke{ID: s.ID, Path: slices.Clone(s.Path)}, slices.Clone(shapes[1:])
		}
		moves = moves || string(shapes[start:]) != string(opening)
	}
	colourInks(paints)
	evenDashes(paints)
	first.Paint = paints[0]
	out = append(p.openStroke(nil, &first, decimals), '>')
	animate := func(name string, values []byte) {
		out = fmt.Appendf(out, "\n"+`<%s attributeName="%s" keyTimes="%s" %s values="%s"/>`, p.tag("animate"), name, keyTimes, p.cycle(), values)
	}
	if moves {
		animate("d", shapes[1:])
	}
	for _, a := range paintAttributes {
		values := make([]string, len(paints))
		for k := range paints {
			values[k] = a.value(&paints[k])
		}
		if slices.Min(values) != slices.Max(values) {
			animate(a.name, []byte(strings.Join(values, ";")))
		}
	}
	return append(out, "</"+p.tag("path")+">\n"...)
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
