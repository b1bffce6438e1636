package files

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"io"
	"os"
)

// Content is the bytes of a file in parts, so that what is carried over from an
// input need not be copied.
type Content [][]byte

// Len returns the number of bytes.
func (c Content) Len() (n int) {
	for _, part := range c {
		n += len(part)
	}
	return n
}

// Bytes returns the content in one piece.
func (c Content) Bytes() []byte {
	if len(c) == 1 {
		return c[0]
	}
	return bytes.Join(c, nil)
}

// WriteTo writes the content, gathering small parts.
func (c Content) WriteTo(w io.Writer) (int64, error) {
	const large, most = 16 << 10, 128 << 10
	small := 1
	for _, part := range c {
		if len(part) < large {
			small += len(part)
		}
	}
	buffered := bufio.NewWriterSize(w, min(small, most))
	for _, part := range c {
		if len(part) >= buffered.Size() {
			_ = buffered.Flush() // so that the part goes straight out; Write repeats an error
		}
		if _, err := buffered.Write(part); err != nil {
			return 0, err
		}
	}
	return int64(c.Len()), buffered.Flush()
}

// Digest returns the content's SHA-256 in hexadecimal.
func (c Content) Digest() string {
	hash := sha256.New()
	for _, part := range c {
		hash.Write(part)
	}
	return hex.EncodeToString(hash.Sum(nil))
}

// IsAt reports whether a file holds just this content.
func (c Content) IsAt(path string) bool {
	if info, err := os.Stat(path); err != nil || !IsPlain(info.Mode()) || info.Size() != int64(c.Len()) {
		return false
	}
	data, err := Read(path)
	for _, part := range c {
		if err != nil || !bytes.HasPrefix(data, part) {
			return false
		}
		data = data[len(part):]
	}
	return true
}
