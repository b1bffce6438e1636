package acceptance

import (
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"testing"
)

func fixture(name string) string {
	return filepath.Join(moduleRoot, "testdata", name)
}

// eachCollection runs a test on the project's own files, then on the corpus.
func eachCollection(t *testing.T, test func(t *testing.T, paths []string)) {
	t.Parallel()
	t.Run("testdata", func(t *testing.T) {
		t.Parallel()
		test(t, []string{fixture("walk.bvh"), fixture("walk.glb"), fixture("bounce.gltf")})
	})
	t.Run("corpus", func(t *testing.T) {
		t.Parallel()
		test(t, corpus(t))
	})
}

// eachSource runs a test on every file, in parallel.
func eachSource(t *testing.T, test func(t *testing.T, source *document)) {
	eachCollection(t, func(t *testing.T, paths []string) {
		for _, path := range paths {
			t.Run(filepath.Base(path), func(t *testing.T) {
				t.Parallel()
				test(t, loadSource(t, path))
			})
		}
	})
}

func corpus(t *testing.T) []string {
	t.Helper()
	root := os.Getenv("TAPER_CORPUS")
	if root == "" {
		missing(t, "TAPER_CORPUS does not name the corpus folder")
	}
	var paths []string
	err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
		switch filepath.Ext(path) {
		case ".gltf", ".glb", ".vrm", ".vrma", ".bvh":
			paths = append(paths, path)
		}
		return err
	})
	if err != nil || len(paths) == 0 {
		t.Fatalf("TAPER_CORPUS=%s holds no glTF or BVH files (error: %v)", root, err)
	}
	return paths
}

var sourceCache sync.Map // path to func() (*document, error)

// loadSource reads an input once for all tests, which must not change it.
func loadSource(t *testing.T, path string) *document {
	t.Helper()
	read, _ := sourceCache.LoadOrStore(path, sync.OnceValues(func() (*document, error) { return readDocument(path) }))
	doc, err := read.(func() (*document, error))()
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

func load(t *testing.T, path string) *document {
	t.Helper()
	doc, err := readDocument(path)
	if err != nil {
		t.Fatal(err)
	}
	return doc
}
