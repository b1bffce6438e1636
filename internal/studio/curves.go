package studio

import "github.com/taper/taper/retime"

// shapeCurves returns the speed of each shape in some options, evenly sampled. A
// profile's is in the units of its values, and any other has a mean of 1.
func shapeCurves(o retime.Options) ([]numbers, error) {
	shapes := o.Spans
	for i := range o.Accel {
		shapes = append(shapes, retime.Span{Accel: &o.Accel[i], AccelGain: o.AccelGain})
	}
	if len(o.Profile) > 0 || o.Ease != "" {
		shapes = []retime.Span{{Profile: o.Profile, Ease: o.Ease}}
	}
	curves := make([]numbers, len(shapes))
	for i, shape := range shapes {
		samples := max(40, 400/len(shapes))
		doc := clock(0, []float64{0, 1})
		shape.Time, shape.Distance = 0, 0
		if _, err := retime.Apply(doc, retime.Options{Spans: []retime.Span{shape}, Model: o.Model, FPS: float64(samples)}); err != nil {
			return nil, err
		}
		shown, scale := doc.Clips[0].Channels[0].SourceTimes, profileMean(shape.Profile)*float64(samples)
		for k := range len(shown) - 1 {
			curves[i] = append(curves[i], scale*(shown[k+1]-shown[k]))
		}
	}
	return curves, nil
}

// profileMean returns the mean of a profile's spline, or 1 without one. It is that of
// the trapezoid rule, less what the two ends bend off it.
func profileMean(values []float64) float64 {
	n, sum := len(values)-1, 0.0
	for _, v := range values {
		sum += v
	}
	switch n {
	case -1:
		return 1
	case 0:
		return sum
	}
	return (sum - (values[0]+values[n])/2 + (values[n]-values[n-1]-values[1]+values[0])/12) / float64(n)
}
