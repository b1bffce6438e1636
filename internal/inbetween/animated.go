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
		if l.dressed {
			return p.animatedScenes(p.appendImages(out, l), l, cues)
		}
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

// animatedStroke returns the path element of a stroke in a layer that is not dressed.
func (p *canvas) animatedStroke(l *Layer, index int, cues []cue) (out []byte) {
	paints, times := make([]svg.Paint, len(cues)), make([]float64, len(cues))
	for k, c := range cues {
		if t := l.tweens[c.interval][index]; t.shows(c.share) {
			paints[k] = blendPaint(&t.paints[0], &t.paints[1], c.share)
		} else {
			paints[k], paints[k].Opacity = paints[max(k-1, 0)], 0
		}
	}
	colourInks(paints)
	evenDashes(paints)
	var path plane.Path
	var opening, shapes []byte
	decimals, moves := p.decimals(), false
	for k, c := range cues {
		if t := l.tweens[c.interval][index]; t != nil {
			path = t.at(path[:0], c.share, c.pose)
		} else {
			path = append(path[:0], plane.Segment{Straight: true, Starts: true})
		}
		start := len(shapes) + 1
		if times[k], shapes = c.time, svg.AppendPath(append(shapes, ';'), path, decimals); k == 0 {
			out, opening = append(p.openStroke(out, &Stroke{ID: l.ids[index], Path: path, Paint: paints[0]}, decimals), '>'), slices.Clone(shapes[1:])
		}
		moves = moves || string(shapes[start:]) != string(opening)
	}
	if moves {
		out = p.appendAnimate(out, "d", times, shapes[1:])
	}
	return append(p.animatePaint(out, times, paints), "</"+p.tag("path")+">\n"...)
}

// animatedScenes writes a dressed layer. Its elements may differ from one interval to
// the next, so each interval has its own, which show in turn.
func (p *canvas) animatedScenes(out []byte, l *Layer, cues []cue) []byte {
	for interval, movers := range l.movers {
		own := slices.DeleteFunc(slices.Clone(cues), func(c cue) bool { return c.interval != interval })
		if own[0].time > 0 {
			own = slices.Insert(own, 0, own[0])
		}
		if own[len(own)-1].time < 1 {
			own = append(own, own[len(own)-1])
		}
		own[0].time, own[len(own)-1].time = 0, 1
		ends := bundles(movers)
		parts := make([][]byte, len(ends)-1)
		parallel.For(len(parts), 100*len(movers)*len(own), func(i int) { parts[i] = p.animatedBundle(l, ends[i], ends[i+1], own) })
		out = p.appendShown(out, cues, func(c cue) bool { return c.interval == interval }, slices.Concat(parts...))
	}
	return out
}

// bundles returns the indices that part some movers into runs that share no cover.
func bundles(movers []*mover) []int {
	ends, last := []int{0}, [2]*cover{}
	for i, m := range movers {
		var covers [2]*cover
		for side := 0; m != nil && side < 2; side++ {
			if own := m.strokes[m.sideFor(side)].covers; own != nil {
				covers[side] = own[0]
			}
		}
		if m != nil {
			if i > 0 && (covers[0] == nil || covers[0] != last[0]) && (covers[1] == nil || covers[1] != last[1]) {
				ends = append(ends, i)
			}
			last = covers
		}
	}
	return append(ends, len(movers))
}

// animatedBundle returns some strokes through the cues of one interval. If their
// elements change half way, each side has its own.
func (p *canvas) animatedBundle(l *Layer, from, to int, cues []cue) (out []byte) {
	nodes := func(c cue, side, named int) []node {
		s := scene{canvas: p, layer: l, cue: c, side: side, repeats: true, name: fmt.Sprint(p.prefix, slices.Index(p.Layers, l), "-", c.interval, "-", from, "-", named)}
		return s.nodes(from, to, c.interval+named == 0)
	}
	same := slices.EqualFunc(nodes(cues[0], 0, 0), nodes(cues[0], 1, 0), sameElements)
	for side := range 2 {
		versions, times := make([][]node, len(cues)), make([]float64, len(cues))
		for k, c := range cues {
			if times[k] = c.time; same {
				versions[k] = nodes(c, sideAt(c.share), 0)
			} else {
				versions[k] = nodes(c, side, side)
			}
		}
		if same {
			return p.appendNodes(nil, versions, times)
		}
		out = p.appendShown(out, cues, func(c cue) bool { return sideAt(c.share) == side }, p.appendNodes(nil, versions, times))
	}
	return out
}

// appendShown appends markup that shows only at some cues, and half way to those beside them.
func (p *canvas) appendShown(out []byte, cues []cue, shows func(cue) bool, markup []byte) []byte {
	var times []float64
	var values []string
	for k, c := range cues {
		if k == 0 || shows(c) != shows(cues[k-1]) {
			times, values = append(times, (cues[max(k-1, 0)].time+c.time)/2), append(values, map[bool]string{true: "inline", false: "none"}[shows(c)])
		}
	}
	if len(values) == 1 && shows(cues[0]) {
		return append(out, markup...)
	}
	out = p.appendAnimate(fmt.Appendf(out, `<%s display="%s">`, p.tag("g"), values[0]), "display", times, []byte(strings.Join(values, ";")))
	return append(append(append(out, '\n'), markup...), "</"+p.tag("g")+">\n"...)
}

// animatePaint appends the animations that take an element through some paints, if it has any.
func (p *canvas) animatePaint(out []byte, times []float64, paints []svg.Paint) []byte {
	values := make([]string, len(paints))
	for _, a := range paintAttributes {
		for k := range paints {
			values[k] = a.value(&paints[k])
		}
		if len(values) > 0 && slices.Min(values) != slices.Max(values) {
			out = p.appendAnimate(out, a.name, times, []byte(strings.Join(values, ";")))
		}
	}
	return out
}

// appendAnimate breaks the line inside the tag, since before it, that would be a space in a text.
func (p *canvas) appendAnimate(out []byte, name string, times []float64, values []byte) []byte {
	out = fmt.Appendf(out, `<%s attributeName="%s" `, p.tag("animate"), name)
	if name == "display" {
		out = append(out, `calcMode="discrete" `...)
	}
	return fmt.Appendf(out, `keyTimes="%s" %s`+"\n"+` values="%s"/>`, keyTimes(times), p.cycle(), values)
}

func keyTimes(times []float64) string { return strings.ReplaceAll(spaced(times...), " ", ";") }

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
