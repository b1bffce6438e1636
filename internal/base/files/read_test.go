package files

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"testing"
	"testing/iotest"
)

func TestReadAllJoinsItsParts(t *testing.T) {
	data := make([]byte, 3<<20)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data) // it never fails
	for _, size := range []int{0, 1, 64 << 10, 64<<10 + 1, len(data)} {
		got, err := ReadAll(iotest.DataErrReader(bytes.NewReader(data[:size])))
		if err != nil || !bytes.Equal(got, data[:size]) {
			t.Errorf("%d bytes gave %d, and %v", size, len(got), err)
		}
	}
	cut := io.MultiReader(bytes.NewReader(data), iotest.ErrReader(io.ErrUnexpectedEOF))
	if _, err := ReadAll(cut); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("a stream that is cut short gives %v", err)
	}
}
