package acceptance

import (
	"math"
	"slices"
)

// An affine is three rows of a transform, the translation last in each.
type affine [3][4]float64

func (p pose) affine() affine {
	normalise(p.rotation[:])
	x, y, z, w := p.rotation[0], p.rotation[1], p.rotation[2], p.rotation[3]
	s, t := p.scale, p.translation
	return affine{
		{s[0] * (1 - 2*(y*y+z*z)), s[1] * 2 * (x*y - z*w), s[2] * 2 * (x*z + y*w), t[0]},
		{s[0] * 2 * (x*y + z*w), s[1] * (1 - 2*(x*x+z*z)), s[2] * 2 * (y*z - x*w), t[1]},
		{s[0] * 2 * (x*z - y*w), s[1] * 2 * (y*z + x*w), s[2] * (1 - 2*(x*x+y*y)), t[2]},
	}
}

func (a *affine) times(b *affine) (product affine) {
	for row := range 3 {
		for column := range 4 {
			product[row][column] = a[row][0]*b[0][column] + a[row][1]*b[1][column] + a[row][2]*b[2][column]
		}
		product[row][3] += a[row][3]
	}
	return product
}

// A stage plays a clip on a hierarchy.
type stage struct {
	nodes  []node
	clip   *clip
	poses  []pose
	world  []affine
	placed []bool
}

func newStage(nodes []node, c *clip) *stage {
	s := &stage{nodes: nodes, clip: c, world: make([]affine, len(nodes)), placed: make([]bool, len(nodes))}
	for _, n := range nodes {
		s.poses = append(s.poses, n.rest)
	}
	return s
}

// origins writes each node's world position at time t. STEP channels play at
// the time held instead, which lets the caller keep jumps out of a length.
func (s *stage) origins(t, held float64, out [][3]float64) {
	for _, ch := range s.clip.channels {
		at := t
		if ch.interpolation == step {
			at = held
		}
		switch ch.property {
		case "translation":
			ch.at(at, s.poses[ch.node].translation[:])
		case "rotation":
			ch.at(at, s.poses[ch.node].rotation[:])
		case "scale":
			ch.at(at, s.poses[ch.node].scale[:])
		}
	}
	clear(s.placed)
	for i := range s.nodes {
		w := s.place(i)
		out[i] = [3]float64{w[0][3], w[1][3], w[2][3]}
	}
}

func (s *stage) place(i int) *affine {
	if !s.placed[i] {
		local := s.poses[i].affine()
		if m := s.nodes[i].matrix; m != nil {
			local = affine{{m[0], m[4], m[8], m[12]}, {m[1], m[5], m[9], m[13]}, {m[2], m[6], m[10], m[14]}}
		}
		if parent := s.nodes[i].parent; parent >= 0 {
			local = s.place(parent).times(&local)
		}
		s.world[i], s.placed[i] = local, true
	}
	return &s.world[i]
}

// walk calls visit with the chord that each node covers in each cell of the grid.
func (s *stage) walk(grid []float64, visit func(cell, node int, chord float64)) {
	jumps := slices.ContainsFunc(s.clip.channels, func(ch *channel) bool { return ch.interpolation == step })
	a, b := make([][3]float64, len(s.nodes)), make([][3]float64, len(s.nodes))
	for cell := range len(grid) - 1 {
		if cell == 0 || jumps {
			s.origins(grid[cell], grid[cell], a)
		}
		s.origins(grid[cell+1], grid[cell], b)
		for i, n := range s.nodes {
			if !n.inert {
				x, y, z := b[i][0]-a[i][0], b[i][1]-a[i][1], b[i][2]-a[i][2]
				visit(cell, i, math.Sqrt(x*x+y*y+z*z))
			}
		}
		a, b = b, a
	}
}

// denseGrid samples from one time to another: evenly, at the marks, and at and
// between the keys, where paths have corners.
func denseGrid(from, to float64, keys, marks []float64) []float64 {
	const cells = 600
	grid := slices.Concat(marks, []float64{from, to})
	for i := 1.0; i < cells; i++ {
		grid = append(grid, lerp(from, to, i/cells))
	}
	parts := math.Ceil(min(16, max(3, 3000/float64(len(keys)))))
	for i, key := range keys {
		grid = append(grid, key)
		for n := 1.0; i > 0 && n < parts; n++ {
			grid = append(grid, lerp(keys[i-1], key, n/parts))
		}
	}
	return sortedSet(slices.DeleteFunc(grid, func(t float64) bool { return t < from || t > to }))
}

// An odometer gives the distance covered up to each time of a grid.
type odometer struct{ grid, covered []float64 }

func (o odometer) total() float64 { return o.covered[len(o.covered)-1] }

func (o odometer) at(t float64) float64 { return interpolate(o.grid, o.covered, t) }

func (o odometer) when(distance float64) float64 { return interpolate(o.covered, o.grid, distance) }

func interpolate(xs, ys []float64, x float64) float64 {
	i, _ := slices.BinarySearch(xs, x)
	if i == 0 || i == len(xs) {
		return ys[max(i-1, 0)]
	}
	return lerp(ys[i-1], ys[i], (x-xs[i-1])/(xs[i]-xs[i-1]))
}

// worldOdometer sums the paths of all nodes, or follows the one with this name.
func worldOdometer(nodes []node, c *clip, name string, grid []float64) odometer {
	covered := make([]float64, len(grid))
	newStage(nodes, c).walk(grid, func(cell, node int, chord float64) {
		if name == "" || nodes[node].name == name {
			covered[cell+1] += chord
		}
	})
	for i := 1; i < len(covered); i++ {
		covered[i] += covered[i-1]
	}
	return odometer{grid, covered}
}

// channelOdometer measures a channel's own length or angle.
func channelOdometer(ch *channel, grid []float64) odometer {
	covered := make([]float64, len(grid))
	a, b := ch.at(grid[0], ch.buffer()), ch.buffer()
	for i := 1; i < len(grid) && ch.interpolation != step; i++ {
		covered[i] = covered[i-1] + ch.distance(a, ch.at(grid[i], b))
		a, b = b, a
	}
	return odometer{grid, covered}
}
