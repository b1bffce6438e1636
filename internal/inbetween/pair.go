package inbetween

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/taper/taper/internal/format/svg"
	"github.com/taper/taper/internal/maths/plane"
)

// pairUp returns, for each stroke of a key, the index of its partner in the next, or -1.
// Strokes of one name go together first, and then all that are left.
func pairUp(keys [2][]Stroke) []int {
	partners, taken := slices.Repeat([]int{-1}, len(keys[0])), make([]bool, len(keys[1]))
	for pass := range len(labels{}) + 1 {
		sets := map[string][2][]int{}
		for side, strokes := range keys {
			for i := range strokes {
				name := "any"
				if pass < len(labels{}) {
					name = strokes[i].labels[pass]
				}
				if name != "" && strokes[i].prop != nil {
					name += "\x00" + strokes[i].element // text and images go only with their own kind
				}
				if set := sets[name]; name != "" && (side == 0 && partners[i] < 0 || side == 1 && !taken[i]) {
					set[side] = append(set[side], i)
					sets[name] = set
				}
			}
		}
		for _, set := range sets {
			if pass == byID && (len(set[0]) > 1 || len(set[1]) > 1) {
				continue // such as Figma's Vector and Vector_2, which nobody chose
			}
			for _, pair := range inOrder(keys, set) {
				partners[pair[0]], taken[pair[1]] = pair[1], true
			}
		}
	}
	return partners
}

// mostTries bounds the pairs that are compared. Past it, strokes pair from the first.
const mostTries = 4_000_000

// inOrder pairs each of the fewer strokes with one of the others, keeping their order.
func inOrder(keys [2][]Stroke, set [2][]int) (pairs [][2]int) {
	few := 0
	if len(set[1]) < len(set[0]) {
		few = 1
	}
	count, spare := len(set[few]), len(set[1-few])-len(set[few])
	skips := make([]int, count)
	if count > 0 && spare > 0 && count*spare <= mostTries {
		skips = likeliest(looksOf(keys[few], set[few]), looksOf(keys[1-few], set[1-few]))
	}
	for i, skip := range skips {
		var pair [2]int
		pair[few], pair[1-few] = set[few][i], set[1-few][i+skip]
		pairs = append(pairs, pair)
	}
	return pairs
}

// A look is what tells a stroke from others, however it is moved and turned; and its middle.
type look struct {
	*Stroke
	middle plane.Point
	// radius is its points' root mean square distance from the middle.
	radius, length float64
}

func looksOf(strokes []Stroke, chosen []int) (looks []look) {
	for _, i := range chosen {
		r := plane.NewRuler(strokes[i].Path)
		l := look{Stroke: &strokes[i], length: r.Length()}
		points, _ := ring(r)
		l.middle = r.At(0).Sub(points[0])
		for _, p := range points {
			l.radius += p.Dot(p) / spots
		}
		l.radius = math.Sqrt(l.radius)
		looks = append(looks, l)
	}
	return looks
}

func apart(a, b float64) float64 { return math.Abs(a-b) / cmp.Or(a+b, 1) }

func inksApart(a, b *svg.Ink) (sum float64) {
	if a.None != b.None {
		return 1
	}
	for i := 0; i < len(a.Colour) && !a.None; i++ {
		sum += math.Abs(a.Colour[i]-b.Colour[i]) / 2
	}
	return min(sum, 1)
}

// unlike is 0 for copies, and grows by about 1 for each thing that plainly differs.
func (a *look) unlike(b *look) float64 {
	sum := 2*apart(a.radius, b.radius) + 2*apart(a.length, b.length) + apart(float64(len(a.Path)), float64(len(b.Path))) +
		inksApart(&a.Fill, &b.Fill) + inksApart(&a.Stroke.Stroke, &b.Stroke.Stroke) + apart(a.Width, b.Width)
	if a.element != b.element {
		sum += 0.5
	}
	if a.Path[len(a.Path)-1].Closes != b.Path[len(b.Path)-1].Closes {
		sum += 0.5
	}
	return sum
}

// likeliest returns how many of many to pass over before the partner of each of few. Place
// counts too, after the key's own move, which is guessed in three ways and then fitted.
func likeliest(few, many []look) []int {
	size := math.SmallestNonzeroFloat64
	for _, l := range many {
		size = max(size, l.radius+l.middle.Sub(many[0].middle).Len())
	}
	best, least, plain := []int(nil), math.Inf(1), math.Inf(1)
	for _, shift := range []plane.Point{{}, many[0].middle.Sub(few[0].middle), many[len(many)-1].middle.Sub(few[len(few)-1].middle)} {
		move := turn{to: complexOf(shift), scale: 1}
		for range 2 {
			factor := cmplx.Rect(move.scale, move.angle)
			cost := func(i, skip int) float64 {
				miss := move.to + (complexOf(few[i].middle)-move.from)*factor - complexOf(many[i+skip].middle)
				return few[i].unlike(&many[i+skip]) + min(math.Sqrt(squared(miss))/size, 1)
			}
			skips, total := cheapest(len(few), len(many)-len(few), cost)
			if total < least-1e-6 {
				best, least = skips, total
			}
			_, total = cheapest(len(few), 0, cost)
			plain = min(plain, total)
			var f fit
			for i, skip := range skips {
				f.add(few[i].middle, many[i+skip].middle, 1)
			}
			if move, _ = f.turn(); len(few) < 3 || !(move.scale > 0 && move.scale < 1e6) {
				break // any two places fit
			}
		}
	}
	if !(plain > 1.2*least+1e-6) || best[len(best)-1] == 0 { // in doubt, the last were added
		return make([]int, len(few))
	}
	return best
}

// cheapest returns count numbers from 0 to most, none under the one before, of the least cost in all.
func cheapest(count, most int, cost func(i, skip int) float64) (skips []int, total float64) {
	totals, chosen := make([]float64, most+1), make([]bool, count*(most+1))
	for i := range count {
		for skip := range totals {
			if totals[skip] += cost(i, skip); skip == 0 || totals[skip] < totals[skip-1] {
				chosen[i*(most+1)+skip] = true
			} else {
				totals[skip] = totals[skip-1]
			}
		}
	}
	skips = make([]int, count)
	for i, skip := count-1, most; i >= 0; i-- {
		for !chosen[i*(most+1)+skip] {
			skip--
		}
		skips[i] = skip
	}
	return skips, totals[most]
}
