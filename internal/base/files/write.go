package files

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"sync"

	"github.com/taper/taper/internal/base/fault"
	"github.com/taper/taper/internal/base/limits"
)

// An Entry is a file to write.
type Entry struct {
	Path    string
	Content Content
	// New says that nothing at Path may be replaced.
	New bool
	// Here says that a link or a device at Path is not written through. Set it for
	// a name that the user did not choose.
	Here bool
	// Like names a file whose mode to take, if there is none at Path.
	Like string
}

// ErrTaken reports that another writer put something else at a New entry's path.
var ErrTaken = errors.New("another file took its name while it was being written")

var (
	gate        sync.RWMutex // read-locked while files appear; Abandon takes it for good
	temporaries sync.Map
)

// Write puts entries in place, in order, and only once all have been written in
// full beside their paths. List the file that refers to the others last, and
// every moment has a usable state. If durable, they reach the disk first.
func Write(durable bool, entries ...Entry) error { return writer{durable: durable}.write(entries...) }

// CheckWritable reports what would keep Write from a path, and changes nothing.
func CheckWritable(path string) error {
	if LeadsToStream(path) {
		return nil // opening a pipe would end it for its reader
	}
	return writer{rehearse: true}.write(Entry{Path: path})
}

type writer struct {
	durable, rehearse bool
	// inGate says that the caller already holds the gate open.
	inGate bool
}

func (w writer) enter() (leave func()) {
	if w.inGate {
		return func() {}
	}
	gate.RLock()
	return gate.RUnlock
}

func cannotWrite(path string, err error) error {
	return fmt.Errorf("%s: cannot write: %w", path, fault.Cause(err))
}

func (w writer) write(entries ...Entry) (err error) {
	var staged, made []string
	defer func() {
		for _, temporary := range staged {
			if _, pending := temporaries.Load(temporary); pending {
				_ = os.Remove(temporary)      // the first error is the one to report
				temporaries.Delete(temporary) // only now, or an interrupt in between would leave it
			}
		}
		if err != nil || w.rehearse {
			removeFolders(made)
		}
	}()
	ready := slices.Clone(entries)
	for i := range ready {
		temporary, err := w.stage(&ready[i], &made)
		if staged = append(staged, temporary); err != nil {
			return cannotWrite(ready[i].Path, err)
		}
	}
	if w.rehearse {
		return nil
	}
	defer w.enter()()
	for i, e := range ready {
		if claim, ok := claims.Load(entries[i].Path); ok && claim.(*Claim).Before != nil {
			if err := claim.(*Claim).Before(e.Content); err != nil {
				return fmt.Errorf("%s: left as it was: %w", entries[i].Path, err)
			}
		}
		if err := e.publish(staged[i]); err != nil {
			return cannotWrite(e.Path, err)
		}
		if w.durable {
			syncFolder(filepath.Dir(e.Path))
		}
	}
	return nil
}

// Abandon removes the temporary files of writes in progress, frees the locks, and
// blocks all writing for good. Call it on an interrupt, just before exiting.
func Abandon() {
	gate.Lock()
	temporaries.Range(func(path, _ any) bool {
		_ = os.Remove(path.(string)) // nothing more can be done
		return true
	})
	locks.Range(func(file, _ any) bool {
		release(file.(*os.File))
		return true
	})
}

// A treatment is how to write to a path.
type treatment int

const (
	byRenaming treatment = iota
	straight
	refused
)

// treatmentOf decides by the mode of what is there. Only what the user named is followed.
func treatmentOf(mode fs.FileMode, follow bool) treatment {
	switch {
	case mode.IsDir():
		return refused
	case follow && IsStream(mode):
		return straight
	}
	return byRenaming
}

// stage writes the content to a temporary file, and returns that file's path.
func (w writer) stage(e *Entry, made *[]string) (temporary string, err error) {
	if int64(e.Content.Len()) > limits.FileBytes {
		return "", fmt.Errorf("it would be %w", limits.ErrFileBytes)
	}
	follow := !e.New && !e.Here
	existing, err := os.Lstat(e.Path)
	if err == nil && MayLead(existing.Mode()) && follow {
		if existing, err = os.Stat(e.Path); err == nil && IsPlain(existing.Mode()) {
			e.Path = Resolve(e.Path) // replace the file and keep the link
		}
	}
	replaces := err == nil
	switch {
	case err == nil && treatmentOf(existing.Mode(), follow) == refused, e.Path != "" && os.IsPathSeparator(e.Path[len(e.Path)-1]):
		return "", errors.New("it is a folder")
	case err == nil && treatmentOf(existing.Mode(), follow) == straight:
		return "", e.writeDevice()
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return "", err
	case err != nil && e.Like != "":
		existing, _ = os.Stat(e.Like)
	}
	var f *os.File
	err = inFolder(filepath.Dir(e.Path), made, func() (err error) {
		f, err = w.createBeside(e.Path)
		return err
	})
	if err != nil {
		return "", err
	}
	if existing != nil && IsPlain(existing.Mode()) {
		keepOwner(f, existing)
		_ = f.Chmod(existing.Mode().Perm()) // some file systems have no modes
	}
	if !replaces || w.durable {
		reserve(f, e.Content.Len())
	}
	if _, err = e.Content.WriteTo(f); err == nil && w.durable {
		err = f.Sync()
	}
	if closeErr := f.Close(); err == nil {
		err = closeErr
	}
	return f.Name(), err
}

// writeDevice writes straight to a pipe or a device, which cannot be renamed over.
func (e *Entry) writeDevice() error {
	f, err := os.OpenFile(e.Path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	if _, err = e.Content.WriteTo(f); err != nil {
		_ = f.Close() // the first error is the one to report
		return err
	}
	return f.Close()
}

func (w writer) createBeside(path string) (*os.File, error) {
	defer w.enter()()
	name := filepath.Join(filepath.Dir(path), ".taper-"+strconv.FormatUint(rand.Uint64(), 36)+".tmp")
	f, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		temporaries.Store(name, nil)
	}
	return f, err
}

// makeFolders makes a folder and its parents, and notes which were new.
func makeFolders(folder string, made *[]string) error {
	err := os.Mkdir(folder, 0o777)
	if parent := filepath.Dir(folder); errors.Is(err, fs.ErrNotExist) && parent != folder {
		if err = makeFolders(parent, made); err == nil {
			err = os.Mkdir(folder, 0o777)
		}
	}
	if err == nil {
		*made = append(*made, folder)
	} else if errors.Is(err, fs.ErrExist) {
		return nil
	}
	return err
}

func removeFolders(made []string) {
	for _, folder := range slices.Backward(made) {
		_ = os.Remove(folder) // fails, rightly, if it has been used
	}
}

func (e *Entry) publish(temporary string) error {
	if temporary == "" {
		return nil
	}
	if e.New {
		// A link, unlike a rename, fails if the name is taken. Not every file system has them.
		err := os.Link(temporary, e.Path)
		if err == nil {
			return nil
		}
		if _, statErr := os.Lstat(e.Path); statErr == nil {
			if e.Content.IsAt(e.Path) {
				return nil
			}
			return ErrTaken
		}
	}
	if err := replace(temporary, e.Path); err != nil {
		return err
	}
	temporaries.Delete(temporary)
	return nil
}

// syncFolder makes a rename durable where the system lets a folder be synced.
func syncFolder(folder string) {
	if f, err := os.Open(folder); err == nil {
		_, _ = f.Sync(), f.Close()
	}
}
