//go:build !windows && (!unix || aix || solaris)

package files

import "os"

func acquire(string) (*os.File, error) { return nil, errNoLocks }

func release(*os.File) {}
