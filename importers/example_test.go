package importers_test

import (
	"fmt"
	"log"

	"github.com/taper/taper/importers"
)

func Example() {
	doc, err := importers.Open("../testdata/walk.glb", importers.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, clip := range doc.Clips {
		fmt.Printf("%s: %g s, %d channels\n", clip.Name, clip.Duration(), len(clip.Channels))
	}
	// Output:
	// walk: 4 s, 20 channels
	// wave: 2 s, 8 channels
}
