package plots

import (
	"bytes"
	"image/color"
	"image/png"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/taper/taper/internal/analysis"
)

// moving returns the motion of a point, at 12 frames a second.
func moving(frames int, place func(seconds float64) [3]float64) *analysis.Motion {
	m := &analysis.Motion{FPS: 12, Unit: "m", Subject: "Ball", NodeName: "Ball", Movers: 1, Covered: make([]float64, frames)}
	for k := range frames {
		m.Times, m.Trail = append(m.Times, float64(k)/12), append(m.Trail, place(float64(k)/12))
		if k > 0 {
			a, b := m.Trail[k-1], m.Trail[k]
			m.Covered[k] = m.Covered[k-1] + math.Hypot(math.Hypot(a[0]-b[0], a[1]-b[1]), a[2]-b[2])
		}
	}
	return m
}

// falling covers 5t² metres, so its speed is 10t.
func falling(t float64) [3]float64 { return [3]float64{4 * t * t, -3 * t * t, 0} }

func jittery(frames int) *analysis.Motion {
	random := rand.New(rand.NewPCG(1, 2))
	return moving(frames, func(t float64) [3]float64 {
		return [3]float64{math.Sin(t) + random.Float64()/50, math.Cos(t / 3), 0}
	})
}

func analysed(t *testing.T, m *analysis.Motion, keys ...int) *drawing {
	t.Helper()
	data, err := Analysis("clip", m, m.SpansAt(keys), "svg")
	return readBack(t, data, err)
}

const inkLine, inkFill = "stroke:#222222", "fill:#222222"

func TestSpeedReadsTrueFromItsAxes(t *testing.T) {
	d := analysed(t, moving(13, falling))
	line := d.shape(inkLine, 1, 12)[0]
	x, y := d.scales(line[0].y)
	for k, at := range line {
		near(t, "time", x(at.x), (float64(k)+0.5)/12, 0.001)
		near(t, "speed", y(at.y), 10*(float64(k)+0.5)/12, 0.01)
	}
	if want := []string{"Speed (m/s)", "Distance (m)", "y (m)"}; !slices.Equal(d.Upright, want) {
		t.Errorf("vertical axes %q, want %q", d.Upright, want)
	}
	d.find("Time (s)")
	d.find("1 s, 13 frames at 12 fps · 1 span")
}

func TestTwosMakeNoComb(t *testing.T) {
	d := analysed(t, moving(25, func(t float64) [3]float64 { return [3]float64{math.Floor(6*t+0.1) / 2} }))
	line := d.shape(inkLine, 1, 12)[0]
	_, y := d.scales(line[0].y)
	for _, at := range line {
		near(t, "speed", y(at.y), 3, 0.01)
	}
}

func TestSpacingLiesUnderTheSpeedOnOneTimeAxis(t *testing.T) {
	d := analysed(t, moving(13, falling), 7)
	speeds, dots, ticks := d.shape(inkLine, 1, 12)[0], d.shape(inkFill, 13, 1), d.shape(inkLine, 13, 2)
	x, y := d.scales(dots[0][0].y)
	for k, dot := range dots {
		near(t, "time", x(dot[0].x), float64(k)/12, 0.001)
		near(t, "distance", y(dot[0].y), 5*float64(k*k)/144, 0.002)
		near(t, "the tick's height", ticks[k][0].y, dot[0].y, 0.011)
		if k > 0 {
			near(t, "the speed's place between two frames", speeds[k-1].x, (dots[k-1][0].x+dot[0].x)/2, 0.02)
		}
	}
	d.find("a tick per frame")
	if !slices.ContainsFunc(d.Texts, func(l label) bool { return l.Text == "7" && math.Abs(l.X+l.Width/2-dots[7][0].x) < 0.1 }) {
		t.Error("key frame 7 has no number above its dot")
	}
}

