package svg

import (
	"slices"
	"sort"
)

// A Blend is a lone "to" among the other animations of its attribute, over one pass.
// At each moment it starts from what those below it show.
type Blend struct {
	epochs []Epoch
	top    int
	layers []blendLayer
}

type blendLayer struct {
	*Schedule
	*Values
	legs []Leg
}

// AsNumbers returns the values as numbers even if they only switch, or else as they are.
func (v *Values) AsNumbers(e *Element) *Values {
	numeric := *v
	if numeric.Discrete = false; v.Numbers != nil || numeric.readNumbers(e) != nil || numeric.Numbers == nil {
		return v
	}
	return &numeric
}

// NewBlend returns that of one layer of a stack, or nil if what lies below it has another form.
func NewBlend(stack []*Schedule, values []*Values, top int, epochs []Epoch, from, length float64) *Blend {
	b, own := &Blend{epochs: epochs, top: top, layers: make([]blendLayer, len(stack))}, values[top]
	for _, epoch := range epochs {
		for rank, i := range epoch.Layers[:slices.Index(epoch.Layers, top)+1] {
			s, v := stack[i], values[i].AsNumbers(stack[i].Element)
			if v.Numbers == nil || v.colour != own.colour || !sameForm(v.between, own.between) ||
				s.Name == "animateTransform" && (s.Get("type") != stack[top].Get("type") || rank > 0 && s.Adds()) {
				return nil
			}
			if b.layers[i].legs == nil {
				legs, _ := s.Lay(v.Legs, from, length)
				b.layers[i] = blendLayer{s, v, legs}
			}
		}
	}
	return b
}

// Breaks returns the times, from 0 to the length of the pass, between which it is smooth.
func (b *Blend) Breaks(length float64) []float64 {
	times := []float64{0, length}
	for _, epoch := range b.epochs {
		times = append(times, epoch.Start)
	}
	for _, layer := range b.layers {
		for _, leg := range layer.legs {
			times = append(times, leg.Start, leg.End)
		}
	}
	slices.Sort(times)
	return slices.CompactFunc(times, func(s, t float64) bool { return max(s-t, t-s) < 1e-9*length })
}

// At returns its numbers at a time, in the smooth stretch that has another time inside it.
func (b *Blend) At(time, inside float64) []float32 {
	own := b.layers[b.top]
	value := own.At(nil, 0, 0)
	layers := b.epochs[max(sort.Search(len(b.epochs), func(i int) bool { return b.epochs[i].Start > inside })-1, 0)].Layers
	for _, i := range layers[:slices.Index(layers, b.top)+1] {
		layer := b.layers[i]
		leg := &layer.legs[max(sort.Search(len(layer.legs), func(n int) bool { return layer.legs[n].Start > inside })-1, 0)]
		place := leg.At(min(max(time, leg.Start), leg.End))
		for n, x := range layer.At(nil, place, leg.Cycle) {
			switch {
			case layer.NeedsBelow():
				value[n] += float32(place) * (float32(layer.Numbers[1][n]) - value[n])
			case layer.Adds():
				value[n] += x
			default:
				value[n] = x
			}
		}
	}
	return value
}
