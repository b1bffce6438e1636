package exporters_test

import (
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/taper/taper/exporters"
	"github.com/taper/taper/importers"
)

// The output's name picks its format: here a glTF and its sidecar become one GLB.
func Example() {
	doc, err := importers.Open("../testdata/bounce.gltf", importers.Options{})
	if err != nil {
		log.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "taper")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	result, err := exporters.Save(doc, filepath.Join(dir, "bounce.glb"), exporters.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, path := range result.Files {
		fmt.Println(filepath.Base(path))
	}
	// Output: bounce.glb
}
