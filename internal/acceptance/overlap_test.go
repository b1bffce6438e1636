package acceptance

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
)

// stopped runs taper and, after some lines of results, sends it a signal, if any.
func stopped(t *testing.T, signal os.Signal, lines int, args ...string) (stdout string) {
	var seen bytes.Buffer
	cmd := exec.CommandContext(t.Context(), binary, args...)
	results := bufio.NewReaderSize(io.TeeReader(must(cmd.StdoutPipe()), &seen), 16)
	if err := cmd.Start(); err != nil {
		t.Error(err)
		return ""
	}
	for ; lines > 0; lines-- {
		_, _ = results.ReadString('\n')
	}
	if signal != nil {
		_ = cmd.Process.Signal(signal) // it may have ended
	}
	_, _ = io.Copy(io.Discard, results)
	_ = cmd.Wait()
	return seen.String()
}

func needSignals(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot send an interrupt to one process")
	}
	watchProduct()
	t.Parallel()
}

// withoutLeftovers drops what a kill may leave.
func withoutLeftovers(tree map[string][]byte) map[string][]byte {
	maps.DeleteFunc(tree, func(name string, _ []byte) bool { return strings.HasSuffix(name, ".tmp") })
	return tree
}

func TestBatchesThatFailStopAndOverlapRetimeEachFileOnce(t *testing.T) {
	needSignals(t)
	const folders = 10
	main := func(tree string, more ...string) []string {
		return append([]string{"retime", tree, "--overwrite", "--update", "--speed", "2", "--json"}, more...)
	}
	once := assetTree(t, folders)
	before := treeContent(once)
	stopped(t, nil, 0, main(once)...)
	want := treeContent(once)
	if maps.EqualFunc(before, want, bytes.Equal) {
		t.Fatal("the run changes nothing")
	}
	for seed := range uint64(8) {
		random, tree := rand.New(rand.NewPCG(seed, 13)), assetTree(t, folders)
		for range 3 {
			var group sync.WaitGroup
			for range 1 + random.IntN(4) {
				args := main(tree, [][]string{nil, nil, {"--clip", "wlak"}, {"--pin", "99s"}, {"--shard", "1/2"}, {"--shard", "2/2"}, {"--jobs", "8"}}[random.IntN(7)]...)
				signal, lines := []os.Signal{nil, os.Interrupt, os.Kill, os.Kill}[random.IntN(4)], random.IntN(3*folders)
				group.Go(func() { stopped(t, signal, lines, args...) })
			}
			group.Wait()
			for name, data := range withoutLeftovers(treeContent(tree)) {
				if !bytes.Equal(data, before[name]) && !bytes.Equal(data, want[name]) {
					t.Fatalf("seed %d: %s is neither as it was nor retimed once", seed, name)
				}
			}
		}
		stopped(t, nil, 0, main(tree)...)
		got := withoutLeftovers(treeContent(tree))
		maps.DeleteFunc(got, func(name string, _ []byte) bool { return strings.HasSuffix(name, ".lock") })
		if !maps.EqualFunc(got, want, bytes.Equal) {
			t.Errorf("seed %d: the tree is not that of one run", seed)
		}
	}
}

func TestOverlappingRunsShareTheWork(t *testing.T) {
	needSignals(t)
	tree, results := assetTree(t, 20), make([]string, 3)
	var group sync.WaitGroup
	for i := range results {
		group.Go(func() {
			results[i] = stopped(t, nil, 0, "retime", tree, "--overwrite", "--update", "--speed", "2", "--json")
		})
	}
	group.Wait()
	all := strings.Join(results, "")
	if done := strings.Count(all, `"status":"ok"`); done != 60 || strings.Contains(all, `"failed"`) {
		t.Errorf("60 files were retimed %d times:\n%s", done, all)
	}
	for name := range treeContent(tree) {
		if strings.Contains(name, ".taper-") {
			t.Errorf("%s is left", name)
		}
	}
}

func TestTwoWritersLeaveOneWholeGLTF(t *testing.T) {
	t.Parallel()
	out := filepath.Join(t.TempDir(), "out.gltf")
	for round := range 40 {
		var group sync.WaitGroup
		for i := range 3 {
			group.Go(func() {
				stopped(t, nil, 0, "retime", fixture("bounce.gltf"), "--speed", fmt.Sprint(2+(round+i)%3), "-o", out)
			})
		}
		group.Wait()
		if code, stderr := taper(t, "info", out); code != 0 || len(snapshot(filepath.Dir(out))) != 2 {
			t.Fatalf("round %d left %d files: %s", round, len(snapshot(filepath.Dir(out))), stderr)
		}
	}
}

func TestEachReplacedFileHasItsRows(t *testing.T) {
	needSignals(t)
	for _, signal := range []os.Signal{os.Interrupt, os.Kill} {
		// The run cannot finish first: its lines fill the pipe.
		tree, table := assetTree(t, 150), filepath.Join(t.TempDir(), "map.csv")
		before := treeContent(tree)
		stopped(t, signal, 5, "retime", tree, "--overwrite", "--speed", "2", "--json", "--time-map", table)
		rows, replaced := string(must(os.ReadFile(table))), 0
		for name, data := range before {
			changed, listed := !bytes.Equal(data, must(os.ReadFile(tree+name))), strings.Contains(rows, tree+name+",")
			if changed && !listed || listed && !changed && signal == os.Interrupt {
				t.Errorf("%v: %s is replaced (%t), and has rows (%t)", signal, name, changed, listed)
			} else if changed {
				replaced++
			}
		}
		if replaced == 0 || replaced == 450 {
			t.Errorf("%v: %d files are replaced; the run was not stopped part way", signal, replaced)
		}
	}
}

func TestTheFileBehindStandardInputIsNotReplaced(t *testing.T) {
	t.Parallel()
	path, data := filepath.Join(t.TempDir(), "walk.bvh"), must(os.ReadFile(fixture("walk.bvh")))
	writeFile(t, path, data)
	cmd := exec.Command(binary, "retime", "-", "--speed", "2", "-o", path)
	input := must(os.Open(path))
	defer input.Close()
	cmd.Stdin = input
	if out, _ := cmd.CombinedOutput(); !strings.Contains(string(out), "that is standard input") || !bytes.Equal(must(os.ReadFile(path)), data) {
		t.Errorf("the input was not kept: %s", out)
	}
}
