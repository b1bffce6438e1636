package files

import (
	"io/fs"
	"os"
)

// IsStream reports whether a mode is that of a pipe, a socket or a device. Being
// irregular does not make a file one: Windows says that of junctions, and of
// files that OneDrive keeps.
func IsStream(mode fs.FileMode) bool {
	return mode&(fs.ModeNamedPipe|fs.ModeSocket|fs.ModeDevice|fs.ModeCharDevice) != 0
}

// IsPlain reports whether a mode is that of a file with content of its own.
func IsPlain(mode fs.FileMode) bool { return !IsStream(mode) && mode&(fs.ModeDir|fs.ModeSymlink) == 0 }

// MayLead reports whether an entry may stand for something elsewhere, so that
// only following it tells what it is.
func MayLead(mode fs.FileMode) bool { return mode&(fs.ModeSymlink|fs.ModeIrregular) != 0 }

// IsFolder reports whether a path leads to a folder.
func IsFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// LeadsToStream reports whether a path leads to a pipe, a socket or a device.
func LeadsToStream(path string) bool {
	info, err := os.Stat(path)
	return err == nil && IsStream(info.Mode())
}
