package retime

import (
	"errors"
	"slices"
)

// A Model says how the speed of a span follows from its acceleration, as in
// Nowicki, Cowan and Mann. taper fit trains one.
type Model struct {
	// Coefficients has up to four rows. Row i gives the coefficient of tⁱ in the
	// speed, where t runs from -1 to 1 over the span, as a polynomial in the
	// acceleration with its constant first.
	Coefficients [][]float64
	// Min and Max are the accelerations between which the model holds.
	Min, Max float64
}

// DefaultModel returns the model of the paper. Past its range, its trend stops
// following the acceleration.
func DefaultModel() *Model {
	return &Model{Min: -0.4, Max: 0.4, Coefficients: [][]float64{
		{1.01, -0.02, -1.19},
		{0, 1.39, 0.23, -9.33},
		{-0.03, 0.04, 2.58},
		{0.01, -0.69, -0.13, 11.23},
	}}
}

// Curve returns the coefficients of 1, t, t² and t³ in the speed at an acceleration.
func (m *Model) Curve(accel float64) (curve [4]float64) {
	for i, row := range m.Coefficients[:min(len(m.Coefficients), len(curve))] {
		for _, c := range slices.Backward(row) {
			curve[i] = curve[i]*accel + c
		}
	}
	return curve
}

func (m *Model) check() error {
	switch {
	case len(m.Coefficients) == 0 || len(m.Coefficients) > 4:
		return errors.New("--model: want one to four rows of coefficients")
	case !(m.Min <= m.Max):
		return errors.New("--model: its range must run from the least acceleration to the greatest")
	}
	return nil
}
