package files

import (
	"os"
	"path/filepath"
	"sync"
)

// A Claim is one task's sole right to an output, from before it reads to after it
// has written. It also lets the task store what must not be lost with the old file.
type Claim struct {
	*Lock
	path string
	// Before, if set, runs when the new content is ready and just before it
	// appears. An interrupt falls before both or after both, and an error keeps the
	// old file. It must write only through the claim, or a Log.
	Before func(Content) error
}

// claims has this process's claims, by their paths as given.
var claims sync.Map

// NewClaim waits until no other run has a claim on the file that a path leads to.
func NewClaim(path string) *Claim {
	real := Resolve(path)
	c := &Claim{Lock: NewLock(filepath.Dir(real), "claim "+filepath.Base(real)), path: path}
	claims.Store(path, c)
	return c
}

// Release gives the claim up.
func (c *Claim) Release() {
	claims.CompareAndDelete(c.path, c)
	c.Lock.Release()
}

// Write writes a file durably from within Before.
func (c *Claim) Write(entry Entry) error { return writer{durable: true, inGate: true}.write(entry) }

// A Log is a file that grows from within the Before of claims. It replaces what
// was at its path only when it first has something to hold.
type Log struct {
	Path   string
	Header []byte
	mutex  sync.Mutex
	size   int64
}

// Append adds to the log durably, whole or not at all.
func (l *Log) Append(data []byte) error {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.size == 0 {
		err := writer{durable: true, inGate: true}.write(Entry{Path: l.Path, Content: Content{l.Header, data}})
		if err == nil {
			l.size = int64(len(l.Header) + len(data))
		}
		return err
	}
	f, err := os.OpenFile(l.Path, os.O_WRONLY, 0)
	if err != nil {
		return cannotWrite(l.Path, err)
	}
	defer f.Close() //nolint:errcheck // Sync has reported on the data
	if _, err = f.WriteAt(data, l.size); err == nil {
		err = f.Sync()
	}
	if err != nil {
		_ = f.Truncate(l.size) // the first error is the one to report
		return cannotWrite(l.Path, err)
	}
	l.size += int64(len(data))
	return nil
}
