package files

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
)

// A Lock keeps other holders of the same name waiting, in this process and in
// others. The system frees it when its process ends, however that comes about.
type Lock struct {
	file *os.File
	made []string
}

// errNoLocks reports a file system that has no locks.
var errNoLocks = errors.New("this file system has no locks")

// NewLock waits for the lock of some name in a folder, which it makes if need be.
// Where no lock can be had it returns one that is not Held: a folder that takes
// no lock takes no output either, and that failure says more.
func NewLock(folder, name string) *Lock {
	l := &Lock{}
	path := filepath.Join(folder, ".taper-"+Content{[]byte(strings.ToLower(name))}.Digest()[:16]+".lock")
	err := inFolder(folder, &l.made, func() (err error) {
		l.file, err = acquire(path)
		return err
	})
	if errors.Is(err, errNoLocks) {
		_ = os.Remove(path) // nobody can hold it
	}
	return l
}

// Held reports whether others are really kept out.
func (l *Lock) Held() bool { return l.file != nil }

// Release frees the lock, and removes its file and any folders made only for it.
func (l *Lock) Release() {
	if l.Held() {
		gate.RLock()
		locks.Delete(l.file)
		release(l.file)
		gate.RUnlock()
	}
	removeFolders(l.made)
}

// locks has the files of the locks that this process holds.
var locks sync.Map

// inFolder makes a file, and first its folder if that is missing. It tries again
// if another writer, having failed, takes the empty folder away.
func inFolder(folder string, made *[]string, create func() error) (err error) {
	for try := 0; ; try++ {
		if err = create(); !errors.Is(err, fs.ErrNotExist) || try == 8 {
			return err
		}
		if err = makeFolders(folder, made); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
}