func TestAPoseReadsAsItsMeanJoint(t *testing.T) {
	m := moving(13, falling)
	m.Subject, m.NodeName, m.Movers = "the pose", "Left<Hand>", 20
	for k := range m.Covered {
		m.Covered[k] *= 20
	}
	d := analysed(t, m)
	d.find("mean of the 20 joints")
	d.find("of Left<Hand>, which travels furthest")
	fastest, last := d.shape(inkLine, 1, 12)[0][11], d.shape(inkFill, 13, 1)[12][0]
	_, y := d.scales(fastest.y)
	near(t, "speed", y(fastest.y), 10*11.5/12, 0.01)
	_, y = d.scales(last.y)
	near(t, "distance", y(last.y), 5, 0.002)

	data, err := Retiming("clip", &Change{Before: m, After: m}, "svg")
	d = readBack(t, data, err)
	for _, colour := range []string{"stroke:#D55E00", "stroke:#0072B2"} {
		fastest = d.shape(colour, 1, 12)[0][11]
		_, y = d.scales(fastest.y)
		near(t, "speed in a retime", y(fastest.y), 10*11.5/12, 0.02)
	}
	near(t, "the motion's own length", m.Length(), 100, 1e-9)
}

func TestTrimmedMotionKeepsItsFrameNumbers(t *testing.T) {
	m := moving(13, falling)
	for k := range m.Times {
		m.Times[k] += 10
	}
	d := analysed(t, m, 7)
	for _, key := range []string{"120", "127", "132"} {
		d.find(key)
	}
}

func TestSpansDifferInColourAndShape(t *testing.T) {
	// A second each of speeding up, going on, slowing down and standing.
	d := analysed(t, moving(49, func(t float64) [3]float64 {
		up, on, down := min(t, 1), min(max(t-1, 0), 1), min(max(t-2, 0), 1)
		return [3]float64{up*up + 2*on + down*(2-down)}
	}), 12, 24, 36)
	for i, span := range []struct {
		label, colour string
		slope         float64
	}{{"accelerate", "#E69F00", 8}, {"even", "#009E73", 0}, {"decelerate", "#0072B2", -8}, {"hold", "#999999", 0}} {
		wedges := d.shapes("fill:" + span.colour)
		legend, wedge := wedges[0][0], wedges[1][0]
		near(t, span.label+"'s place in the legend", d.find(span.label).X-legend[3].x, 5, 2)
		x, _ := d.scales(wedge[0].y)
		near(t, span.label+"'s start", x(wedge[0].x), float64(i), 0.01)
		near(t, span.label+"'s end", x(wedge[3].x), float64(i+1), 0.01)
		near(t, span.label+"'s slope", wedge[2].y-wedge[1].y, span.slope, 0.02)
	}
	d.find("36")
	d.find("48")
}

func TestTrajectoryKeepsItsShapeInTheBestPlane(t *testing.T) {
	for _, c := range []struct {
		view       string
		across, up int
	}{{"the front", 0, 1}, {"the side", 2, 1}, {"above", 0, 2}, {"above", 2, 0}} {
		m := moving(20, func(t float64) [3]float64 {
			at := [3]float64{t / 100, t / 100, t / 100}
			at[c.across], at[c.up] = 5+2*math.Cos(3*t), math.Sin(3*t)
			return at
		})
		d := analysed(t, m)
		d.find("from " + c.view + "; a dot per frame")
		d.find("xyz"[c.across:c.across+1] + " (m)")
		fills := slices.DeleteFunc(d.shapes(inkFill), func(parts [][]point) bool { return len(parts) != 20 })
		dots := fills[len(fills)-1] // the spacing has dots too
		x, y := d.scales(dots[0][0].y)
		for k, dot := range dots {
			near(t, "across", x(dot[0].x), m.Trail[k][c.across], 0.002)
			near(t, "up", y(dot[0].y), m.Trail[k][c.up], 0.002)
		}
		near(t, "aspect", math.Abs((x(1)-x(0))/(y(1)-y(0))), 1, 0.002)
		for name, dot := range map[string]point{"start": dots[0][0], "end": dots[19][0]} {
			l := d.find(name)
			near(t, name+"'s distance from its dot", dot.distance(point{l.X, -l.Depth}), 0, 35)
		}
	}
}

