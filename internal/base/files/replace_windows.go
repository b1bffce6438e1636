package files

import (
	"errors"
	"fmt"
	"os"
	"syscall"
	"time"

	"github.com/taper/taper/internal/base/fault"
)

const errSharingViolation = syscall.Errno(32)

// replace renames a file over another. Windows refuses that while either is open,
// as a virus scanner, an indexer or an engine's importer often has it for a moment.
func replace(temporary, path string) error {
	for wait := time.Millisecond; ; wait *= 2 {
		err := os.Rename(temporary, path)
		if !errors.Is(err, syscall.ERROR_ACCESS_DENIED) && !errors.Is(err, errSharingViolation) {
			return err
		}
		if info, statErr := os.Stat(path); statErr == nil && info.Mode().Perm()&0o200 == 0 {
			return errors.New("it is read-only; check it out or clear that attribute")
		}
		if wait > time.Second {
			return fmt.Errorf("%w; close it in any program that has it open", fault.Cause(err))
		}
		time.Sleep(wait)
	}
}
