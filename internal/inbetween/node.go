package inbetween

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/taper/taper/internal/format/svg"
	"github.com/taper/taper/internal/maths/plane"
)

// A node is an element of a scene. Its texts, but for the id, are escaped for XML.
type node struct {
	name, id string
	// fixed is attributes, and inner markup, that do not change.
	fixed, style, inner string
	values              []value
	paint               *svg.Paint
	// placed is the attribute that holds matrix, or if it undoes that, the inverse.
	placed   string
	matrix   plane.Matrix
	undoes   bool
	children []node
}

// A value is an attribute that may be animated.
type value struct{ name, text string }

// sameElements reports whether two nodes differ only in what may be animated.
func sameElements(a, b node) bool {
	if a.paint != nil && b.paint != nil && (a.paint.Fill.Server != b.paint.Fill.Server || a.paint.Stroke.Server != b.paint.Stroke.Server) {
		return false
	}
	return a.name == b.name && a.fixed == b.fixed && a.style == b.style && a.inner == b.inner && slices.EqualFunc(a.children, b.children, sameElements)
}

// appendNodes writes a list of nodes from its versions: the only one, or one for each of some times.
func (p *canvas) appendNodes(out []byte, versions [][]node, times []float64) []byte {
	for i := range versions[0] {
		n, own := versions[0][i], make([]*node, len(versions))
		var paints []svg.Paint
		children := make([][]node, len(versions))
		for k := range versions {
			if own[k], children[k] = &versions[k][i], versions[k][i].children; n.paint != nil {
				paints = append(paints, *own[k].paint)
			}
		}
		if paints != nil && times != nil {
			colourInks(paints)
			evenDashes(paints)
			n.paint = &paints[0]
		}
		out = p.openNode(out, &n)
		if n.name == "pattern" { // which takes its content from another only if it has no children
			if out = append(out[:len(out)-1], "/>\n"...); times != nil {
				out = p.animateNode(out, own, times, linkTo("#"+n.id))
			}
			continue
		}
		opened := len(out)
		if out = append(out, n.inner...); times != nil {
			out = p.animatePaint(p.animateNode(out, own, times, ""), times, paints)
		}
		if out = p.appendNodes(out, children, times); len(out) == opened {
			out = append(out[:opened-1], "/>\n"...)
		} else {
			out = append(out, "</"+p.tag(n.name)+">\n"...)
		}
	}
	return out
}

func (p *canvas) openNode(out []byte, n *node) []byte {
	if out = append(append(out, '<'), p.tag(n.name)...); n.id != "" {
		out = fmt.Appendf(out, ` id="%s"`, svg.Escape(n.id))
	}
	for _, v := range n.values {
		out = append(append(append(append(append(out, ' '), v.name...), `="`...), v.text...), '"')
	}
	if m := n.matrix; n.placed != "" {
		if n.undoes {
			m = m.Inverse()
		}
		out = fmt.Appendf(out, ` %s="matrix(%s)"`, n.placed, spaced(m[:]...))
	}
	if out = append(out, n.fixed...); n.paint != nil {
		out = p.appendPaint(out, n.paint, n.style)
	} else if n.style != "" {
		out = fmt.Appendf(out, ` style="%s"`, n.style)
	}
	return append(out, '>')
}

// animateNode appends the animations of a node's values and its transform. If they do
// not stand inside it, target is their link to it.
func (p *canvas) animateNode(out []byte, versions []*node, times []float64, target string) []byte {
	n, texts := versions[0], make([]string, len(versions))
	for i, v := range n.values {
		for k := range versions {
			texts[k] = versions[k].values[i].text
		}
		if slices.Min(texts) != slices.Max(texts) {
			out = p.appendAnimate(out, v.name, times, []byte(strings.Join(texts, ";")))
		}
	}
	if n.placed == "" {
		return out
	}
	// A matrix cannot be animated, but its steps can.
	kinds, lists := []string{"translate", "rotate", "skewX", "scale"}, make([][]string, 4)
	var at placing
	for _, version := range versions {
		at = placingOf(version.matrix, at.turn)
		sign, stretch := 1.0, at.stretch
		if n.undoes {
			sign, stretch = -1, plane.Point{X: 1 / stretch.X, Y: 1 / stretch.Y}
		}
		const degrees = 180 / math.Pi
		for i, step := range [...]string{spaced(sign*at.move.X, sign*at.move.Y), spaced(sign * degrees * at.turn), spaced(sign * degrees * math.Atan(at.slant)), spaced(stretch.X, stretch.Y)} {
			lists[i] = append(lists[i], step)
		}
	}
	if !slices.ContainsFunc(lists, func(list []string) bool { return slices.Min(list) != slices.Max(list) }) {
		return out
	} else if n.undoes {
		slices.Reverse(kinds)
		slices.Reverse(lists)
	}
	for i, additive := 0, "replace"; i < len(kinds); i, additive = i+1, "sum" {
		out = fmt.Appendf(out, `<%s%s attributeName="%s" type="%s" additive="%s" keyTimes="%s" %s values="%s"/>`,
			p.tag("animateTransform"), target, n.placed, kinds[i], additive, keyTimes(times), p.cycle(), strings.Join(lists[i], ";"))
	}
	return out
}
