package plots

import (
	"bytes"
	"encoding/xml"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// A drawing is an SVG as a reader sees it. Its y runs up the plot.
type drawing struct {
	t     *testing.T
	Texts []label `xml:"text"`
	// Upright are the labels of vertical axes.
	Upright []string `xml:"g>text"`
	Shapes  []struct {
		Data  string `xml:"d,attr"`
		Style string `xml:"style,attr"`
	} `xml:"path"`
}

type label struct {
	X     float64 `xml:"x,attr"`
	Depth float64 `xml:"y,attr"`
	Width float64 `xml:"textLength,attr"`
	Text  string  `xml:",chardata"`
}

func readBack(t *testing.T, data []byte, err error) *drawing {
	t.Helper()
	d := &drawing{t: t}
	if err == nil {
		err = xml.Unmarshal(data, d)
	}
	if err != nil {
		t.Fatal(err)
	}
	if bytes.Contains(data, []byte("NaN")) || bytes.Contains(data, []byte("Inf")) {
		t.Fatal("the drawing has a number that is not finite")
	}
	return d
}

func (d *drawing) find(text string) label {
	d.t.Helper()
	i := slices.IndexFunc(d.Texts, func(l label) bool { return strings.Contains(l.Text, text) })
	if i < 0 {
		d.t.Fatalf("no text %q among %v", text, d.Texts)
	}
	return d.Texts[i]
}

var (
	corner = regexp.MustCompile(`(?:^|L)([-\d.e+]+),([-\d.e+]+)`)
	circle = regexp.MustCompile(`^([-\d.e+]+),([-\d.e+]+)(?:L[^A]*)?A([\d.]+)`)
)

func number(text string) float64 {
	v, _ := strconv.ParseFloat(text, 64)
	return v
}

// shapes returns the parts of each path that has some style. A part is its corners
// or, for a dot, its centre.
func (d *drawing) shapes(style string) (shapes [][][]point) {
	for _, s := range d.Shapes {
		if !strings.Contains(s.Style, style) {
			continue
		}
		var parts [][]point
		for _, data := range strings.Split(s.Data, "M")[1:] {
			var part []point
			for _, m := range corner.FindAllStringSubmatch(data, -1) {
				part = append(part, point{number(m[1]), -number(m[2])})
			}
			if m := circle.FindStringSubmatch(data); m != nil {
				part = []point{{number(m[1]) - number(m[3]), -number(m[2])}}
			}
			parts = append(parts, part)
		}
		shapes = append(shapes, parts)
	}
	return shapes
}

// shape returns the parts of the first path that has a style, and so many parts of
// so many points.
func (d *drawing) shape(style string, count, points int) [][]point {
	d.t.Helper()
	for _, parts := range d.shapes(style) {
		if len(parts) == count && len(parts[0]) == points {
			return parts
		}
	}
	d.t.Fatalf("no path of %s with %d parts of %d points", style, count, points)
	return nil
}

func fitted(places, values []float64) func(float64) float64 {
	n := len(places) - 1
	return func(at float64) float64 {
		return values[0] + (at-places[0])*(values[n]-values[0])/(places[n]-places[0])
	}
}

// scales reads the horizontal axis that is next below a height, and the vertical
// one that is at that height, from their marks and the numbers printed beside them.
func (d *drawing) scales(height float64) (x, y func(float64) float64) {
	d.t.Helper()
	var axis [][]point
	for _, parts := range d.shapes("stroke:#999999;stroke-width:0.6") {
		if at := parts[0][0].y; at <= height+0.02 && (axis == nil || at > axis[0][0].y) {
			axis = parts
		}
	}
	if axis == nil {
		d.t.Fatalf("no axis below %v", height)
	}
	origin := axis[0][0]
	var xs, xValues, ys, yValues []float64
	for _, mark := range axis[1:] {
		xs = append(xs, mark[0].x)
	}
	settled := false
	for _, l := range d.Texts {
		v, err := strconv.ParseFloat(strings.ReplaceAll(l.Text, "−", "-"), 64)
		middle := -l.Depth + 3.15 // of digits of 9 points
		found := len(ys) > 1 && height > slices.Min(ys)-math.Abs(ys[1]-ys[0]) && height < slices.Max(ys)+math.Abs(ys[1]-ys[0])
		switch {
		case len(xValues) == len(xs):
		case err == nil && middle < origin.y-5 && middle > origin.y-15 && l.X > origin.x-15 && l.X < axis[0][1].x:
			xValues = append(xValues, v)
		case err == nil && !settled && l.X < origin.x-8 && l.X > origin.x-45:
			ys, yValues = append(ys, middle), append(yValues, v)
		case found:
			settled = true
		default:
			ys, yValues = nil, nil // those were another chart's
		}
	}
	return fitted(xs, xValues), fitted(ys, yValues)
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s reads %v, want %v", what, got, want)
	}
}
