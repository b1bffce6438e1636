package analysis

import (
	"math"

	"github.com/taper/taper/internal/format/number"
	"github.com/taper/taper/retime"
)

// leastGain makes the model as good as even; a gain of 0 would mean the default.
const leastGain = 0.001

// BestEase returns the acceleration and gain of the built-in model that fit a span
// best. It tries each hundredth of the model's range that leans the span's way.
// The speed is linear in the gain, so each has its best gain in closed form.
func (m *Motion) BestEase(s *Span) (accel, gain float64) {
	start, width := m.Times[s.From], m.Times[s.To]-m.Times[s.From]
	mean := (m.Covered[s.To] - m.Covered[s.From]) / width
	model, least := retime.DefaultModel(), 0.0
	accel, gain = 0, leastGain
	for hundredths := 1.0; hundredths/100 <= model.Max && len(s.Steps) > 1; hundredths++ {
		a := math.Copysign(hundredths/100, s.Acceleration)
		c := model.Curve(a)
		// The integral of the speed less its mean, which is what the gain multiplies.
		lead := func(frame int) float64 {
			t := 2*(m.Times[frame]-start)/width - 1
			return t * (-c[2]/3 + t*(c[1]/2+t*(c[2]/3+t*c[3]/4))) * width / 2
		}
		var agreement, size float64
		for _, step := range s.Steps {
			excess := (lead(step.To) - lead(step.From)) / (m.Times[step.To] - m.Times[step.From])
			agreement, size = agreement+excess*(step.Speed/mean-1), size+excess*excess
		}
		if g := agreement / size; g > leastGain && g < 1000 && -g*agreement < least*(1+1e-9) {
			accel, gain, least = a, g, -g*agreement
		}
	}
	return accel, number.Significant(gain, 4)
}
