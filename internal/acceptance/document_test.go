package acceptance

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
)

// A document is what the oracle sees in a file. One of gltf and bvh is set.
type document struct {
	path  string
	files map[string][]byte // the file and its sidecars, as they were read
	nodes []node
	clips []*clip
	gltf  *gltfFile
	bvh   *bvhFile
}

type node struct {
	name   string
	parent int // -1 for a root
	rest   pose
	matrix []float64 // column-major; replaces rest when set
	inert  bool      // its movement is not motion: VRMA expressions and gaze
}

type pose struct {
	translation, scale [3]float64
	rotation           [4]float64
}

var identityPose = pose{scale: [3]float64{1, 1, 1}, rotation: [4]float64{0, 0, 0, 1}}

type clip struct {
	name     string // the index, for a clip without a name
	channels []*channel
}

func readDocument(path string) (doc *document, err error) {
	// The readers trust indices and lengths, so a malformed file ends here.
	defer func() {
		if cause := recover(); cause != nil {
			doc, err = nil, fmt.Errorf("reading %s: %v", path, cause)
		}
	}()
	data := must(os.ReadFile(path))
	doc = &document{path: path, files: map[string][]byte{path: data}}
	if filepath.Ext(path) == ".bvh" {
		readBVH(doc, data)
	} else {
		readGLTF(doc, data)
	}
	for i, c := range doc.clips {
		if c.name == "" {
			c.name = strconv.Itoa(i)
		}
	}
	return doc, nil
}

// has reports whether any channel of any clip passes the test.
func (d *document) has(test func(*channel) bool) bool {
	return slices.ContainsFunc(d.clips, func(c *clip) bool { return slices.ContainsFunc(c.channels, test) })
}

func (c *clip) duration() (last float64) {
	for _, ch := range c.channels {
		last = max(last, ch.times[len(ch.times)-1])
	}
	return last
}

func (c *clip) firstKey() float64 {
	first := math.Inf(1)
	for _, ch := range c.channels {
		first = min(first, ch.times[0])
	}
	return first
}

// keyTimes returns every time at which some channel has a key, in order.
func (c *clip) keyTimes() []float64 {
	var times, previous []float64
	for _, ch := range c.channels {
		if !slices.Equal(ch.times, previous) {
			times = append(times, ch.times...)
		}
		previous = ch.times
	}
	return sortedSet(times)
}

func (c *clip) keyCount() (keys int) {
	for _, ch := range c.channels {
		keys += len(ch.times)
	}
	return keys
}

func sortedSet(values []float64) []float64 {
	slices.Sort(values)
	return slices.Compact(values)
}
