// Package training fits the ease model of Nowicki, Cowan and Mann to a user's own
// spans, from clips or from tracked points.
package training

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/taper/taper/internal/analysis"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/retime"
)

const (
	folds = 10
	// The speed has a degree from 1 to 3, and each of its coefficients one from 0 to 4.
	speedDegrees, coefficientDegrees = 3, 5
)

// An Example is one span: its speeds, whose mean is 1, at times from -1 to 1.
type Example struct {
	Times, Speeds []float64
	Acceleration  float64
}

// Examples returns those spans of a motion that move for three frames or more.
func Examples(m *analysis.Motion, spans []analysis.Span) (examples []Example) {
	for i := range spans {
		if s := &spans[i]; len(s.Steps) > 1 && !s.Hold {
			times, speeds := m.Normalised(s)
			examples = append(examples, Example{times, speeds, s.Acceleration})
		}
	}
	return examples
}

// A Result is a model and how it was chosen. Errors are the mean absolute
// difference from the examples' speeds; the model's own is cross-validated.
type Result struct {
	Model         *retime.Model `json:"-"`
	Spans         int           `json:"spans"`
	Degrees       []int         `json:"degrees"`
	Error         float64       `json:"error"`
	BuiltinError  float64       `json:"builtin_error"`
	ConstantError float64       `json:"constant_error"`
}

// Train tries every combination of degrees, and fits the best to all the examples.
func Train(examples []Example) (*Result, error) {
	if len(examples) < folds {
		return nil, fmt.Errorf("training needs at least %d spans that move for three frames or more, and there are %d; add clips, or lower --min-span", folds, len(examples))
	}
	t := trainer{examples: slices.Clone(examples)}
	rand.New(rand.NewPCG(1, 775)).Shuffle(len(examples), func(i, j int) { t.examples[i], t.examples[j] = t.examples[j], t.examples[i] })
	t.fitSpeeds()
	var held [folds]*table
	for fold := range held {
		held[fold] = t.fitCoefficients(fold)
	}
	candidates := combinations()
	errors := make([]float64, len(candidates))
	parallel.For(len(candidates), 100*len(candidates)*len(examples), func(i int) {
		var models [folds]*retime.Model
		for fold := range models {
			if models[fold] = held[fold].model(candidates[i]); models[fold] == nil {
				errors[i] = math.Inf(1)
				return
			}
		}
		errors[i] = t.meanError(func(n int, a float64) [4]float64 { return models[n%folds].Curve(a) })
	})
	// Of those that differ only by rounding, the first has the fewest terms.
	least := slices.Min(errors)
	best := slices.IndexFunc(errors, func(e float64) bool { return e <= least+1e-7 })

	r := &Result{Model: t.fitCoefficients(-1).model(candidates[best]), Spans: len(examples), Degrees: candidates[best], Error: errors[best]}
	for _, row := range r.Model.Coefficients {
		for i, c := range row {
			row[i] = math.Round(c*1e9)/1e9 + 0 // so that the file reads well, and is the same on every machine
		}
	}
	r.Model.Min, r.Model.Max = t.usableRange(r.Model)
	builtin := retime.DefaultModel()
	r.BuiltinError = t.meanError(func(_ int, a float64) [4]float64 { return builtin.Curve(min(max(a, builtin.Min), builtin.Max)) })
	r.ConstantError = t.meanError(func(int, float64) [4]float64 { return [4]float64{1} })
	return r, nil
}

// combinations returns the degrees of the coefficients of all 775 models, those
// with the fewest terms first.
func combinations() (all [][]int) {
	grown := [][]int{nil}
	for rows := 1; rows <= speedDegrees+1; rows++ {
		var next [][]int
		for _, degrees := range grown {
			for degree := range coefficientDegrees {
				next = append(next, append(slices.Clone(degrees), degree))
			}
		}
		if grown = next; rows > 1 {
			all = append(all, grown...)
		}
	}
	terms := func(degrees []int) (n int) {
		for _, degree := range degrees {
			n += degree + 1
		}
		return n
	}
	slices.SortStableFunc(all, func(a, b []int) int { return terms(a) - terms(b) })
	return all
}

type trainer struct {
	examples []Example // example n is in fold n % folds
	// curves has each example's polynomial of each degree, or nil if it is too short.
	curves [speedDegrees + 1][][]float64
}

func (t *trainer) fitSpeeds() {
	for degree := 1; degree <= speedDegrees; degree++ {
		for _, e := range t.examples {
			t.curves[degree] = append(t.curves[degree], polynomial(e.Times, e.Speeds, degree))
		}
	}
}

// A table holds, for each degree of speed and each of its coefficients, that
// coefficient's polynomial of each degree, or nil if the examples cannot give it.
type table [speedDegrees + 1][speedDegrees + 1][coefficientDegrees][]float64

// fitCoefficients trains on all but one fold.
func (t *trainer) fitCoefficients(heldOut int) *table {
	var fits table
	for degree := 1; degree <= speedDegrees; degree++ {
		for row := 0; row <= degree; row++ {
			var accels, values []float64
			for n, curve := range t.curves[degree] {
				if curve != nil && n%folds != heldOut {
					accels, values = append(accels, t.examples[n].Acceleration), append(values, curve[row])
				}
			}
			for own := range coefficientDegrees {
				fits[degree][row][own] = polynomial(accels, values, own)
			}
		}
	}
	return &fits
}

func (fits *table) model(degrees []int) *retime.Model {
	m := &retime.Model{}
	for row, own := range degrees {
		if m.Coefficients = append(m.Coefficients, fits[len(degrees)-1][row][own]); m.Coefficients[row] == nil {
			return nil
		}
	}
	return m
}

// polynomial returns the least-squares fit, constant first, or nil if the points
// do not settle it.
func polynomial(xs, ys []float64, degree int) []float64 {
	if len(xs) <= degree {
		return nil
	}
	powers := mat.NewDense(len(xs), degree+1, nil)
	for i, x := range xs {
		for j, power := 0, 1.0; j <= degree; j, power = j+1, power*x {
			powers.Set(i, j, power)
		}
	}
	var qr mat.QR
	var fit mat.VecDense
	if qr.Factorize(powers); qr.Cond() > 1e9 || qr.SolveVecTo(&fit, false, mat.NewVecDense(len(ys), ys)) != nil {
		return nil
	}
	return fit.RawVector().Data
}

func (t *trainer) meanError(curve func(example int, accel float64) [4]float64) float64 {
	sum, count := 0.0, 0
	for n, e := range t.examples {
		c := curve(n, e.Acceleration)
		for k, x := range e.Times {
			sum += math.Abs(c[0] + x*(c[1]+x*(c[2]+x*c[3])) - e.Speeds[k])
		}
		count += len(e.Times)
	}
	return sum / float64(count)
}

// usableRange returns the examples' accelerations, in whole thousandths, as far
// on either side of the gentlest as the model's trend keeps following them.
func (t *trainer) usableRange(m *retime.Model) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, e := range t.examples {
		low, high = min(low, math.Round(1000*e.Acceleration)), max(high, math.Round(1000*e.Acceleration))
	}
	trend := func(thousandths float64) float64 {
		c := m.Curve(thousandths / 1000)
		return c[1] + 0.6*c[3] // the least-squares slope over a whole span
	}
	from := min(max(0, low), high)
	to := from
	for from > low && trend(from-1) <= trend(from) {
		from--
	}
	for to < high && trend(to+1) >= trend(to) {
		to++
	}
	return from / 1000, to / 1000
}
