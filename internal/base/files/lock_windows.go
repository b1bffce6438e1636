package files

import (
	"errors"
	"os"
	"syscall"
	"time"
)

// acquire opens a file that nobody else may, and that goes when it is closed.
func acquire(path string) (*os.File, error) {
	const deleteOnClose, mostDenials = 0x04000000, 20
	name, err := syscall.UTF16PtrFromString(path)
	if err != nil {
		return nil, err
	}
	for wait, denials := time.Millisecond, 0; ; wait = min(2*wait, 20*time.Millisecond) {
		handle, err := syscall.CreateFile(name, syscall.GENERIC_WRITE, 0, nil, syscall.OPEN_ALWAYS, syscall.FILE_ATTRIBUTE_NORMAL|deleteOnClose, 0)
		switch {
		case err == nil:
			return os.NewFile(uintptr(handle), path), nil
		case errors.Is(err, errSharingViolation):
			denials = 0
		case errors.Is(err, syscall.ERROR_ACCESS_DENIED) && denials < mostDenials:
			denials++ // as it is for a moment while the last holder's file goes
		default:
			return nil, err
		}
		time.Sleep(wait)
	}
}

func release(f *os.File) { _ = f.Close() } // nothing was written
