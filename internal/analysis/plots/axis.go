package plots

import (
	"image/color"
	"math"
	"strconv"
	"strings"
)

// An axis lays a range of values along the plot.
type axis struct {
	label     string
	low, high float64
	// from and to are where low and high lie.
	from, to float64
	// step is the value between marks.
	step float64
}

// roundUp returns the least of 1, 2, 5, 10, 20 and so on, either way, that reaches v.
func roundUp(v float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(v)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= v*(1-1e-9) {
			return factor * power
		}
	}
	return 10 * power
}

// newAxis gives an empty range a length, and keeps marks some points apart.
func newAxis(label string, low, high, from, to, apart float64) axis {
	if !(high > low) {
		high = low + max(1, math.Abs(low))
	}
	return axis{label, low, high, from, to, roundUp((high - low) * apart / math.Abs(to-from))}
}

func across(b box, label string, low, high float64) axis {
	return newAxis(label, low, high, b.left, b.right, 42)
}

func upward(b box, label string, low, high float64) axis {
	return newAxis(label, low, high, b.bottom, b.top, 20)
}

// at returns the place of a value. One out of range is held at the end.
func (a axis) at(v float64) float64 {
	return a.from + (a.to-a.from)*min(max((v-a.low)/(a.high-a.low), 0), 1)
}

type mark struct {
	at   float64
	text string
}

func (a axis) marks() (marks []mark) {
	const slack = 1e-4 // of a step, for times that were float32
	first, last := math.Ceil(a.low/a.step-slack), math.Floor(a.high/a.step+slack)
	decimals := max(0, -int(math.Floor(math.Log10(a.step)+slack)))
	for i := 0.0; i <= min(last-first, 100); i++ {
		v := (first + i) * a.step
		text := strconv.FormatFloat(v, 'f', decimals, 64)
		if v == 0 {
			text = "0"
		} else if decimals > 5 || max(-a.low, a.high) >= 1e6 {
			text = strconv.FormatFloat(v, 'g', 8, 64)
		}
		marks = append(marks, mark{a.at(v), strings.ReplaceAll(text, "-", "−")})
	}
	return marks
}

// A chart is a box with two axes.
type chart struct {
	box
	x, y axis
}

func (c *chart) at(x, y float64) point { return point{c.x.at(x), c.y.at(y)} }

// scale draws a horizontal axis at a height, with its numbers and any label below.
func (p *plot) scale(a axis, y float64) {
	lines := [][]point{{{a.from, y}, {a.to, y}}}
	for _, m := range a.marks() {
		lines = append(lines, []point{{m.at, y}, {m.at, y + 3}})
		p.text(numberStyle, centred, point{m.at, y + 11}, m.text)
	}
	if p.stroke(grey, 0.6, lines...); a.label != "" {
		p.text(noteStyle, centred, point{(a.from + a.to) / 2, y + 25}, a.label)
	}
}

// rule draws a line across a chart at each mark of its vertical axis.
func (p *plot) rule(c *chart, colour color.RGBA) {
	var lines [][]point
	for _, m := range c.y.marks() {
		lines = append(lines, []point{{c.left, m.at}, {c.right, m.at}})
	}
	p.stroke(colour, 0.6, lines...)
}

// grid draws lines both ways.
func (p *plot) grid(c *chart) {
	var lines [][]point
	for _, m := range c.x.marks() {
		lines = append(lines, []point{{m.at, c.top}, {m.at, c.bottom}})
	}
	p.stroke(faint, 0.6, lines...)
	p.rule(c, faint)
}

func (p *plot) axes(c *chart) {
	p.upward(c)
	p.scale(c.x, c.bottom)
}

// upward draws the vertical axis alone, for a chart that shares the other with one below.
func (p *plot) upward(c *chart) {
	widest := 20.0
	for _, m := range c.y.marks() {
		widest = max(widest, p.text(numberStyle, flushRight, point{c.left - 7, m.at}, m.text))
	}
	p.upright(noteStyle, point{max(c.left-widest-17, 7), c.centre().y}, c.y.label)
}

// blank stands in for a chart that has nothing to show, and says why.
func (p *plot) blank(b box, lines ...string) {
	p.fill(tint(grey, 0.1), b.corners()...)
	for i, line := range lines {
		p.text(noteStyle, centred, point{b.centre().x, b.centre().y + 14*float64(i) - 7*float64(len(lines)-1)}, line)
	}
}
