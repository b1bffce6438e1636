package meshopt

import (
	"encoding/binary"
	"errors"
	"fmt"
)

var errIndices = errors.New("its indices are damaged or cut short")

// DecodeIndices returns the count*stride bytes of a view in the mode TRIANGLES or INDICES.
func DecodeIndices(data []byte, count, stride int, mode string) ([]byte, error) {
	if stride != 2 && stride != 4 {
		return nil, fmt.Errorf("an index has %d bytes; want 2 or 4", stride)
	} else if count < 0 || count/3 >= len(data) || data[0]&15 > 1 {
		return nil, errIndices
	}
	r := &indexReader{stride: stride, out: make([]byte, 0, count*stride+2)}
	const table, tail = 16, 4
	switch codes, end := 1+count/3, len(data)-table; {
	case mode == "TRIANGLES" && data[0]>>4 == 0xe && count%3 == 0 && codes <= end:
		r.data = data[codes:end]
		r.triangles(data[1:codes], data[end:], data[0]&15)
	case mode == "INDICES" && data[0]>>4 == 0xd && len(data) > tail:
		r.data = data[1 : len(data)-tail]
		var last [2]uint32
		for range count {
			v := r.varint()
			last[v&1] += signed(v >> 1)
			r.write(last[v&1])
		}
	default:
		return nil, errIndices
	}
	if r.short || len(r.data) > 0 {
		return nil, errIndices
	}
	return r.out, nil
}

type indexReader struct {
	data, out []byte
	stride    int
	short     bool

	// Recent vertices and edges, and how many of each there have been.
	vertices             [16]uint32
	edges                [16][2]uint32
	vertexHead, edgeHead int
	// next is the first vertex not yet used, and last the latest that was spelt out.
	next, last uint32
}

func (r *indexReader) byte() (b byte) {
	if r.short = r.short || len(r.data) == 0; !r.short {
		b, r.data = r.data[0], r.data[1:]
	}
	return b
}

func (r *indexReader) varint() (v uint32) {
	for shift := 0; shift < 35; shift += 7 {
		b := r.byte()
		if v |= uint32(b&127) << shift; b < 128 {
			break
		}
	}
	return v
}

func signed(v uint32) uint32 { return v>>1 ^ -(v & 1) }

func (r *indexReader) write(indices ...uint32) {
	for _, index := range indices {
		r.out = binary.LittleEndian.AppendUint32(r.out, index)[:len(r.out)+r.stride]
	}
}

func (r *indexReader) pushVertex(v uint32) {
	r.vertices[r.vertexHead&15] = v
	r.vertexHead++
}

func (r *indexReader) pushEdge(a, b uint32) {
	r.edges[r.edgeHead&15] = [2]uint32{a, b}
	r.edgeHead++
}

// vertex returns the one that a code of four bits names: the next, one spelt out, or a recent one.
func (r *indexReader) vertex(code byte, head int) (v uint32) {
	switch code {
	case 0:
		v = r.next
		r.next++
	case 15:
		r.last += signed(r.varint())
		v = r.last
	default:
		return r.vertices[(head-int(code))&15]
	}
	return v
}

func (r *indexReader) triangles(codes, table []byte, version byte) {
	for _, code := range codes {
		if code >= 0xf0 {
			r.loneTriangle(code, table)
			continue
		}
		edge, third := r.edges[(r.edgeHead-1-int(code>>4))&15], code&15
		c, beside := r.vertex(third, r.vertexHead-1), version > 0 && (third == 13 || third == 14)
		if beside {
			r.last += 2*uint32(third) - 27 // one less, or one more
			c = r.last
		}
		if beside || third == 0 || third == 15 {
			r.pushVertex(c)
		}
		r.write(edge[0], edge[1], c)
		r.pushEdge(c, edge[1])
		r.pushEdge(edge[0], c)
	}
}

// loneTriangle reads one that has no recent edge.
func (r *indexReader) loneTriangle(code byte, table []byte) {
	first, others := byte(0), table[code&15]
	if code >= 0xfe {
		if first, others = 15*(code&1), r.byte(); others == 0 {
			r.next = 0
		}
	}
	var v [3]uint32
	codes := [3]byte{first, others >> 4, others & 15}
	for i, c := range codes {
		v[i] = r.vertex(c, r.vertexHead)
	}
	for i, c := range codes {
		if c == 0 || c == 15 {
			r.pushVertex(v[i])
		}
		r.pushEdge(v[(i+1)%3], v[i])
	}
	r.write(v[:]...)
}
