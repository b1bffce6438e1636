package inbetween

import (
	"cmp"
	"fmt"
	"slices"
	"sort"
	"strings"

	"github.com/taper/taper/internal/base/warning"
)

// A film draws a layer's strokes in one order throughout, each in a slot of its own. A
// stroke that changes its place in the order has two slots, and changes over half way.

type slot struct {
	id    string
	index int
}

// A link is a stroke between two keys: its index and its slot in each, or -1 and nil.
type link struct {
	strokes [2]int
	slots   [2]*slot
	id      string
}

// stack pairs the strokes of each key with the next's, and returns the slots from back to front.
func stack(keys [][]Stroke) (order []*slot, links [][]link) {
	for i, s := range keys[0] {
		order = append(order, &slot{s.ID, i})
	}
	held, ids := slices.Clone(order), make([]string, len(order))
	for i, s := range order {
		ids[i] = s.id
	}
	for k := range max(len(keys)-1, 1) {
		next := keys[min(k+1, len(keys)-1)]
		partners := pairUp([2][]Stroke{keys[k], next})
		slots, from := make([]*slot, len(next)), slices.Repeat([]int{-1}, len(next))
		for _, i := range rising(partners) {
			slots[partners[i]] = held[i]
		}
		order = fillSlots(order, held, slots, next)
		var own []link
		nextIDs, taken := make([]string, len(next)), map[string]bool{}
		for i, j := range partners {
			taken[ids[i]] = true
			if own = append(own, link{[2]int{i, j}, [2]*slot{held[i]}, ids[i]}); j >= 0 {
				own[i].slots[1], from[j], nextIDs[j] = slots[j], i, ids[i]
			}
		}
		for j, i := range from {
			if i < 0 {
				for _, id := range []string{next[j].ID, slots[j].id} {
					if id != "" && !taken[id] {
						nextIDs[j] = id
					}
				}
				taken[nextIDs[j]] = true
				own = append(own, link{[2]int{-1, j}, [2]*slot{nil, slots[j]}, nextIDs[j]})
			}
		}
		links, held, ids = append(links, own), slots, nextIDs
	}
	return order, links
}

// rising returns the indexes of a longest rising series among the numbers that are not negative.
func rising(numbers []int) (indexes []int) {
	var ends []int
	before := make([]int, len(numbers))
	for i, n := range numbers {
		if n < 0 {
			continue
		}
		at := sort.Search(len(ends), func(k int) bool { return numbers[ends[k]] > n })
		if before[i] = -1; at > 0 {
			before[i] = ends[at-1]
		}
		if at == len(ends) {
			ends = append(ends, i)
		}
		ends[at] = i
	}
	if len(ends) > 0 {
		for i := ends[len(ends)-1]; i >= 0; i = before[i] {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

// fillSlots gives each stroke without a slot one in its place in the order: one that the
// key before does not hold, or else a new one. It returns the new order.
func fillSlots(order, held, slots []*slot, strokes []Stroke) (grown []*slot) {
	busy, kept, ids := map[*slot]bool{}, map[*slot]bool{}, map[string]bool{}
	for _, s := range held {
		busy[s] = true
	}
	for _, s := range slots {
		kept[s] = true
	}
	for _, s := range order {
		ids[s.id] = true
	}
	for j := range slots {
		for len(order) > 0 && order[0] != slots[j] && (slots[j] != nil || busy[order[0]] && !kept[order[0]]) {
			grown, order = append(grown, order[0]), order[1:]
		}
		if len(order) > 0 && (slots[j] != nil || !busy[order[0]]) {
			slots[j], order = order[0], order[1:]
		} else if slots[j] = (&slot{}); !ids[strokes[j].ID] {
			slots[j].id = strokes[j].ID
		}
		grown = append(grown, slots[j])
	}
	grown = append(grown, order...)
	for i, s := range grown {
		s.index = i
	}
	return grown
}

// put sets a link's tween in its slots.
func (k link) put(t *tween, tweens []*tween) {
	t.id = k.id
	if from, to := k.slots[0], k.slots[1]; from != nil && to != nil && from != to {
		later := *t
		t.hidden[1], later.hidden[0] = true, true
		tweens[to.index] = &later
	}
	tweens[cmp.Or(k.slots[0], k.slots[1]).index] = t
}

// shows reports whether a slot has a stroke at a share of the way.
func (t *tween) shows(u float64) bool {
	return t != nil && (u < 0.5 && !t.hidden[0] || u >= 0.5 && !t.hidden[1])
}

// warnOfLone names the strokes between two keys that lack a partner, or whose subpaths do.
func warnOfLone(groups [2]*Group, keys [2][]Stroke, links []link, paired []bool) {
	var lone [3][]string
	for i, k := range links {
		side, list := 0, 2
		if missing := slices.Index(k.strokes[:], -1); missing >= 0 {
			side, list = 1-missing, 1-missing
		}
		if s := &keys[side][k.strokes[side]]; !paired[i] {
			name := fmt.Sprint("stroke ", k.strokes[side]+1)
			if label := cmp.Or(s.labels[1], s.ID); label != "" {
				name += fmt.Sprintf(" (%q)", label)
			}
			lone[list] = append(lone[list], name)
		}
	}
	a, b := groups[0].Title(), groups[1].Title()
	counts := fmt.Sprintf("%s has %d strokes and %s has %d; ", a, len(keys[0]), b, len(keys[1]))
	for i, words := range [...][2]string{
		{counts + "with no partner, ", " of " + a + " will shrink to a point"},
		{counts + "with no partner, ", " of " + b + " will grow from a point"},
		{"the number of subpaths in ", " of " + a + " changes in " + b + "; those with no partner grow from or shrink to a point"},
	} {
		const most = 8
		if names := lone[i]; len(names) > 0 {
			if len(names) > most {
				names = append(names[:most], fmt.Sprint("and ", len(names)-most, " more"))
			}
			groups[1].Warn(warning.Assumed, "%s%s%s", words[0], strings.Join(names, ", "), words[1])
		}
	}
}