func TestMotionsWithNoTrajectory(t *testing.T) {
	turning := moving(13, falling)
	turning.Trail, turning.Node, turning.Unit = nil, -1, "rad"
	d := analysed(t, turning)
	if !slices.Contains(d.Upright, "Distance (rad)") {
		t.Errorf("vertical axes %q lack the distance", d.Upright)
	}
	for _, frames := range []int{1, 13} {
		still := moving(frames, func(float64) [3]float64 { return [3]float64{} })
		analysed(t, still).find("Nothing that is measured moves")
		data, err := Retiming("clip", &Change{Before: still, After: turning}, "svg")
		readBack(t, data, err).find("Nothing that is measured moves")
	}
}

func TestExtremeSizesStayFinite(t *testing.T) {
	for _, size := range []float64{1e-40, 1e-7, 1e9, 1e200} {
		for _, frames := range []int{2, 13} {
			analysed(t, moving(frames, func(t float64) [3]float64 { return [3]float64{1e30, size * t * t} })).find("start")
		}
	}
}

func TestOnlyARareSpikeIsLeftOffTheScale(t *testing.T) {
	d := analysed(t, moving(100, func(t float64) [3]float64 { return [3]float64{t + 50*min(math.Ceil(t), 1)} }))
	d.find("off the scale: 601 m/s into frame 1")
	line := d.shape(inkLine, 1, 99)[0]
	_, y := d.scales(line[50].y)
	near(t, "speed", y(line[50].y), 1, 0.002)
	if d = analysed(t, moving(100, falling)); slices.ContainsFunc(d.Texts, func(l label) bool { return strings.Contains(l.Text, "off the scale") }) {
		t.Error("a steady rise was cut off")
	}
}

func TestRetimingSharesItsScales(t *testing.T) {
	before, after := moving(13, falling), moving(25, func(t float64) [3]float64 { return [3]float64{2.5 * t} })
	change := &Change{Before: before, After: after, Output: []float64{0, 0.5, 2}, Source: []float64{0, 0.5, 1}}
	data, err := Retiming("clip", change, "svg")
	d := readBack(t, data, err)
	const was, is = "stroke:#D55E00", "stroke:#0072B2"
	fast, even := d.shape(was, 1, 12)[0][11], d.shape(is, 1, 24)[0][11]
	x, y := d.scales(fast.y)
	near(t, "the speed before", y(fast.y), 10*11.5/12, 0.02)
	near(t, "the time after, on the axis before", x(even.x), 11.5/12, 0.002)

	dots := d.shape("fill:#0072B2", 25, 1)
	x, y = d.scales(dots[0][0].y)
	near(t, "frame 6 before", y(d.shape(was, 13, 2)[6][0].y), 1.25, 0.002)
	near(t, "frame 18 after", y(d.shape(is, 25, 2)[18][0].y), 3.75, 0.002)
	near(t, "the speed's time, on the axis of the spacing", x(even.x), 11.5/12, 0.002)
	near(t, "the time of frame 18", x(dots[18][0].x), 1.5, 0.002)

	line := d.shape(is, 1, 3)[0]
	near(t, "the map's corner across", (line[1].x-line[0].x)/(line[2].x-line[0].x), 0.25, 0.001)
	near(t, "the map's corner up", (line[1].y-line[0].y)/(line[2].y-line[0].y), 0.5, 0.001)
	unchanged := d.shape("dasharray", 1, 2)[0]
	near(t, "the unchanged line's distance from the corner", line[1].distance(point{(unchanged[0].x + unchanged[1].x) / 2, (unchanged[0].y + unchanged[1].y) / 2}), 0, 0.02)
}

