package meshopt

import "math"

// Encode returns a stream of bitstream 0, which both extensions accept. The data
// is one or more elements of stride bytes, a multiple of 4 up to 256.
func Encode(data []byte, stride int) []byte {
	out := append(make([]byte, 0, len(data)/2+64), 0xa0)
	size, last := blockElements(stride)*stride, data[:stride]
	for at := 0; at < len(data); at += size {
		block := data[at:min(len(data), at+size)]
		count := len(block) / stride
		for position, before := range last {
			var deltas [mostElements]byte
			for i := range count {
				v := block[i*stride+position]
				delta := int8(v - before)
				deltas[i], before = byte(delta<<1^delta>>7), v
			}
			out = appendGroups(out, &deltas, (count+groupSize-1)/groupSize)
		}
		last = block[len(block)-stride:]
	}
	out = append(out, make([]byte, max(0, 32-stride))...)
	return append(out, data[:stride]...)
}

func blockElements(stride int) int { return min(8192/stride&^(groupSize-1), mostElements) }

// appendGroups packs each group of deltas at the width that makes it shortest.
func appendGroups(out []byte, deltas *[mostElements]byte, groups int) []byte {
	header := len(out)
	out = append(out, make([]byte, (groups+3)/4)...)
	for g := range groups {
		group := deltas[g*groupSize:][:groupSize]
		sizes := [4]int{0, 4, 8, groupSize}
		for _, delta := range group {
			if delta > 0 {
				sizes[0] = math.MaxInt
			}
			if delta >= 3 {
				sizes[1]++
			}
			if delta >= 15 {
				sizes[2]++
			}
		}
		best := 0
		for code, size := range sizes {
			if size < sizes[best] {
				best = code
			}
		}
		if out[header+g/4] |= byte(best << (g % 4 * 2)); best == 3 {
			out = append(out, group...)
		} else if best > 0 {
			out = appendNarrow(out, group, 2*best)
		}
	}
	return out
}

// appendNarrow packs deltas in some bits each, followed by those that do not fit.
func appendNarrow(out, group []byte, width int) []byte {
	start, escape := len(out), byte(1<<width-1)
	out = append(out, make([]byte, 2*width)...)
	for i, delta := range group {
		if out[start+i*width/8] |= min(delta, escape) << (8 - width - i*width%8); delta >= escape {
			out = append(out, delta)
		}
	}
	return out
}
