package retime_test

import (
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/taper/taper/exporters"
	"github.com/taper/taper/importers"
	"github.com/taper/taper/retime"
)

// Open, apply, save.
func Example() {
	folder, err := os.MkdirTemp("", "taper")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(folder) //nolint:errcheck // a temporary folder

	doc, err := importers.Open("../testdata/walk.glb", importers.Options{})
	if err != nil {
		log.Fatal(err)
	}
	reports, err := retime.Apply(doc, retime.Options{Clips: []string{"walk"}, Speed: 2, Ease: "ease-in-out"})
	if err != nil {
		log.Fatal(err)
	}
	if _, err := exporters.Save(doc, filepath.Join(folder, "eased.glb"), exporters.Options{}); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %g s -> %g s\n", reports[0].Name, reports[0].SourceDuration, reports[0].Duration)
	// Output: walk: 4 s -> 2 s
}
