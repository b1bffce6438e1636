package retime

import (
	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/timebase"
)

// onceEach applies a step to the channels, but only once to those that hold the
// very same keys under the same budget, as a crowd driven by one sampler does.
// Budgets may be nil. The step gets copies, and returns as many channels.
func onceEach(channels []anim.Channel, budgets []float64, step func([]anim.Channel, []float64) []anim.Channel) []anim.Channel {
	type identity struct {
		times         timebase.ID
		values        *float32
		width         int
		property      anim.Property
		interpolation anim.Interpolation
		limits        anim.Range
		budget        float64
	}
	distinct, allowed := make([]anim.Channel, 0, len(channels)), make([]float64, 0, len(channels))
	seen, twin := make(map[identity]int, len(channels)), make([]int, len(channels))
	for i, c := range channels {
		id := identity{times: timebase.IDOf(c.Times), values: &c.Values[0], width: c.Width, property: c.Property, interpolation: c.Interpolation, limits: c.Range}
		if budgets != nil {
			id.budget = budgets[i]
		}
		var known bool
		if twin[i], known = seen[id]; !known {
			twin[i], seen[id] = len(distinct), len(distinct)
			distinct, allowed = append(distinct, c), append(allowed, id.budget)
		}
	}
	distinct = step(distinct, allowed)
	out := make([]anim.Channel, len(channels))
	for i, c := range channels {
		out[i] = distinct[twin[i]]
		out[i].Node, out[i].Target, out[i].Source = c.Node, c.Target, c.Source
	}
	return out
}
