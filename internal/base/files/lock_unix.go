//go:build unix && !aix && !solaris

package files

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
)

func acquire(path string) (*os.File, error) {
	for {
		// The gate is open while this waits, so an interrupt is not kept waiting too.
		gate.RLock()
		f, err := openLock(path)
		busy := err == nil && flock(f, syscall.LOCK_EX|syscall.LOCK_NB) != nil
		held := err == nil && !busy && adopt(f)
		gate.RUnlock()
		switch {
		case err != nil || held:
			return f, err
		case busy && flock(f, syscall.LOCK_EX) != nil:
			_ = f.Close() // nothing was written
			return nil, errNoLocks
		}
		_ = f.Close() // its holder is done, and has removed it
	}
}

func openLock(path string) (*os.File, error) {
	f, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|syscall.O_NOFOLLOW, 0o666)
	if errors.Is(err, fs.ErrPermission) && Exists(path) {
		return os.Open(path) // another user's
	}
	return f, err
}

func flock(f *os.File, how int) error {
	for {
		if err := syscall.Flock(int(f.Fd()), how); !errors.Is(err, syscall.EINTR) {
			return err
		}
	}
}

// adopt notes a locked file as held, unless its last holder has removed it.
func adopt(f *os.File) bool {
	open, err := f.Stat()
	named, nameErr := os.Lstat(f.Name())
	if err != nil || nameErr != nil || !os.SameFile(open, named) {
		return false
	}
	locks.Store(f, nil)
	return true
}

func release(f *os.File) {
	_, _ = os.Remove(f.Name()), f.Close() // a file that stays blocks nobody
}
