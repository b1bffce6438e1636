package inbetween

import (
	"math"
	"slices"

	"github.com/taper/taper/internal/format/svg"
	"github.com/taper/taper/internal/maths/plane"
)

// A tie is a point as a key has it: l and w in a skeleton, or outside them all, its place.
type tie struct {
	strip int // or -1
	at    plane.Point
	// On a limb, near has the joints that bend it. No joint can bend one that is stiff.
	near  jointSet
	stiff bool
}

// A pose is a cel's skeletons at one frame.
type pose []figure

func (p pose) tie(at plane.Point) tie {
	for i, s := range p {
		if s.limb != nil {
			if t, inside := s.limb.tie(at); inside {
				t.strip = i
				return t
			}
		} else if l, w, inside := s.Locate([2]float64{at.X, at.Y}); inside {
			return tie{strip: i, at: plane.Point{X: l, Y: w}}
		}
	}
	return tie{strip: -1, at: at}
}

func (p pose) place(t tie) plane.Point {
	if t.strip < 0 {
		return t.at
	} else if m := p[t.strip].limb; m != nil {
		return m.at(t.at.X, t.at.Y, t.near)
	}
	return pointOf(p[t.strip].At(t.at.X, t.at.Y))
}

// between returns a point on its way from one key to the next: in its skeleton's
// coordinates if both have it in the same one, and otherwise in the plane.
func (p pose) between(a, b tie, u float64) plane.Point {
	if a.strip == b.strip && a.stiff == b.stiff {
		a.at = a.at.Toward(b.at, u)
		return p.place(a)
	}
	return p.place(a).Toward(p.place(b), u)
}

// patch tells apart the regions within which a skeleton's map is smooth.
func (t tie) patch() [3]int {
	if t.strip < 0 {
		return [3]int{-1}
	}
	return [3]int{t.strip, int(t.at.X), int(math.Copysign(1, t.at.Y))}
}

// grain returns a length over which no patch of the pose bends a line much.
func (p pose) grain() float64 {
	shortest := math.Inf(1)
	for _, s := range p {
		for i := 1; i < len(s.Core); i++ {
			shortest = min(shortest, pointOf(s.Core[i]).Sub(pointOf(s.Core[i-1])).Len())
		}
	}
	return shortest / 12
}

// A tween is one stroke between two keys.
type tween struct {
	strokes [2]*Stroke
	paints  [2]svg.Paint
	runs    []run
	turns   []*turn
	id      string  // that of its stroke in the first key to have it
	hidden  [2]bool // in each half of the way
}

// A run is a subpath between two keys. If a skeleton holds any of it, it is a fine
// polyline of ties; otherwise it stays as curves.
type run struct {
	curves [2]plane.Path
	ties   [][2]tie
	lone   [2]bool // whether each key alone has it
}

// newTween matches two strokes, either of which may be nil, each with the pose of
// its key. Curves are followed to within slack. It reports whether all subpaths paired up.
func newTween(strokes [2]*Stroke, poses [2]pose, slack float64) (t *tween, paired bool) {
	t = &tween{strokes: strokes}
	var runs [2][]plane.Path
	for side, s := range strokes {
		if s != nil {
			t.paints[side], runs[side] = s.Paint, s.Path.Subpaths()
		} else {
			t.paints[side], t.paints[side].Width = strokes[1-side].Paint, 0
		}
	}
	for i := range max(len(runs[0]), len(runs[1])) {
		r := run{lone: [2]bool{i >= len(runs[1]), i >= len(runs[0])}}
		poses := poses
		switch {
		case i >= len(runs[0]):
			r.curves, poses[0] = [2]plane.Path{shrunk(runs[1][i]), runs[1][i]}, poses[1]
		case i >= len(runs[1]):
			r.curves, poses[1] = [2]plane.Path{runs[0][i], shrunk(runs[0][i])}, poses[0]
		default:
			r.curves[0], r.curves[1] = matchRuns(runs[0][i], runs[1][i], strokes)
		}
		if len(poses[0]) > 0 {
			r.bind(poses, slack)
		}
		t.runs = append(t.runs, r)
	}
	t.roundJoins(poses[0])
	return t, len(runs[0]) == len(runs[1])
}

