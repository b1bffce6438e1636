// Package files reads inputs within Taper's limits and allowed folders, and
// writes outputs so that a failure or an interrupt leaves the earlier state.
package files

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/taper/taper/internal/base/hugemem"
	"github.com/taper/taper/internal/base/limits"
	"github.com/taper/taper/internal/base/parallel"
)

// Read returns the content of a file or a pipe.
func Read(path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close() //nolint:errcheck // nothing was written
	info, err := f.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("is a folder, not a file")
	case IsStream(info.Mode()) || info.Size() == 0:
		return ReadAll(f)
	case info.Size() > limits.FileBytes:
		return nil, limits.ErrFileBytes
	}
	if err := limits.CheckMemory(float64(info.Size())); err != nil {
		return nil, fmt.Errorf("reading it %w", err)
	}
	// Most of the cost is in faulting the new pages in, which the cores can share.
	const block = 2 << 20
	data := hugemem.Make[byte](int(info.Size()))
	failures := make([]error, parallel.BlockCount(len(data), block))
	parallel.Blocks(len(data), block, len(data), func(b, from, to int) {
		if _, err := f.ReadAt(data[from:to], int64(from)); errors.Is(err, io.EOF) {
			failures[b] = errors.New("it shrank while it was being read")
		} else {
			failures[b] = err
		}
	})
	for _, err := range failures {
		if err != nil {
			return nil, err
		}
	}
	return data, nil
}

// ReadAll returns the content of a stream. It reads in parts that it joins at the
// end, and stops as soon as the whole would pass a limit.
func ReadAll(r io.Reader) ([]byte, error) {
	const smallest, largest = 64 << 10, 32 << 20
	size := remaining(r) + 1 // so that the first part finds the end
	if size-1 > limits.FileBytes {
		return nil, limits.ErrFileBytes
	} else if err := limits.CheckMemory(float64(size)); err != nil {
		return nil, fmt.Errorf("reading it %w", err)
	}
	var parts Content
	for total := int64(0); ; size = min(total, largest) {
		part := hugemem.Make[byte](int(max(size, smallest)))
		n, err := fill(r, part)
		parts, total = append(parts, part[:n:n]), total+int64(n)
		switch {
		case total > limits.FileBytes:
			return nil, limits.ErrFileBytes
		case err == io.EOF:
			return parts.Bytes(), nil
		case err != nil:
			return nil, err
		}
		if limits.CheckMemory(float64(total+2*min(total, largest))) != nil {
			return nil, fmt.Errorf("the stream runs past %s, more than memory can take in; a named file needs half as much, and may have up to 2 GiB", limits.Size(float64(total)))
		}
	}
}

// fill reads until a part is full. Unlike io.ReadFull, it leaves the end of a
// stream distinct from a reader's own io.ErrUnexpectedEOF.
func fill(r io.Reader, part []byte) (n int, err error) {
	for n < len(part) && err == nil {
		var more int
		more, err = r.Read(part[n:])
		n += more
	}
	return n, err
}

// remaining returns the bytes left in a stream that is a regular file, or else 0.
func remaining(r io.Reader) int64 {
	f, ok := r.(*os.File)
	if !ok {
		return 0
	}
	info, err := f.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return 0
	}
	at, _ := f.Seek(0, io.SeekCurrent) // 0 if it fails
	return max(info.Size()-at, 0)
}

// ErrOutside reports a sidecar that is not under any allowed folder.
var ErrOutside = errors.New("outside the input's folder and the current one; allow its folder with --allow-dir")

// ReadUnder reads a regular file that, with its links followed, is under one of
// some folders.
func ReadUnder(path string, folders []string) ([]byte, error) {
	real := Resolve(path)
	for _, folder := range folders {
		if !Under(real, Resolve(folder)) {
			continue
		}
		if info, err := os.Stat(real); err == nil && !IsPlain(info.Mode()) {
			return nil, errors.New("is not a regular file")
		}
		return Read(real)
	}
	return nil, ErrOutside
}

// Resolve returns an absolute path with the links followed, as far as it exists.
func Resolve(path string) string {
	if real, err := filepath.EvalSymlinks(path); err == nil && filepath.IsAbs(real) {
		return real
	} else if err == nil {
		// The current folder may itself have been reached through a link.
		if here, err := os.Getwd(); err == nil {
			return filepath.Join(Resolve(here), real)
		}
	}
	path = filepath.Clean(path)
	if parent := filepath.Dir(path); parent != path {
		return filepath.Join(Resolve(parent), filepath.Base(path))
	}
	return path
}

// Under reports whether a resolved path is a resolved folder or inside it.
func Under(path, folder string) bool {
	rel, err := filepath.Rel(folder, path)
	return err == nil && filepath.IsLocal(rel)
}

// Same reports whether two paths lead to one existing file.
func Same(a, b string) bool {
	infoA, err := os.Stat(a)
	if err != nil {
		return false
	}
	infoB, err := os.Stat(b)
	return err == nil && os.SameFile(infoA, infoB)
}

// Exists reports whether anything has a path, even a link that leads nowhere.
func Exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
