package retime

import (
	"sort"

	"github.com/taper/taper/internal/maths/solve"
)

// A shape paces a span.
type shape interface {
	// at returns the progress, which rises from 0 to 1 as alpha does and never
	// falls, and its derivative, which may be infinite.
	at(alpha float64) (progress, speed float64)
	// joints lists, in order, the alphas inside the span where the formula changes.
	joints() []float64
}

// firstReach returns the least alpha at which a shape has made some progress.
func firstReach(s shape, progress float64) float64 {
	if progress <= 0 {
		return 0
	}
	if progress = min(progress, 1); s == (even{}) {
		return progress
	}
	if p, ok := s.(*piecewise); ok && progress == 1 {
		return p.stop()
	} else if progress == 1 {
		return 1
	}
	return solve.Rising(s.at, progress, 0, 1, progress)
}

// even is constant speed.
type even struct{}

func (even) at(alpha float64) (progress, speed float64) { return alpha, 1 }
func (even) joints() []float64                          { return nil }

// A piecewise is a shape whose speed is a cubic polynomial in each piece.
type piecewise struct {
	starts []float64
	speeds [][4]float64 // coefficients of the powers of alpha minus the piece's start
	before []float64    // progress at each start
}

// add appends a piece that begins at start.
func (p *piecewise) add(start float64, speed [4]float64) {
	p.starts, p.speeds = append(p.starts, start), append(p.speeds, speed)
}

// normalise integrates the pieces and scales them to a total of 1.
func (p *piecewise) normalise() *piecewise {
	p.before = make([]float64, len(p.starts))
	total := 0.0
	for i, start := range p.starts {
		end := 1.0
		if i+1 < len(p.starts) {
			end = p.starts[i+1]
		}
		p.before[i] = total
		total += integrate(&p.speeds[i], end-start)
	}
	for i := range p.starts {
		p.before[i] /= total
		for j := range p.speeds[i] {
			p.speeds[i][j] /= total
		}
	}
	return p
}

func (p *piecewise) at(alpha float64) (progress, speed float64) {
	i := max(0, sort.SearchFloat64s(p.starts, alpha)-1)
	c, x := &p.speeds[i], alpha-p.starts[i]
	return min(1, p.before[i]+integrate(c, x)), cubicAt(c, x)
}

func (p *piecewise) joints() []float64 { return p.starts[1:] }

// stop returns the alpha after which the speed stays 0.
func (p *piecewise) stop() float64 {
	alpha := 1.0
	for i := len(p.starts) - 1; p.speeds[i] == [4]float64{}; i-- {
		alpha = p.starts[i]
	}
	return alpha
}

func cubicAt(c *[4]float64, x float64) float64 { return c[0] + x*(c[1]+x*(c[2]+x*c[3])) }

func integrate(c *[4]float64, x float64) float64 {
	return x * (c[0] + x*(c[1]/2+x*(c[2]*(1.0/3)+x*c[3]/4)))
}