// mostCuts bounds the points of one segment, whatever its size beside the skeleton's.
const mostCuts = 2000

// bind ties a run to the skeletons, with a point wherever either key crosses from
// one patch to the next, so that a straight stroke bends just at a joint.
func (r *run) bind(poses [2]pose, slack float64) {
	grain := min(poses[0].grain(), poses[1].grain())
	for i := range r.curves[0] {
		ends := [2]*plane.Segment{&r.curves[0][i], &r.curves[1][i]}
		at := func(u float64) [2]tie { return [2]tie{poses[0].tie(ends[0].At(u)), poses[1].tie(ends[1].At(u))} }
		cuts := 1.0
		for _, s := range ends {
			cuts = max(cuts, s.Pieces(slack), math.Ceil(s.Hull()/grain))
		}
		if cuts = min(cuts, mostCuts); i == 0 {
			r.ties = append(r.ties, at(0))
		}
		var reach func(from, to float64, last [2]tie)
		reach = func(from, to float64, last [2]tie) {
			first, step := r.ties[len(r.ties)-1], (to-from)*max(ends[0].Hull(), ends[1].Hull())
			if to-from > 1.0/mostCuts && (poses[0].coarse(first[0], last[0], step, slack) || poses[1].coarse(first[1], last[1], step, slack)) {
				reach(from, (from+to)/2, at((from+to)/2))
				reach((from+to)/2, to, last)
			} else {
				r.cross(at, from, to, last)
			}
		}
		for k := 1.0; k <= cuts; k++ {
			reach((k-1)/cuts, k/cuts, at(k/cuts))
		}
	}
	r.shareJoints()
	if !slices.ContainsFunc(r.ties, func(pair [2]tie) bool { return pair[0].strip >= 0 || pair[1].strip >= 0 }) {
		r.ties = nil
	}
}

func samePatches(a, b [2]tie) bool {
	return a[0].patch() == b[0].patch() && a[1].patch() == b[1].patch()
}

// cross adds the ties at the edges between two parameters, and then the last.
func (r *run) cross(at func(u float64) [2]tie, from, to float64, last [2]tie) {
	before, width := r.ties[len(r.ties)-1], to-from
	for range 4 { // a stroke along an edge wavers across it by rounding
		if samePatches(before, last) {
			break
		}
		lo, hi, inner, outer := from, to, before, last
		for range 30 {
			if middle := at((lo + hi) / 2); samePatches(middle, before) {
				lo, inner = (lo+hi)/2, middle
			} else {
				hi, outer = (lo+hi)/2, middle
			}
		}
		if before = outer; inner[0].strip < 0 || inner[1].strip < 0 {
			inner = outer // on a skeleton's rim, the point that it holds
		}
		if lo-from > 1e-6*width && to-hi > 1e-6*width {
			r.ties = append(r.ties, inner)
		}
		from = hi
	}
	r.ties = append(r.ties, last)
}

func (t *tween) points() (count int) {
	for _, r := range t.runs {
		count += max(len(r.ties), 3*len(r.curves[0]))
	}
	return count
}

// at appends the stroke's path at a share of the way, under a pose.
func (t *tween) at(path plane.Path, u float64, p pose) plane.Path {
	for _, r := range t.runs {
		start := len(path)
		for i := 0; r.ties == nil && i < len(r.curves[0]); i++ {
			a, b := &r.curves[0][i], &r.curves[1][i]
			s := plane.Segment{Straight: a.Straight && b.Straight}
			for k := range s.P {
				s.P[k] = a.P[k].Toward(b.P[k], u)
			}
			path = append(path, s)
		}
		var last plane.Point
		for i, pair := range r.ties {
			next := p.between(pair[0], pair[1], u)
			if i > 0 {
				path = append(path, plane.Line(last, next))
			}
			last = next
		}
		if t.turns != nil {
			copy(path[start:], path[start:].Transformed(t.turned(u)))
		}
		n := len(r.curves[0]) - 1
		path[start].Starts, path[len(path)-1].Closes = true, (r.curves[0][n].Closes || u == 1) && (r.curves[1][n].Closes || u == 0)
	}
	return path
}
