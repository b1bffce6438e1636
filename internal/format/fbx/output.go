package fbx

import "github.com/taper/taper/internal/base/files"

// An output gathers small pieces into blocks, and refers to large ones where they lie.
type output struct {
	parts files.Content
	block []byte // never moved, so that what room returns can be filled in later
	size  int64
}

// room adds n zero bytes and returns them.
func (o *output) room(n int) []byte {
	const blockSize = 64 << 10
	if n > cap(o.block)-len(o.block) {
		o.flush()
		o.block = make([]byte, 0, max(n, blockSize))
	}
	o.block, o.size = o.block[:len(o.block)+n], o.size+int64(n)
	return o.block[len(o.block)-n:]
}

func (o *output) put(text string) { copy(o.room(len(text)), text) }

// keep adds bytes that will not change.
func (o *output) keep(data []byte) {
	const worthAPart = 512
	if len(data) < worthAPart {
		copy(o.room(len(data)), data)
		return
	}
	o.flush()
	o.parts, o.size = append(o.parts, data), o.size+int64(len(data))
}

func (o *output) flush() {
	if n := len(o.block); n > 0 {
		o.parts, o.block = append(o.parts, o.block[:n:n]), o.block[n:]
	}
}

func (o *output) content() files.Content {
	o.flush()
	return o.parts
}
