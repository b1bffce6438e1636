package exporters

import (
	"cmp"
	"math"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/motion/figure"
	"github.com/taper/taper/skeleton"
)

// The canvas's units are fine enough for every coordinate to be a whole number.
const (
	unitsPerPixel             = 3
	canvasWidth, canvasHeight = 960 * unitsPerPixel, 600 * unitsPerPixel // at most
	smallestCanvas            = 300 * unitsPerPixel
	canvasMargin              = 40 * unitsPerPixel

	finestTolerance   = 0.5 * unitsPerPixel
	coarsestTolerance = 8 * unitsPerPixel
	// The tolerance is loosened while the file would have more points than this.
	mostPoints = 150_000
	// The sampling is thinned to hold no more points than this in memory.
	mostSamples = 10_000_000
)

// A film is a figure's motion on the canvas of a line test.
type film struct {
	times  []float64
	tracks [][][2]float64 // for each joint, its place at each time
	// scale is the canvas's units in one of the world's.
	width, height, floor, scale float64
	strokes                     []stroke
	tolerance                   float64
}

// A stroke is a line through joints, and the samples that are enough to play it.
type stroke struct{ joints, keys []int }

func (f *film) duration() float64 { return f.times[len(f.times)-1] }

func shoot(nodes []anim.Node, fig figure.Figure, t *take, view figure.View) *film {
	rate := min(sampleRate(t.FPS), mostSamples/float64(len(fig))/t.duration)
	f := &film{times: timebase.FrameTimes(t.duration, rate), tracks: make([][][2]float64, len(fig))}
	for i := range f.tracks {
		f.tracks[i] = make([][2]float64, len(f.times))
	}
	parallel.Blocks(len(f.times), 512, 16*len(f.times)*len(fig), func(_, from, to int) {
		rig := skeleton.NewRig(nodes, &t.Clip, fig.Nodes()...)
		for k := from; k < to; k++ {
			rig.Pose(f.times[k])
			for i, j := range fig {
				p := view.Project(rig.Position(j.Node))
				f.tracks[i][k] = [2]float64{p[0], p[1]}
			}
		}
	})
	for _, joints := range fig.Strokes() {
		f.strokes = append(f.strokes, stroke{joints: joints})
	}
	f.frame(view != figure.Top)
	for f.tolerance = finestTolerance; f.chooseKeys() > mostPoints && f.tolerance < coarsestTolerance; {
		f.tolerance *= 2
	}
	return f
}

// sampleRate returns a rate from 48 to 96 whose samples line up with the frames.
func sampleRate(fps float64) float64 {
	const least = 48
	if fps = cmp.Or(fps, timebase.DefaultRate); fps < least {
		return fps * math.Ceil(least/fps)
	}
	return fps / math.Floor(fps/least)
}

// frame fits the canvas to all that is drawn, and moves the tracks onto it.
func (f *film) frame(hasFloor bool) {
	var box figure.Box
	for _, s := range f.strokes {
		for _, j := range s.joints {
			for _, p := range f.tracks[j] {
				box.Add(space.Vec{p[0], p[1]})
			}
		}
	}
	// The floor is at height 0 if that is a little below the figure, and else at its lowest point.
	if gap := -box.Max[1]; hasFloor && gap > 0 && gap < 0.25*(box.Max[1]-box.Min[1]) {
		box.Add(space.Vec{box.Min[0]})
	}
	size := box.Max.Sub(box.Min)
	if f.scale = min((canvasWidth-2*canvasMargin)/size[0], (canvasHeight-2*canvasMargin)/size[1]); box.Size() <= 1e-7*box.Max.Len() {
		f.scale = 0 // a still point; rounding errors are not motion
	}
	f.height = unitsPerPixel * math.Round(max(size[1]*f.scale+2*canvasMargin, smallestCanvas)/unitsPerPixel)
	f.width = unitsPerPixel * math.Round(max(size[0]*f.scale+2*canvasMargin, f.height)/unitsPerPixel)
	centre := box.Min.Add(size.Scale(0.5))
	f.floor = math.Round((f.height + size[1]*f.scale) / 2)
	for _, track := range f.tracks {
		for k, p := range track {
			track[k] = [2]float64{f.width/2 + (p[0]-centre[0])*f.scale, f.height/2 + (p[1]-centre[1])*f.scale}
		}
	}
}

// chooseKeys picks each stroke's keys, and returns the count of points in them all.
func (f *film) chooseKeys() (points int) {
	// Splitting a long, repetitive track whole would take quadratic time.
	const window = 512
	last := len(f.times) - 1
	parallel.For(len(f.strokes), 16*last*len(f.tracks), func(i int) {
		s := &f.strokes[i]
		if s.keys = append(s.keys[:0], 0); f.isStill(s) {
			return
		}
		for from := 0; from < last; from += window {
			f.split(s, from, min(from+window, last))
		}
	})
	for _, s := range f.strokes {
		points += len(s.keys) * len(s.joints)
	}
	return points
}

func (f *film) isStill(s *stroke) bool {
	for _, j := range s.joints {
		track := f.tracks[j]
		for _, p := range track {
			if space.Distance(p[:], track[0][:]) > f.tolerance {
				return false
			}
		}
	}
	return true
}

// split appends the keys after one sample, up to another, by the method of
// Douglas and Peucker with distances taken at equal times.
func (f *film) split(s *stroke, from, to int) {
	worst, at := f.tolerance*f.tolerance, -1
	for _, j := range s.joints {
		track := f.tracks[j]
		a, b := track[from], track[to]
		for k := from + 1; k < to; k++ {
			u := (f.times[k] - f.times[from]) / (f.times[to] - f.times[from])
			x, y := a[0]+u*(b[0]-a[0])-track[k][0], a[1]+u*(b[1]-a[1])-track[k][1]
			if d := x*x + y*y; d > worst {
				worst, at = d, k
			}
		}
	}
	if at < 0 {
		s.keys = append(s.keys, to)
		return
	}
	f.split(s, from, at)
	f.split(s, at, to)
}
