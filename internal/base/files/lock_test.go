package files

import (
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
)

func TestALockHasOneHolderAndLeavesNothing(t *testing.T) {
	root := t.TempDir()
	var holders atomic.Int32
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() {
			for range 100 {
				lock := NewLock(root, "a")
				if holders.Add(1) != 1 || !lock.Held() {
					t.Error("the lock does not keep others out")
				}
				runtime.Gosched()
				holders.Add(-1)
				lock.Release()
			}
		})
	}
	group.Wait()
	NewLock(filepath.Join(root, "new", "folder"), "a").Release()
	if left, err := os.ReadDir(root); err != nil || len(left) > 0 {
		t.Errorf("left %v (%v)", left, err)
	}
}
