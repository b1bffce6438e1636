package plots

import (
	"cmp"
	"math"
	"slices"
	"strconv"
)

// grain is the finest detail worth drawing, in points.
const grain = 0.5

// envelope thins a line that runs left to right to the top and bottom of each
// column, so that its size depends on the plot and no peak is lost.
func envelope(line []point) (kept []point) {
	byHeight := func(a, b point) int { return cmp.Compare(a.y, b.y) }
	for len(line) > 0 {
		n := 1
		for n < len(line) && line[n].x-line[0].x < grain {
			n++
		}
		column := line[:n]
		if line = line[n:]; n > 2 {
			top, bottom := slices.Index(column, slices.MinFunc(column, byHeight)), slices.Index(column, slices.MaxFunc(column, byHeight))
			column = []point{column[min(top, bottom)], column[max(top, bottom)]}
		}
		kept = append(kept, column...)
	}
	return kept
}

// spaced drops each point that is within the grain of the last one kept.
func spaced(line []point) (kept []point) {
	for i, at := range line {
		if i == 0 || i == len(line)-1 || at.distance(kept[len(kept)-1]) >= grain {
			kept = append(kept, at)
		}
	}
	return kept
}

// strideFor returns the least round number of frames for each mark to stand for,
// if there is room for only so many.
func strideFor(frames, most int) int {
	return int(math.Round(roundUp(max(1, float64(frames-1)/float64(most)))))
}

// every returns every nth point, from the first.
func every(n int, points []point) (kept []point) {
	for i := 0; i < len(points); i += n {
		kept = append(kept, points[i])
	}
	return kept
}

// perFrame says what a mark stands for.
func perFrame(mark string, stride int) string {
	if stride == 1 {
		return "a " + mark + " per frame"
	}
	return "a " + mark + " every " + strconv.Itoa(stride) + " frames"
}
