package analysis

import "math"

// sums are what a weighted least-squares fit of up to a cubic needs.
type sums struct {
	powers  [7]float64 // of weight × xⁱ
	moments [4]float64 // of weight × xⁱ × y
	squares float64    // of weight × y²
}

func (s *sums) add(x, y, weight float64) {
	term := weight
	for i := range s.powers {
		if s.powers[i] += term; i < len(s.moments) {
			s.moments[i] += term * y
		}
		term *= x
	}
	s.squares += weight * y * y
}

// A fit is polynomials of rising degree through the same points. By Cholesky's
// method, each further term takes the square of its gain off the error.
type fit struct {
	factor  [4][4]float64
	gains   [4]float64
	squares float64
}

func (f *fit) solve(s *sums, terms int) {
	f.squares = s.squares
	for i := range terms {
		f.gains[i] = s.moments[i]
		for j := 0; j <= i; j++ {
			sum := s.powers[i+j]
			for k := range j {
				sum -= f.factor[i][k] * f.factor[j][k]
			}
			if j < i {
				f.factor[i][j] = sum / f.factor[j][j]
				f.gains[i] -= f.factor[i][j] * f.gains[j]
			} else {
				f.factor[i][i] = math.Sqrt(max(sum, 1e-13*s.powers[2*i]))
			}
		}
		f.gains[i] /= f.factor[i][i]
	}
}

// residual returns the weighted squared error of the fit with some terms.
func (f *fit) residual(terms int) float64 {
	left := f.squares
	for _, gain := range f.gains[:terms] {
		left -= gain * gain
	}
	return left
}

// An estimate is a speed and the variance of its error.
type estimate struct{ value, variance float64 }

// at returns what the fit with some terms gives at x.
func (f *fit) at(x float64, terms int) (e estimate) {
	var basis [4]float64
	power := 1.0
	for i := range terms {
		basis[i], power = power, power*x
		for j := range i {
			basis[i] -= f.factor[i][j] * basis[j]
		}
		basis[i] /= f.factor[i][i]
		e.value, e.variance = e.value+f.gains[i]*basis[i], e.variance+basis[i]*basis[i]
	}
	return e
}

// exp turns an estimate of a logarithm into one of the speed.
func (e estimate) exp() estimate {
	value := math.Exp(e.value)
	return estimate{value, value * value * e.variance}
}
