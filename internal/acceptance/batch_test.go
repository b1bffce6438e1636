package acceptance

import (
	"bufio"
	"bytes"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// assetTree makes a folder of many files, some of which share a sidecar.
func assetTree(t *testing.T, folders int) string {
	root := t.TempDir()
	for i := range folders {
		dir := filepath.Join(root, fmt.Sprint("set", i))
		if err := os.Mkdir(dir, 0o755); err != nil {
			t.Fatal(err)
		}
		for name, from := range map[string]string{"a.bvh": "walk.bvh", "b.gltf": "bounce.gltf", "c.gltf": "bounce.gltf", "bounce.bin": "bounce.bin", "d.svg": "path.svg"} {
			writeFile(t, filepath.Join(dir, name), must(os.ReadFile(fixture(from))))
		}
	}
	return root
}

// treeContent returns each file below a folder, but for the records of --update.
func treeContent(root string) map[string][]byte {
	content := map[string][]byte{}
	_ = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && filepath.Base(filepath.Dir(path)) != ".taper" {
			content[path[len(root):]] = must(os.ReadFile(path))
		}
		return err
	})
	return content
}

func TestShardsUnderGNUParallelMakeTheWholeTree(t *testing.T) {
	t.Parallel()
	parallel, in, whole, sharded := needTool(t, "parallel"), assetTree(t, 12), t.TempDir(), t.TempDir()
	retime(t, in, whole, "--ease", "ease")
	for _, status := range []string{"ok", "skipped"} {
		cmd := exec.Command(parallel, "-q", "-j4", binary, "retime", in, "--ease", "ease", "--update", "--json", "--shard", "{}/4", "-o", sharded, ":::", "1", "2", "3", "4")
		cmd.Env = append(os.Environ(), "PARALLEL_HOME="+t.TempDir())
		out, err := cmd.Output()
		if n := strings.Count(string(out), `"status":"`+status); err != nil || n != 48 {
			t.Fatalf("%d files are %s, want each of 48 once (%v)", n, status, err)
		}
	}
	if !maps.EqualFunc(treeContent(whole), treeContent(sharded), bytes.Equal) {
		t.Error("the shards' tree is not that of one run")
	}
}

func TestAnInterruptedBatchLeavesWholeFilesAndResumes(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot send an interrupt to one process")
	}
	t.Parallel()
	in, whole, out := assetTree(t, 150), t.TempDir(), t.TempDir()
	retime(t, in, whole, "--speed", "2")
	want := treeContent(whole)

	// The run cannot finish first: its lines fill the pipe, which is not read on.
	cmd := exec.Command(binary, "retime", in, "--speed", "2", "--update", "--json", "-o", out)
	lines := must(cmd.StdoutPipe())
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	must(bufio.NewReaderSize(lines, 16).ReadString('\n'))
	if err := cmd.Process.Signal(os.Interrupt); err != nil || cmd.Wait() == nil {
		t.Fatalf("the run was not interrupted (%v)", err)
	}
	partial := treeContent(out)
	for name, data := range partial {
		if !bytes.Equal(data, want[name]) {
			t.Errorf("%s is not whole", name)
		}
	}
	resumed := string(must(exec.Command(binary, cmd.Args[1:]...).Output()))
	if !strings.Contains(resumed, `"skipped"`) || len(partial) == len(want) || !maps.EqualFunc(treeContent(out), want, bytes.Equal) {
		t.Errorf("%d of %d files were there, and the second run did not complete them", len(partial), len(want))
	}
}
