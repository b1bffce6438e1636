package acceptance

import (
	"bytes"
	"maps"
	"os"
	"path/filepath"
	"testing"
)

// checkFilesUnchanged compares a source and its sidecars with what was first read.
func checkFilesUnchanged(t *testing.T, doc *document) {
	t.Helper()
	for path, data := range doc.files {
		if now, err := os.ReadFile(path); err != nil || !bytes.Equal(now, data) {
			t.Errorf("%s was changed (error: %v)", path, err)
		}
	}
}

// scratchCopies runs a test on a copy of each kind of file, alone in its folder.
func scratchCopies(t *testing.T, test func(t *testing.T, source *document)) {
	t.Parallel()
	for _, name := range []string{"walk.bvh", "walk.glb", "bounce.gltf"} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			for path, data := range loadSource(t, fixture(name)).files {
				writeFile(t, filepath.Join(dir, filepath.Base(path)), data)
			}
			test(t, load(t, filepath.Join(dir, name)))
		})
	}
	t.Run("with a sidecar", func(t *testing.T) {
		test(t, load(t, writeAwkwardGLTF(t)))
	})
}

func snapshot(dir string) map[string]string {
	files := map[string]string{}
	for _, entry := range must(os.ReadDir(dir)) {
		files[entry.Name()] = string(must(os.ReadFile(filepath.Join(dir, entry.Name()))))
	}
	return files
}

func TestAnInputIsReplacedOnlyInPlace(t *testing.T) {
	scratchCopies(t, func(t *testing.T, source *document) {
		if code, _ := taper(t, "retime", source.path, "-o", source.path, "--speed", "2"); code == 0 {
			t.Error("writing over the input succeeded without --in-place")
		}
		retime(t, source.path, filepath.Join(filepath.Dir(source.path), "beside"+filepath.Ext(source.path)), "--speed", "2")
		checkFilesUnchanged(t, source)

		if code, stderr := taper(t, "retime", source.path, "--in-place", "--speed", "2"); code != 0 {
			t.Fatalf("--in-place: exit %d\n%s", code, stderr)
		}
		if err := (outcome{request: request{speed: 2}, source: source, output: load(t, source.path)}).verdict(); err != nil {
			t.Error(err)
		}
	})
}

func TestAFailureLeavesTheEarlierState(t *testing.T) {
	scratchCopies(t, func(t *testing.T, source *document) {
		dir, extension := filepath.Dir(source.path), filepath.Ext(source.path)
		output, damaged := filepath.Join(dir, "out"+extension), filepath.Join(dir, "damaged"+extension)
		retime(t, source.path, output, "--speed", "2")
		whole := source.files[source.path]
		writeFile(t, damaged, whole[:len(whole)*2/3])
		before := snapshot(dir)

		for _, call := range []struct {
			code int
			args []string
		}{
			{1, []string{damaged, "-o", output, "--speed", "3"}},
			{1, []string{damaged, "--in-place", "--speed", "3"}},
			{1, []string{source.path, "-o", output, "--along", "node:no such node"}},
			{2, []string{source.path, "-o", output, "--speed", "-1"}},
			{2, []string{source.path, "-o", output, "--ease", "sine-inn"}},
		} {
			if code, stderr := taper(t, append([]string{"retime"}, call.args...)...); code != call.code || stderr == "" {
				t.Errorf("%q: exit %d with the message %q, want exit %d and a message", call.args, code, stderr, call.code)
			}
			if !maps.Equal(before, snapshot(dir)) {
				t.Fatalf("%q changed the folder", call.args)
			}
		}
	})
}
