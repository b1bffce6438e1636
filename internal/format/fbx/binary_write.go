package fbx

import (
	"bytes"
	"fmt"
	"math"

	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/parallel"
)

// worthPacking is the size, in bytes, from which a new array is packed.
const worthPacking = 1024

type binaryWriter struct {
	*writer
	field  int
	packed map[*byte][]byte // by an array's first byte; nil where packing gains nothing
}

func (w *writer) binaryContent() (files.Content, error) {
	b := binaryWriter{w, w.fieldSize(), w.packArrays()}
	b.put(magic)
	le.PutUint32(b.room(4), uint32(b.Version))
	b.eachChild(b.Root, b.record)
	b.room(3*b.field + 1)
	b.footer()
	return b.content(), b.err
}

// packArrays packs the large arrays of all new records, on every core.
func (w *writer) packArrays() map[*byte][]byte {
	var (
		arrays [][]byte
		work   int
		visit  func(*Record)
	)
	packed := map[*byte][]byte{}
	visit = func(r *Record) {
		if w.owns(r) && !w.hasEdits(r) {
			return
		}
		for _, v := range r.Values {
			if v.fresh && len(v.raw) >= worthPacking {
				if _, seen := packed[&v.raw[0]]; !seen {
					packed[&v.raw[0]], arrays, work = nil, append(arrays, v.raw), work+len(v.raw)
				}
			}
		}
		w.eachChild(r, visit)
	}
	w.eachChild(w.Root, visit)
	streams := make([][]byte, len(arrays))
	parallel.For(len(arrays), work, func(i int) { streams[i] = pack(arrays[i]) })
	for i, array := range arrays {
		packed[&array[0]] = streams[i]
	}
	return packed
}

func (b *binaryWriter) setField(field []byte, x int64) {
	if b.field == 8 {
		le.PutUint64(field, uint64(x))
	} else if le.PutUint32(field, uint32(x)); x > math.MaxUint32 {
		b.err = fmt.Errorf("the result would pass the 4 GiB that FBX %d can hold", b.Version)
	}
}

func (b *binaryWriter) record(r *Record) {
	own := b.owns(r)
	if own && !b.hasEdits(r) {
		b.move(r)
		return
	}
	end := b.room(b.field)
	if own {
		b.keep(b.data[int(r.start)+b.field : r.open])
	} else {
		b.head(r)
	}
	b.eachChild(r, b.record)
	switch {
	case own && r.shut < r.end:
		b.keep(b.data[r.shut:r.end])
	case len(b.appended[r]) > 0, !own && r.isBlock():
		b.room(3*b.field + 1)
	}
	b.setField(end, b.size)
}

// move writes a record that is unchanged but for the offsets in it.
func (b *binaryWriter) move(r *Record) {
	shift := b.size - int64(r.start)
	if shift == 0 {
		b.keep(b.data[r.start:r.end])
		return
	}
	b.setField(b.room(b.field), int64(r.end)+shift)
	b.keep(b.data[int(r.start)+b.field : r.open])
	for _, c := range r.Children {
		b.move(c)
	}
	b.keep(b.data[r.shut:r.end])
}

// head writes what follows a new record's end offset, up to its children.
func (b *binaryWriter) head(r *Record) {
	if len(r.Name) > math.MaxUint8 {
		b.err = fmt.Errorf("the name of record %.40q is too long", r.Name)
	}
	header := b.room(2*b.field + 1)
	header[2*b.field] = byte(len(r.Name))
	b.put(r.Name)
	start := b.size
	for _, v := range r.Values {
		b.value(v)
	}
	b.setField(header, int64(len(r.Values)))
	b.setField(header[b.field:], b.size-start)
}

func (b *binaryWriter) value(v Value) {
	letter := v.letter()
	b.room(1)[0] = letter
	switch {
	case letter < 'A':
		b.err = errForeignValue
	case letter == 'S', letter == 'R':
		le.PutUint32(b.room(4), uint32(len(v.raw)))
	case itemSize(letter) > 0:
		if v.fresh && len(v.raw) >= worthPacking {
			if stream := b.packed[&v.raw[0]]; stream != nil {
				v.raw, v.packed = stream, true
			}
		}
		header := b.room(12)
		le.PutUint32(header, v.count)
		le.PutUint32(header[8:], uint32(len(v.raw)))
		if v.packed {
			header[4] = 1
		}
	}
	b.keep(v.raw)
}

// footer writes the file's own footer with its padding redone, or a new one.
func (b *binaryWriter) footer() {
	const alignment = 16
	id, rest := []byte(footerID), le.AppendUint32(nil, uint32(b.Version))
	if b.input == nil {
		rest = append(append(rest, make([]byte, 120)...), footerEnd...)
	} else {
		own, version := b.data[b.Root.end:], rest
		id = own[:min(len(own), len(id))]
		rest = bytes.TrimLeft(own[len(id):], "\x00")
		if !bytes.HasPrefix(rest, version) || (b.size-int64(b.Root.end))%alignment == 0 {
			b.keep(own)
			return
		}
	}
	b.keep(id)
	b.room(alignment - int(b.size%alignment) + 4)
	b.keep(rest)
}
