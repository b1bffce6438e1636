package exporters_test

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/exporters"
	"github.com/taper/taper/importers"
	"github.com/taper/taper/internal/base/hidden"
	"github.com/taper/taper/internal/maths/space"
)

// swaying has more keys than one block of a stream holds.
func swaying() *anim.Document {
	turn := anim.Channel{Property: anim.Rotation, Interpolation: anim.Linear, Width: 4}
	move := anim.Channel{Property: anim.Translation, Interpolation: anim.Linear, Width: 3}
	for k := range 700 {
		x := float64(k) / 32
		turn.Times, turn.Values = append(turn.Times, x), append(turn.Values, 0, 0, 0, 0)
		space.AxisAngle(0, x).Mul(space.AxisAngle(1, math.Sin(x))).Store(turn.Value(k))
		move.Times, move.Values = turn.Times, append(move.Values, float32(40*math.Sin(x)), 1, float32(-x/3))
	}
	return &anim.Document{Format: "svg", Nodes: []anim.Node{anim.NewNode("a", -1)}, Clips: []anim.Clip{{Channels: []anim.Channel{turn, move}}}}
}

func throughGLB(t *testing.T, doc *anim.Document, options exporters.Options) (*anim.Document, []byte) {
	t.Helper()
	var out bytes.Buffer
	options.Format = "glb"
	if _, err := exporters.Write(&out, doc, options); err != nil {
		t.Fatal(err)
	}
	back, err := importers.Read(bytes.NewReader(out.Bytes()), importers.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return back, out.Bytes()
}

func rounded(compress bool, allowed float64) exporters.Options {
	options := exporters.Options{Compress: compress}
	hidden.Of(&options).Rounding = map[int][]float64{0: {allowed, allowed}}
	return options
}

func TestCompressionKeepsToWhatIsAllowed(t *testing.T) {
	source := swaying()
	plain, last := throughGLB(t, source, exporters.Options{})
	for _, allowed := range []float64{0, 1e-6, 2.5e-4, 1e-2} {
		back, data := throughGLB(t, plain, rounded(true, allowed))
		if len(data) >= len(last) {
			t.Errorf("%g allowed takes %d bytes, and less took %d", allowed, len(data), len(last))
		}
		last = data
		for i, want := range source.Clips[0].Channels {
			got := back.Clips[0].Channels[i]
			if !slices.Equal(got.Times, want.Times) || allowed == 0 && !slices.Equal(got.Values, want.Values) {
				t.Fatalf("%g allowed: the %s was to be exact", allowed, want.Property)
			}
			for k := 0; k < len(want.Times) && allowed > 0; k++ {
				a, b := want.Value(k), got.Value(k)
				miss := math.Hypot(math.Hypot(float64(a[0]-b[0]), float64(a[1]-b[1])), float64(a[2]-b[2]))
				if want.Property == anim.Rotation {
					miss = space.QuatOf(a).Unit().Angle(space.QuatOf(b).Unit())
				}
				if miss > allowed {
					t.Fatalf("%g allowed: key %d of the %s is out by %g", allowed, k, want.Property, miss)
				}
			}
		}
	}
}

func TestCompressedKeysStaySoAndAreNotRoundedTwice(t *testing.T) {
	doc, first := throughGLB(t, swaying(), rounded(true, 1e-3))
	for i := range doc.Clips[0].Channels {
		c := &doc.Clips[0].Channels[i]
		c.Times, c.Values = c.Times[:500], c.Values[:500*c.Width]
	}
	back, second := throughGLB(t, doc, rounded(false, 0.1))
	if len(second) >= len(first) || !bytes.Contains(second, []byte("QUATERNION")) {
		t.Errorf("part of a clip of %d bytes takes %d, or has lost its filter", len(first), len(second))
	}
	for i, want := range doc.Clips[0].Channels {
		if !slices.Equal(back.Clips[0].Channels[i].Values, want.Values) {
			t.Errorf("the %s has changed", want.Property)
		}
	}
}
