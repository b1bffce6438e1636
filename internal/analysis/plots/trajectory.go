package plots

import (
	"cmp"
	"math"
	"slices"

	"github.com/taper/taper/internal/analysis"
	"github.com/taper/taper/internal/motion/figure"
)

const (
	mostDots    = 1000
	mostCorners = 10000
	// trailPadding keeps the marks of a trail, and their names, inside its chart.
	trailPadding = 24
)

// A plane is two of the world's axes, with the bounds of a trail.
type plane struct {
	across, up int
	view       string
	bounds     figure.Box
}

// planeOf drops the axis along which a trail extends least. Y stays upright.
func planeOf(trail [][3]float64) (p plane) {
	for _, at := range trail {
		p.bounds.Add(at)
	}
	const x, y, z = 0, 1, 2
	switch size := p.bounds.Max.Sub(p.bounds.Min); {
	case size[y] < min(size[x], size[z]) && size[x] >= size[z]:
		p.across, p.up, p.view = x, z, "from above"
	case size[y] < min(size[x], size[z]):
		p.across, p.up, p.view = z, x, "from above"
	case size[z] > size[x]:
		p.across, p.up, p.view = z, y, "from the side"
	default:
		p.across, p.up, p.view = x, y, "from the front"
	}
	return p
}

func (p *plane) size(axis int) float64 { return p.bounds.Max[axis] - p.bounds.Min[axis] }

// height returns that of a chart in which the trail fills a width, within reason.
func (p *plane) height(width float64) float64 {
	shape := p.size(p.up) / cmp.Or(p.size(p.across), p.size(p.up), 1)
	return math.Round(min(max((width-2*trailPadding)*shape+2*trailPadding, 110), 270))
}

// chart centres the trail in a box, at one scale both ways.
func (p *plane) chart(b box, unit string) *chart {
	perPoint := cmp.Or(max(p.size(p.across)/(b.width()-2*trailPadding), p.size(p.up)/(b.height()-2*trailPadding)), 1)
	lay := func(i int, from, to float64) axis {
		middle, half := (p.bounds.Min[i]+p.bounds.Max[i])/2, perPoint*math.Abs(to-from)/2
		return newAxis("xyz"[i:i+1]+" ("+unit+")", middle-half, middle+half, from, to, 32)
	}
	if p.up == 2 { // seen from above with x to the right, z runs down the plot
		return &chart{b, lay(p.across, b.left, b.right), lay(p.up, b.top, b.bottom)}
	}
	return &chart{b, lay(p.across, b.left, b.right), lay(p.up, b.bottom, b.top)}
}

// trajectory draws a motion's trail under a heading at a height.
func (p *plot) trajectory(y float64, b box, m *analysis.Motion, in *plane, keys []int) {
	c, frames := in.chart(b, m.Unit), make([]point, len(m.Trail))
	for k, at := range m.Trail {
		frames[k] = c.at(at[in.across], at[in.up])
	}
	stride, note := strideFor(len(frames), mostDots), "of "+p.name(noteStyle, m.NodeName, 170)
	if m.Movers > 1 {
		note += ", which travels furthest"
	}
	p.heading(point{margin, y}, ink, "Trajectory", note+", "+in.view+"; "+perFrame("dot", stride))
	p.grid(c)
	p.axes(c)
	start, end := frames[0], frames[len(frames)-1]
	p.stroke(grey, 0.7, spaced(append(every(strideFor(len(frames), mostCorners), frames), end)))
	dots := spaced(every(stride, frames))
	radius := min(max(20/math.Sqrt(float64(len(dots))), 1), 2.5)
	p.dots(ink, radius, dots...)

	var marked []point
	for _, key := range keys {
		if key > 0 && key < len(frames)-1 && len(keys) <= mostKeys {
			marked = append(marked, frames[key])
		}
	}
	if len(marked) > 0 {
		at := point{chartRight, y + 0.5}
		at.x -= p.text(noteStyle, flushRight, at, "key frame") + 9
		marked = append(marked, at)
		p.dots(ink, radius+1.7, marked...)
		p.dots(paper, radius+0.7, marked...)
	}
	square := func(half float64) []point {
		return box{end.x - half, end.y - half, end.x + half, end.y + half}.corners()
	}
	p.fill(paper, square(5.5)...)
	p.fill(vermillion, square(4.5)...)
	p.fill(paper, point{start.x - 4.5, start.y - 6.6}, point{start.x + 7.5, start.y}, point{start.x - 4.5, start.y + 6.6})
	p.fill(green, point{start.x - 3.5, start.y - 5}, point{start.x + 5.5, start.y}, point{start.x - 3.5, start.y + 5})
	if start.distance(end) < 6 {
		p.callOut(c, start, "start and end", dots, box{})
	} else {
		p.callOut(c, end, "end", dots, p.callOut(c, start, "start", dots, box{end.x - 5, end.y - 5, end.x + 5, end.y + 5}))
	}
}

// callOut names a point, on the side where that hides least, and returns where.
func (p *plot) callOut(c *chart, at point, text string, dots []point, taken box) box {
	s := style{9.5, true, ink}
	half := p.width(s, text)/2 + 2
	var sides []box
	for _, by := range []point{{0, -14}, {0, 14}, {-half - 7, 0}, {half + 8, 0}, {half, -14}, {-half, -14}} {
		sides = append(sides, box{at.x + by.x - half, at.y + by.y - 6, at.x + by.x + half, at.y + by.y + 6})
	}
	hidden := func(b box) (n int) {
		if b.overlaps(taken) || b.left < c.left || b.right > c.right || b.top < c.top || b.bottom > c.bottom {
			n = len(dots)
		}
		const samples = 16 // of the line from each dot to the next
		for i := 1; i < len(dots); i++ {
			for share := 0.0; share < 1; share += 1.0 / samples {
				x, y := dots[i-1].x+share*(dots[i].x-dots[i-1].x), dots[i-1].y+share*(dots[i].y-dots[i-1].y)
				if b.overlaps(box{x - 1, y - 1, x + 1, y + 1}) {
					n++
					break
				}
			}
		}
		return n
	}
	best := slices.MinFunc(sides, func(a, b box) int { return hidden(a) - hidden(b) })
	p.fill(paper, best.corners()...)
	p.text(s, centred, best.centre(), text)
	return best
}
