package rounding

import (
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/motion/bake"
)

// About how many bytes a compressed glTF spends on a list of times, and on a key's time or rotation.
const listBytes, keyBytes = 115, 3.5

// storing is the most that float32 can turn a new key by, in radians.
const storing = 3e-7

// recent is how many groups a channel tries to join, which keeps the time linear.
const recent = 32

// A group is channels that will have the same key times.
type group struct {
	times    []float64
	channels []int
}

// ShareTimes gives rotations keys on their own arcs where those cost less than a list of times
// of their own. It takes the keys' rounding from what is allowed.
func ShareTimes(clip *anim.Clip, allowed []float64) {
	var order []int
	for i, c := range clip.Channels {
		if c.Property == anim.Rotation && c.Interpolation == anim.Linear && len(c.Times) > 2 && allowed[i] > 10*storing {
			order = append(order, i)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return len(clip.Channels[b].Times) - len(clip.Channels[a].Times) })
	var groups []group
	for _, i := range order {
		own := clip.Channels[i].Times
		best, most := -1, 0.0
		for n := max(0, len(groups)-recent); n < len(groups); n++ {
			g := groups[n]
			all := unionSize(g.times, own)
			more := (len(g.channels)+1)*(all-len(g.times)) + all - 2*len(own)
			if saved := listBytes - keyBytes*float64(more); saved > most {
				best, most = n, saved
			}
		}
		if best < 0 {
			groups = append(groups, group{own, []int{i}})
			continue
		}
		times := slices.Concat(groups[best].times, own)
		slices.Sort(times)
		groups[best] = group{slices.Compact(times), append(groups[best].channels, i)}
	}
	clip.Channels = slices.Clone(clip.Channels)
	for _, g := range groups {
		for _, i := range g.channels {
			if c := &clip.Channels[i]; len(c.Times) < len(g.times) {
				*c, allowed[i] = withKeysAt(*c, g.times), allowed[i]-storing
			}
		}
	}
}

// withKeysAt adds keys to a channel, each showing a moment between those of its neighbours.
func withKeysAt(c anim.Channel, times []float64) anim.Channel {
	out, cursor := bake.WithKeysAt(c, times), c.Cursor()
	if c.SourceTimes != nil {
		out.SourceTimes = make([]float64, len(out.Times))
		for i, t := range out.Times {
			k, u := cursor.Seek(t)
			if out.SourceTimes[i] = c.SourceTimes[k]; u > 0 {
				out.SourceTimes[i] += u * (c.SourceTimes[k+1] - c.SourceTimes[k])
			}
		}
	}
	return out
}

// unionSize counts the times in either of two rising lists.
func unionSize(a, b []float64) (n int) {
	for ; len(a) > 0 && len(b) > 0; n++ {
		first := min(a[0], b[0])
		if a[0] == first {
			a = a[1:]
		}
		if b[0] == first {
			b = b[1:]
		}
	}
	return n + len(a) + len(b)
}
