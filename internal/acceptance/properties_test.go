package acceptance

import (
	"bytes"
	"fmt"
	"path/filepath"
	"testing"
)

func TestReversingTwiceGivesTheSourceBack(t *testing.T) {
	eachSource(t, func(t *testing.T, source *document) {
		once := perform(t, source, request{reverse: true}).output
		twice := perform(t, once, request{reverse: true}).output
		for i, c := range source.clips {
			m, random := expectedMap(request{}, source, c), seeded()
			for k, want := range c.channels {
				got := twice.clips[i].channels[k]
				if len(got.times) > len(want.times)+2 { // an added key at either end may remain
					t.Fatalf("clip %q, %s: %d keys became %d", c.name, want.label, len(want.times), len(got.times))
				}
				if err := checkFaithful(want, got, m, want.allowance(1e-5), instants(got, m, 90, random)); err != nil {
					t.Fatalf("clip %q, %s: %v", c.name, want.label, err)
				}
			}
		}
	})
}

func TestRepeatedRetimesDoNotGrowAFile(t *testing.T) {
	eachSource(t, func(t *testing.T, source *document) {
		if source.gltf == nil {
			return // BVH is written whole: there is nowhere to leave bytes behind
		}
		// The first retime may rightly grow it, by writing packed or shared data plain.
		first := perform(t, source, request{speed: 2}).output
		path := first.path
		for i := range 9 {
			next := filepath.Join(t.TempDir(), filepath.Base(path))
			retime(t, path, next, "--speed", fmt.Sprint([]float64{0.5, 2}[i%2]))
			path = next
		}
		last := load(t, path)
		if size(last) > size(first)+size(first)/100+64 {
			t.Errorf("%d bytes after one retime, %d after ten", size(first), size(last))
		}
		if err := (outcome{source: source, output: last}).verdict(); err != nil {
			t.Error(err)
		}
	})
}

// size counts a file with its sidecars.
func size(doc *document) (total int) {
	for _, data := range doc.files {
		total += len(data)
	}
	return total
}

func TestSameCallSameBytes(t *testing.T) {
	eachSource(t, func(t *testing.T, source *document) {
		var runs [2]*document
		for i, threads := range []string{"GOMAXPROCS=1", "GOMAXPROCS=4"} {
			path := filepath.Join(t.TempDir(), "out"+filepath.Ext(source.path))
			if code, stderr := taperWith(t, []string{threads}, "retime", source.path, "-o", path, "--along", "pose", "--ease", "ease"); code != 0 {
				t.Fatalf("exit %d\n%s", code, stderr)
			}
			runs[i] = load(t, path)
		}
		for path, data := range runs[0].files {
			name := must(filepath.Rel(filepath.Dir(runs[0].path), path))
			if !bytes.Equal(data, runs[1].files[filepath.Join(filepath.Dir(runs[1].path), name)]) {
				t.Errorf("%s differs between two runs", name)
			}
		}
		checkFilesUnchanged(t, source)
	})
}