func TestNamesStayText(t *testing.T) {
	m := moving(13, falling)
	for name, want := range map[string]string{
		`$\frac{a$ <b>&amp;"]]>`:   `$\frac{a$ <b>&amp;"]]>`,
		"a\nb\x00\x1b\u202e\uffff": `a\nb\x00\x1b\u202e\uffff`,
		"歩く é\xff":                 "歩く é\ufffd",
		`<svg width="`:             `<svg width="`,
	} {
		m.Subject = name
		data, err := Analysis(name, m, m.SpansAt(nil), "svg")
		if d := readBack(t, data, err); d.Texts[0].Text != want || !strings.Contains(d.Texts[1].Text, want) {
			t.Errorf("%q is drawn as %q and %q", name, d.Texts[0].Text, d.Texts[1].Text)
		}
	}
	data, err := Analysis("first"+strings.Repeat("W", 1e5)+"last", m, m.SpansAt(nil), "svg")
	if title := readBack(t, data, err).Texts[0].Text; len(title) > 55 || !strings.HasPrefix(title, "first") || !strings.HasSuffix(title, "last") {
		t.Errorf("a long title is drawn as %q", title)
	}
	lacking, _ := Analysis("歩", m, m.SpansAt(nil), "png")
	if spelt, err := Analysis(`\u6b69`, m, m.SpansAt(nil), "png"); err != nil || !bytes.Equal(lacking, spelt) {
		t.Errorf("a PNG does not spell out a glyph that its font lacks (%v)", err)
	}
}

func TestTextKeepsItsWidthInAnyFont(t *testing.T) {
	// An Arial digit is 0.556 em wide, and a full stop half that.
	near(t, "the width of 0.5 in 9 points", analysed(t, moving(13, falling)).find("0.5").Width, 9*2.5*0.556, 0.02)
}

func TestPNGMatchesSVG(t *testing.T) {
	m := moving(13, falling)
	data, err := Analysis("clip", m, m.SpansAt(nil), "png")
	if err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	d := analysed(t, m)
	wedge, end := d.shapes("fill:#E69F00")[1][0], d.shape("fill:#D55E00", 1, 4)[0]
	for at, want := range map[point]color.RGBA{
		{wedge[3].x - 5, wedge[3].y + 3}: {0xe6, 0x9f, 0, 0xff},
		{end[0].x + 4, end[0].y - 4}:     {0xd5, 0x5e, 0, 0xff},
		d.shape(inkFill, 13, 1)[8][0]:    {0x22, 0x22, 0x22, 0xff},
		{5, -5}:                          {0xff, 0xff, 0xff, 0xff},
	} {
		if got := color.RGBAModel.Convert(picture.At(int(2*at.x), int(-2*at.y))); got != want {
			t.Errorf("the pixel at %v is %v, want %v", at, got, want)
		}
	}
}

func TestLongClipsStaySmallAndRepeatable(t *testing.T) {
	for frames, note := range map[int]string{4511: "a tick every 50 frames", 100_000: "a tick every 1000 frames"} {
		m := jittery(frames)
		var keys []int
		for k := 0; k < frames; k += 30 {
			keys = append(keys, k)
		}
		data, err := Analysis("clip", m, m.SpansAt(keys), "svg")
		readBack(t, data, err).find(note)
		if again, _ := Analysis("clip", m, m.SpansAt(keys), "svg"); len(data) > 500_000 || !bytes.Equal(data, again) {
			t.Errorf("%d frames take %d bytes, and then %d", frames, len(data), len(again))
		}
	}
}

func TestEnvelopeKeepsPeaks(t *testing.T) {
	line := make([]point, 10_000)
	for i := range line {
		line[i].x = float64(i) / 100
	}
	line[1234].y, line[1235].y = 9, -7
	if kept := envelope(line); len(kept) > 402 || !slices.Contains(kept, line[1234]) || !slices.Contains(kept, line[1235]) {
		t.Errorf("kept %d points: %v", len(kept), kept)
	}
}

func TestFormatOf(t *testing.T) {
	for path, want := range map[string]string{"a.svg": "svg", "a.b/C.PNG": "png", "a.pdf": "", "svg": "", "-": "", "a.png/": ""} {
		if got, err := FormatOf(path); got != want || (err == nil) != (want != "") {
			t.Errorf("FormatOf(%q) = %q, %v", path, got, err)
		}
	}
}

func BenchmarkAnalysis(b *testing.B) {
	m := jittery(4511)
	spans := m.Spans(1)
	for _, format := range []string{"svg", "png"} {
		b.Run(format, func(b *testing.B) {
			for b.Loop() {
				if _, err := Analysis("clip", m, spans, format); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
