package acceptance

import (
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func TestWhatMemoryCannotHoldIsRefused(t *testing.T) {
	for _, tool := range []string{"sh", "head", "truncate"} {
		needTool(t, tool)
	}
	if runtime.GOOS != "linux" {
		t.Skip("only Linux enforces ulimit -d")
	}
	t.Parallel()
	walk, err := filepath.Abs(fixture("walk.bvh"))
	if err != nil {
		t.Fatal(err)
	}
	for command, want := range map[string]string{
		`"$0" retime "$1" --duration 1s --fps 2000000 -o a.glb`: "of memory",
		`"$0" retime "$1" --duration 1s --fps 2000000 -o a.bvh`: "of memory",
		`"$0" retime "$1" --duration 1s --fps 2000000 -o a.csv`: "of memory",
		`head -c 2200000000 /dev/zero | "$0" info -`:            "more than memory",
		`truncate -s 2200000000 big && "$0" info - <big`:        "2 GiB",
		`"$0" retime "$1" --duration 1s --fps 5000 -o a.bvh`:    "keys at 5000 fps",
	} {
		cmd := exec.CommandContext(t.Context(), "sh", "-c", "ulimit -d 500000 && "+command, binary, walk)
		cmd.Dir = t.TempDir()
		if said, _ := cmd.CombinedOutput(); !strings.Contains(string(said), want) || strings.Contains(string(said), "goroutine") {
			t.Errorf("%s said %.300q, want %q", command, said, want)
		}
	}
}
