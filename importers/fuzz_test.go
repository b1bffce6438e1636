package importers_test

import (
	"bytes"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/exporters"
	"github.com/taper/taper/importers"
	"github.com/taper/taper/retime"
)

// small reports whether a document is quick to bake.
func small(doc *anim.Document) bool {
	work := 0.0
	for i := range doc.Clips {
		c := &doc.Clips[i]
		for _, channel := range c.Channels {
			work += float64(len(channel.Values)) + c.Duration()*max(c.FPS, 30)*float64(channel.Width+len(doc.Nodes))
		}
	}
	return work < 1e5
}

// survives holds any bytes to the rule for every reader: they are refused, or
// they give a sound document that can be retimed, written and read again.
func survives(t *testing.T, data []byte) {
	doc, err := importers.Read(bytes.NewReader(data), importers.Options{Orient: len(data)%2 == 0, Tolerance: 0.01})
	if err != nil {
		return
	}
	for i := range doc.Clips {
		if err := doc.CheckClip(i); err != nil {
			t.Fatalf("the reader broke the model: %v", err)
		}
	}
	if !small(doc) {
		return
	}
	options := []retime.Options{{Reverse: true}, {Ease: "sine-in", Trim: "20%:", Tolerance: 0.05}, {Along: "pose", Tolerance: 0.05}}[len(data)%3]
	if _, err := retime.Apply(doc, options); err != nil {
		return
	}
	var out bytes.Buffer
	if _, err := exporters.Write(&out, doc, exporters.Options{Format: doc.Format}); err != nil {
		t.Fatalf("what was read cannot be written: %v", err)
	}
	again, err := importers.Read(&out, importers.Options{Tolerance: 0.01})
	if err != nil {
		t.Fatalf("what was written cannot be read: %v", err)
	}
	for i := 0; i < len(doc.Clips) && doc.Format != "svg"; i++ {
		want, frame := doc.Clips[i].Duration(), 0.0
		if doc.Format == "bvh" {
			frame = 1 / doc.Clips[i].FPS
		}
		if got := again.Clips[i].Duration(); math.Abs(got-want) > frame+1e-5*want {
			t.Fatalf("clip %d was written %v s long, and read %v", i, want, got)
		}
	}
	// A conversion may refuse, but not panic.
	_, _ = exporters.Write(io.Discard, doc, exporters.Options{Format: []string{"glb", "bvh", "svg", "csv"}[len(data)%4], Clips: []string{"0"}})
}

func readFixture(tb testing.TB, name string) []byte {
	data, err := os.ReadFile(filepath.Join("..", "testdata", name))
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

func FuzzGLTF(f *testing.F) {
	const data = `"buffers":[{"byteLength":48,"uri":"data:;base64,AAAAAAAAgD8AAAAAAAAAAAAAAAAAAIA/AAAAAAAAgD8AAAAAAAAAAAEAAAAAAABA"}]`
	f.Add([]byte(`{"asset":{"version":"2.0"},"nodes":[{"children":[1]},{"translation":[1,0,0]}],` + data + `,
"bufferViews":[{"buffer":0,"byteLength":48},{"buffer":0,"byteOffset":8,"byteLength":32,"byteStride":16}],
"accessors":[{"bufferView":0,"componentType":5126,"count":2,"type":"SCALAR","min":[0],"max":[1]},
{"bufferView":1,"componentType":5126,"count":2,"type":"VEC4"},{"bufferView":0,"componentType":5121,"normalized":true,"count":6,"type":"VEC3"},
{"componentType":5126,"count":2,"type":"SCALAR","sparse":{"count":1,"indices":{"bufferView":0,"byteOffset":40,"componentType":5121},"values":{"bufferView":0,"byteOffset":44}}}],
"animations":[{"samplers":[{"input":0,"output":1},{"input":0,"output":2,"interpolation":"CUBICSPLINE"},{"input":0,"output":3,"interpolation":"STEP"}],
"channels":[{"sampler":0,"target":{"node":0,"path":"rotation"}},{"sampler":1,"target":{"node":1,"path":"scale"}},
{"sampler":2,"target":{"path":"pointer","extensions":{"KHR_animation_pointer":{"pointer":"/nodes/1/weights"}}}}]}]}`))
	doc, err := importers.Read(strings.NewReader(tinyBVH), importers.Options{})
	var glb bytes.Buffer
	if err == nil {
		_, err = exporters.Write(&glb, doc, exporters.Options{Format: "glb"})
	}
	if err != nil {
		f.Fatal(err)
	}
	f.Add(glb.Bytes())
	f.Fuzz(survives)
}

func FuzzBVH(f *testing.F) {
	f.Add([]byte(tinyBVH))
	f.Add([]byte("ROOT a { OFFSET 0 0 0 CHANNELS 4 Xscale Yrotation Yrotation Zposition }\rROOT b\r{ }\rMOTION Frames: 3 Frame Time: ,5\r1 2 3 4\r1e1 -.2 3 4\rend"))
	f.Fuzz(survives)
}

func FuzzSVG(f *testing.F) {
	for _, name := range []string{"path.svg", "shapes.svg", "motion.svg"} {
		f.Add(readFixture(f, name))
	}
	f.Add([]byte(`<svg><g><animateMotion begin="1" dur="2" by="5,0" rotate="auto" calcMode="spline" keyTimes="0;1" keySplines="0 1 1 0"/></g></svg>`))
	f.Fuzz(survives)
}

func FuzzFBX(f *testing.F) {
	f.Add(readFixture(f, "wave.fbx"))
	f.Add(readFixture(f, "wave-text.fbx"))
	f.Fuzz(survives)
}
