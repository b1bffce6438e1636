package acceptance

import (
	"math"
	"regexp"
	"slices"
)

// rejoined returns the clip that --interp asks for, still in source time. The
// cut comes first, so the poses at the cuts are keys like any other.
func rejoined(c *clip, r request, m timeMap) *clip {
	if r.interp == "" || r.holdsFrames() {
		return c
	}
	joined := &clip{name: c.name}
	for _, ch := range c.channels {
		if !ch.integer {
			from, to := m.kept()
			ch = rejoin(keysWithin(ch, from, to, m.sourceSlack), r.interp, r.reverse)
		}
		joined.channels = append(joined.channels, ch)
	}
	return joined
}

// keysWithin returns a LINEAR channel of the keys that a cut leaves.
func keysWithin(ch *channel, from, to, slack float64) *channel {
	from, to = min(max(from, ch.times[0]), ch.times[len(ch.times)-1]), max(min(to, ch.times[len(ch.times)-1]), ch.times[0])
	cut := *ch
	cut.interpolation, cut.values = linear, nil
	cut.times = slices.DeleteFunc(slices.Clone(ch.times), func(t float64) bool { return t <= from+slack || t >= to-slack })
	cut.times = sortedSet(append(cut.times, from, to))
	value := ch.buffer()
	for _, t := range cut.times {
		cut.values = append(cut.values, ch.at(t, value)...)
	}
	return &cut
}

func rejoin(ch *channel, kind string, reverse bool) *channel {
	n := len(ch.times)
	if kind == "linear" || n == 1 {
		return ch
	}
	joined := *ch
	if kind == "step" {
		joined.interpolation = step
		// Played backward, a key holds through the interval before it.
		joined.times = slices.Clone(ch.times)
		for i := 1; reverse && i < n; i++ {
			joined.times[i] = math.Nextafter(ch.times[i-1], math.Inf(1))
		}
		return &joined
	}

	// A flip carries over to later keys, so that a half turn keeps its direction.
	for i, sign := 1, 1.0; i < n && ch.isRotation(); i++ {
		key := ch.key(i)
		if sign*dot(ch.key(i-1), key) < 0 {
			sign = -sign
		}
		for k := range key {
			key[k] *= sign
		}
	}
	joined.interpolation, joined.values = cubic, make([]float64, 3*len(ch.values))
	slopes := make([]float64, n-1)
	for k := range ch.width {
		for i := range slopes {
			slopes[i] = (ch.key(i + 1)[k] - ch.key(i)[k]) / (ch.times[i+1] - ch.times[i])
		}
		for i := range n {
			tangent := tangents[kind](slopes, i)
			joined.element(3 * i)[k], joined.key(i)[k], joined.element(3*i + 2)[k] = tangent, ch.key(i)[k], tangent
		}
	}
	for k := range ch.width {
		if unitPointer.MatchString(ch.label) {
			keepWithin(&joined, k, 1)
		} else if amountPointer.MatchString(ch.label) {
			keepWithin(&joined, k, math.Inf(1))
		}
	}
	return &joined
}

// unitPointer matches the labels of pointers to properties that run from 0 to 1.
var unitPointer = regexp.MustCompile(`/(color|attenuationColor|strength|anisotropyStrength|(baseColor|emissive|metallic|roughness|clearcoat|clearcoatRoughness|iridescence|sheenColor|sheenRoughness|specular|transmission|diffuseTransmission|diffuseTransmissionColor)Factor)\)$`)

// amountPointer matches those of properties that are never negative.
var amountPointer = regexp.MustCompile(`/(intensity|alphaCutoff|dispersion|emissiveStrength|iridescenceThickness(Minimum|Maximum)|specularColorFactor|thicknessFactor)\)$`)

// keepWithin flattens the keys around each span where a component leaves the range
// from 0 to most, or that of its keys, until their Bézier handles are inside.
func keepWithin(ch *channel, k int, most float64) {
	n, value, least := len(ch.times), ch.buffer(), 0.0
	for i := range n {
		least, most = min(least, ch.key(i)[k]), max(most, ch.key(i)[k])
	}
	for range n {
		var keys []int
		for i := range n - 1 {
			for step := 1.0; step < 500; step++ {
				if v := ch.at(ch.times[i]+step/500*(ch.times[i+1]-ch.times[i]), value)[k]; v < least-1e-12 || v > most+1e-12 {
					keys = append(keys, i, i+1)
					break
				}
			}
		}
		if keys == nil {
			return
		}
		for _, i := range keys {
			v, slope := ch.key(i)[k], ch.element(3 * i)[k]
			for _, other := range []int{i - 1, i + 1} {
				if other >= 0 && other < n {
					third := (ch.times[other] - ch.times[i]) / 3
					slope = (min(max(v+slope*third, least), most) - v) / third
				}
			}
			ch.element(3 * i)[k], ch.element(3*i + 2)[k] = slope, slope
		}
	}
}

// tangents give the tangent at key i from the slopes between keys.
var tangents = map[string]func(slopes []float64, i int) float64{
	"smoothstep":       func([]float64, int) float64 { return 0 },
	"catmull-rom":      meanSlope,
	"catmull-rom(0.3)": func(slopes []float64, i int) float64 { return 2 * 0.3 * meanSlope(slopes, i) },
	"akima":            akimaSlope,
}

func meanSlope(slopes []float64, i int) float64 {
	return (slopes[max(i-1, 0)] + slopes[min(i, len(slopes)-1)]) / 2
}

func akimaSlope(slopes []float64, i int) float64 {
	last := len(slopes) - 1
	if last == 0 {
		return slopes[0]
	}
	slope := func(j int) float64 { // extended linearly past both ends
		switch {
		case j < 0:
			return float64(1-j)*slopes[0] + float64(j)*slopes[1]
		case j > last:
			return float64(1+j-last)*slopes[last] - float64(j-last)*slopes[last-1]
		}
		return slopes[j]
	}
	left, right := math.Abs(slope(i+1)-slope(i)), math.Abs(slope(i-1)-slope(i-2))
	if left+right == 0 {
		left, right = 1, 1
	}
	return (left*slope(i-1) + right*slope(i)) / (left + right)
}
