package fbx

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"sync"

	"github.com/klauspost/compress/zlib"
)

// mostPacking is the greatest ratio that deflate can reach.
const mostPacking = 1032

var (
	inflaters = sync.Pool{New: func() any { return new(inflater) }}
	deflaters = sync.Pool{New: func() any { return new(deflater) }}
)

type inflater struct {
	source bytes.Reader
	reader io.ReadCloser
	buffer []byte
}

// unpack returns the content of a stream, which must have some size. It is valid until release.
func (z *inflater) unpack(stream []byte, size int) (content []byte, err error) {
	if size == 0 {
		return nil, nil
	}
	z.source.Reset(stream)
	if reader, ok := z.reader.(zlib.Resetter); ok {
		err = reader.Reset(&z.source, nil)
	} else {
		z.reader, err = zlib.NewReader(&z.source)
	}
	if err != nil {
		z.reader = nil
		return nil, err
	}
	// One byte more makes the reader go on to the checksum.
	z.buffer = slices.Grow(z.buffer[:0], size+1)[:size+1]
	n := 0
	for err == nil && n <= size {
		var more int
		more, err = z.reader.Read(z.buffer[n:])
		n += more
	}
	switch {
	case n > size:
		return nil, errors.New("it holds more than that")
	case !errors.Is(err, io.EOF):
		return nil, err
	case n < size:
		return nil, errors.New("it holds fewer than that")
	}
	return z.buffer[:size], nil
}

func (z *inflater) release() {
	const worthKeeping = 4 << 20
	if z.source.Reset(nil); cap(z.buffer) > worthKeeping {
		z.buffer = nil
	}
	inflaters.Put(z)
}

type deflater struct {
	writer *zlib.Writer
	buffer bytes.Buffer
}

// pack returns content as a zlib stream, or nil if that is no smaller.
func pack(content []byte) []byte {
	z := deflaters.Get().(*deflater)
	defer deflaters.Put(z)
	if z.buffer.Reset(); z.writer == nil {
		z.writer, _ = zlib.NewWriterLevel(&z.buffer, zlib.BestSpeed) // the level is valid
	}
	z.writer.Reset(&z.buffer)
	if _, err := z.writer.Write(content); err != nil || z.writer.Close() != nil || z.buffer.Len() >= len(content) {
		return nil
	}
	return bytes.Clone(z.buffer.Bytes())
}
