//go:build !unix

package files

import (
	"io/fs"
	"os"
)

// keepOwner does nothing where a new file inherits access from its folder.
func keepOwner(*os.File, fs.FileInfo) {}
