package studio

import (
	"cmp"
	"slices"

	"github.com/taper/taper/retime"
)

// curves finds the speed of each span, where 1 is the source's mean speed in whatever is
// paced. Holds are no part of a span.
func (p *preview) curves(r *ruler, o retime.Options) (err error) {
	corners := slices.Concat([]mark{{Source: p.Kept[0], Output: p.Lead}}, p.Pins, []mark{{Source: p.Kept[1], Output: p.Duration - p.allHeld()}})
	last := len(corners) - 1
	if o.Reverse {
		corners[0].Source, corners[last].Source = p.Kept[1], p.Kept[0]
	}
	start, whole := r.paced(corners[0].Source), r.paced(corners[last].Source)-r.paced(corners[0].Source)
	times, shares := make([]float64, last+1), make([]float64, last+1)
	for i, c := range corners {
		if times[i], shares[i] = c.Output-p.Lead, p.share(c.Source, o); whole != 0 {
			shares[i] = (r.paced(c.Source) - start) / whole
		}
		if i > 0 && i < last {
			times[i] -= p.heldBefore(c.Source, o)
		}
	}
	samples := max(40, 400/last)
	if p.Curves, err = shapeCurves(o, samples); err != nil {
		return err
	} else if p.Curves == nil && last > 1 && len(o.Ramp) == 0 {
		p.Curves = joinedCurves(times, shares, samples)
	}
	unit := p.Curves
	p.Curves, p.Paces = make([]numbers, last), make([]float64, last)
	for i := range last {
		share := shares[i+1] - shares[i]
		if share < 1e-6 { // a span without motion paces time
			share = p.share(corners[i+1].Source, o) - p.share(corners[i].Source, o)
		}
		if p.Paces[i] = 1; times[i+1] > times[i] {
			p.Paces[i] = share * (p.Kept[1] - p.Kept[0]) / (times[i+1] - times[i])
		}
		if p.Curves[i] = (numbers{1}); unit != nil {
			p.Curves[i] = slices.Clone(unit[min(i, len(unit)-1)])
		}
		for k := range p.Curves[i] {
			p.Curves[i][k] *= p.Paces[i]
		}
	}
	return nil
}

// shapeCurves returns the speed of each shape in some options, evenly sampled, with a mean of 1.
func shapeCurves(o retime.Options, samples int) (curves []numbers, err error) {
	shapes := o.Spans
	for i := range o.Accel {
		shapes = append(shapes, retime.Span{Accel: &o.Accel[i], AccelGain: o.AccelGain})
	}
	if len(o.Profile) > 0 || o.Ease != "" {
		shapes = []retime.Span{{Profile: o.Profile, Ease: o.Ease}}
	}
	for _, shape := range shapes {
		doc := clock(0, []float64{0, 1})
		shape.Time, shape.Distance = 0, 0
		if _, err := retime.Apply(doc, retime.Options{Spans: []retime.Span{shape}, Model: o.Model, Loop: o.Loop, FPS: float64(samples)}); err != nil {
			return nil, err
		}
		shown, curve := doc.Clips[0].Channels[0].SourceTimes, numbers(nil)
		for k := range len(shown) - 1 {
			curve = append(curve, float64(samples)*(shown[k+1]-shown[k]))
		}
		curves = append(curves, curve)
	}
	return curves, nil
}

// joinedCurves is shapeCurves for the smooth curve through pins, which land some shares
// of the way at some times. It is nil if a span has no motion.
func joinedCurves(times, shares []float64, samples int) []numbers {
	last := len(times) - 1
	o := retime.Options{Duration: secondsText(times[last])}
	for i := 1; i < last; i++ {
		o.Pins = append(o.Pins, secondsText(shares[i])+"="+secondsText(times[i]))
	}
	report, err := retime.ApplyClip(clock(0, []float64{0, 1}), 0, o)
	if err != nil {
		return nil
	}
	output, shown := report.TimeMap()
	curves := make([]numbers, last)
	for i := range curves {
		at := func(k int) float64 {
			return lookUp(output, shown, times[i]+(times[i+1]-times[i])*float64(k)/float64(samples))
		}
		for k := range samples {
			curves[i] = append(curves[i], float64(samples)*(at(k+1)-at(k))/cmp.Or(shares[i+1]-shares[i], 1))
		}
	}
	return curves
}
