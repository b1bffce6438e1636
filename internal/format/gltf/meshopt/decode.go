// Package meshopt decodes the attribute streams of EXT_meshopt_compression and
// KHR_meshopt_compression, bitstreams 0 and 1, as the Khronos specification of
// the latter describes them, and encodes bitstream 0. Triangle and index streams,
// which animation does not use, are left alone.
package meshopt

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"

	"github.com/taper/taper/internal/base/limits"
)

const (
	groupSize    = 16
	mostElements = 256 // in a block
)

var (
	le       = binary.LittleEndian
	errShort = errors.New("the stream ends early")
)

// Decode returns count elements of stride bytes each, with the filter undone.
func Decode(data []byte, count, stride int, mode, filter string) ([]byte, error) {
	switch {
	case mode != "ATTRIBUTES":
		return nil, fmt.Errorf("the mode is %q, but animation needs ATTRIBUTES", mode)
	case count < 1 || stride < 4 || stride > 256 || stride%4 != 0:
		return nil, errors.New("want a count of 1 or more, and a byteStride that is a multiple of 4 up to 256")
	case len(data) == 0 || data[0] != 0xa0 && data[0] != 0xa1:
		return nil, errors.New("the stream is not of bitstream 0 or 1")
	}
	unfilter, err := filterNamed(filter, stride)
	if err != nil {
		return nil, err
	}
	if err := limits.CheckNumbers(float64(count) * float64(stride/4)); err != nil {
		return nil, err
	}
	d := decoder{version: int(data[0] & 1), stride: stride}
	tail := stride + d.version*stride/4
	end := len(data) - max(tail, 32-8*d.version)
	blockSize := blockElements(stride)
	// Even a block of zeros has a header, which bounds count by the size of the data.
	if blocks := (count + blockSize - 1) / blockSize; end < 1 || blocks > (end-1)/(stride/4) {
		return nil, errShort
	}
	d.data = data[1:end]
	last, modes := data[len(data)-tail:][:stride], make([]byte, stride/4)
	copy(modes, data[len(data)-tail+stride:])
	if err := d.check(count, blockSize, modes); err != nil {
		return nil, err
	}

	out := make([]byte, count*stride)
	for at := 0; at < len(out); at += blockSize * stride {
		block := out[at:min(len(out), at+blockSize*stride)]
		d.block(block, len(block)/stride)
		accumulate(block, last, modes)
		last = block[len(block)-stride:]
	}
	unfilter(out)
	return out, nil
}

type decoder struct {
	data            []byte // what is left
	version, stride int
	short           bool
}

// check reads a copy of the decoder to its end. A stream may expand a
// thousandfold, so a damaged one is refused before there is room for its output.
func (d decoder) check(count, blockSize int, modes []byte) error {
	for _, mode := range modes {
		if mode > 1 && mode&15 != 2 {
			return fmt.Errorf("the stream has the unknown channel mode %#x", mode)
		}
	}
	for ; count > 0; count -= blockSize {
		if d.block(nil, min(count, blockSize)); d.short {
			return errShort
		}
	}
	if len(d.data) > 0 {
		return fmt.Errorf("%d bytes of the stream are left over", len(d.data))
	}
	return nil
}

// take returns the next n bytes, at most 256, or zeros once the data has run out.
func (d *decoder) take(n int) []byte {
	if n > len(d.data) {
		d.short = true
		return make([]byte, n)
	}
	taken := d.data[:n]
	d.data = d.data[n:]
	return taken
}

// block reads a block's deltas, which are stored byte position by byte position.
// With a nil out, it passes over them.
func (d *decoder) block(out []byte, count int) {
	controls := d.take(d.version * d.stride / 4)
	var deltas [mostElements]byte
	for position := range d.stride {
		if d.version == 0 {
			d.groups(&deltas, count, [4]int{0, 2, 4, 8})
		} else {
			switch controls[position/4] >> (position % 4 * 2) & 3 {
			case 0:
				d.groups(&deltas, count, [4]int{0, 1, 2, 4})
			case 1:
				d.groups(&deltas, count, [4]int{1, 2, 4, 8})
			case 2:
				clear(deltas[:])
			default:
				copy(deltas[:], d.take(count))
			}
		}
		if out == nil {
			continue
		}
		for i, delta := range deltas[:count] {
			out[i*d.stride+position] = delta
		}
	}
}

// groups reads groups of sixteen deltas, each packed at one of four widths. A
// delta of all ones stands for a whole byte that follows the group.
func (d *decoder) groups(deltas *[mostElements]byte, count int, widths [4]int) {
	groups := (count + groupSize - 1) / groupSize
	header := d.take((groups + 3) / 4)
	for g := range groups {
		group, width := deltas[g*groupSize:][:groupSize], widths[header[g/4]>>(g%4*2)&3]
		packed := d.take(2 * width)
		if clear(group); width == 0 || width == 8 {
			copy(group, packed)
			continue
		}
		escape := byte(1<<width - 1)
		for i := range group {
			shift := 8 - width - i*width%8
			if width == 1 {
				shift = i % 8
			}
			if group[i] = packed[i*width/8] >> shift & escape; group[i] == escape {
				group[i] = d.take(1)[0]
			}
		}
	}
}

// accumulate turns a block's deltas into values, four bytes at a time.
func accumulate(block, last, modes []byte) {
	stride := len(last)
	for channel, mode := range modes {
		before := last[4*channel:]
		for at := 4 * channel; at < len(block); at += stride {
			word := block[at : at+4]
			switch mode {
			case 0:
				for i, v := range word {
					word[i] = before[i] + (v>>1 ^ -(v & 1))
				}
			case 1:
				for i := 0; i < 4; i += 2 {
					v := le.Uint16(word[i:])
					le.PutUint16(word[i:], le.Uint16(before[i:])+(v>>1^-(v&1)))
				}
			default:
				le.PutUint32(word, le.Uint32(before)^bits.RotateLeft32(le.Uint32(word), -int(mode>>4)))
			}
			before = word
		}
	}
}
