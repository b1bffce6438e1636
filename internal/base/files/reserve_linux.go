package files

import (
	"os"
	"syscall"
)

// reserve takes a large file's room on the disk at once, which makes writing it faster. It is
// not for a file that will replace another unsynced: ext4 guards such a rename against
// a crash only while the room is not yet taken.
func reserve(f *os.File, size int) {
	const large, keepSize = 1 << 20, 1
	if size >= large {
		_ = syscall.Fallocate(int(f.Fd()), keepSize, 0, int64(size)) // writing will tell what matters
	}
}
