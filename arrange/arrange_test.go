package arrange_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/arrange"
	"github.com/taper/taper/exporters"
	"github.com/taper/taper/importers"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/skeleton"
)

func open(t *testing.T, path string) *anim.Document {
	t.Helper()
	if filepath.Base(path) == path {
		path = filepath.Join("..", "testdata", path)
	}
	doc, err := importers.Open(path, importers.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

func apply(t *testing.T, doc *anim.Document, o arrange.Options) arrange.Result {
	t.Helper()
	result, err := arrange.Apply(doc, o)
	for i := 0; i < len(doc.Clips) && err == nil; i++ {
		err = doc.CheckClip(i)
	}
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func names(doc *anim.Document) (all []string) {
	for _, clip := range doc.Clips {
		all = append(all, clip.Name)
	}
	return all
}

func positions(doc *anim.Document, clip *anim.Clip, t float64) (all []space.Vec) {
	rig := skeleton.NewRig(doc.Nodes, clip)
	rig.Pose(t)
	for i := range doc.Nodes {
		all = append(all, rig.Position(i))
	}
	return all
}

// farthest returns how far any node of one clip gets from where another has it.
func farthest(doc *anim.Document, a, b *anim.Clip, step float64) (most float64) {
	for t := 0.0; t <= a.Duration(); t += step {
		want := positions(doc, a, t)
		for i, p := range positions(doc, b, t) {
			most = max(most, p.Sub(want[i]).Len())
		}
	}
	return most
}

func ExampleApply() {
	doc, err := importers.Open("../testdata/walk.glb", importers.Options{})
	if err == nil {
		_, err = arrange.Apply(doc, arrange.Options{Clips: []string{"walk"}, Split: []string{"start=:1s", "stride=1s:2s"}, Rename: []string{"wave=hello"}})
	}
	fmt.Println(names(doc), doc.Clips[1].Duration(), err)
	// Output: [start stride hello] 1 <nil>
}

func TestSplittingAndJoiningGivesTheMotionBack(t *testing.T) {
	for name, size := range map[string]float64{"walk.glb": 1, "walk.bvh": 100, "bounce.gltf": 1, "wave.fbx": 100} {
		doc := open(t, name)
		whole := doc.Clips[0]
		apply(t, doc, arrange.Options{Clips: []string{"0"}, Split: []string{"a=:21.7%", "b=21.7%:50%", "c=50%:"}})
		apply(t, doc, arrange.Options{Clips: []string{"a", "b", "c"}, Join: "again"})
		if miss := farthest(doc, &whole, &doc.Clips[0], 0.0137); miss > 1e-4*size || math.Abs(doc.Clips[0].Duration()-whole.Duration()) > 1e-5 {
			t.Errorf("%s: it lasts %v s, and is off by %v", name, doc.Clips[0].Duration(), miss)
		}
	}
}

// arc is a node that walks a quarter of a circle of radius 1 in a second, facing its way,
// under a parent that is turned and scaled; and a lamp that only one clip moves.
func arc() *anim.Document {
	parent := anim.NewNode("stage", -1)
	parent.Rotation, parent.Scale = space.AxisAngle(0, -math.Pi/2), [3]float64{2, 2, 2}
	lamp := anim.NewNode("lamp", -1)
	lamp.Scale = [3]float64{3, 3, 3}
	place := anim.Channel{Node: 1, Property: anim.Translation, Interpolation: anim.Linear, Width: 3}
	turn := anim.Channel{Node: 1, Property: anim.Rotation, Interpolation: anim.Linear, Width: 4}
	for k := range 101 {
		angle := float64(k) / 100 * math.Pi / 2
		place.Times = append(place.Times, float64(k)/100)
		place.Values = append(place.Values, float32(math.Cos(angle)/2), float32(math.Sin(angle)/2), 0.25)
		turn.Values = append(turn.Values, 0, 0, float32(math.Sin(angle/2)), float32(math.Cos(angle/2)))
	}
	turn.Times = place.Times
	glow := anim.Channel{Node: 2, Property: anim.Scale, Interpolation: anim.Step, Width: 3, Times: []float64{0, 1}, Values: []float32{5, 5, 5, 7, 7, 7}}
	return &anim.Document{Nodes: []anim.Node{parent, anim.NewNode("walker", 0), lamp}, Clips: []anim.Clip{
		{Name: "arc", Channels: []anim.Channel{place, turn}}, {Name: "lit", Channels: []anim.Channel{place, turn, glow}}, {Name: "glow", Channels: []anim.Channel{glow}},
	}}
}

func TestAJoinGoesOnFromWhereTheRootWas(t *testing.T) {
	doc := arc()
	apply(t, doc, arrange.Options{Clips: []string{"arc", "lit", "arc"}, Join: "round", Only: true})
	rig := skeleton.NewRig(doc.Nodes, &doc.Clips[0])
	for at := 0.05; at < 3; at += 0.1 {
		rig.Pose(at)
		want, size := space.Vec{math.Cos(at * math.Pi / 2), 0.5, -math.Sin(at * math.Pi / 2)}, 3.0
		if at > 1 && at < 2 {
			size = 5
		}
		if got := space.Vec(rig.Position(1)); got.Sub(want).Len() > 1e-4 || rig.Matrix(2)[0][0] != size {
			t.Errorf("at %.2f s the walker is at %v, want %v; the lamp's size is %v, want %v", at, got, want, rig.Matrix(2)[0][0], size)
		}
	}
}

func TestABlendHasNoKinkAtItsEnds(t *testing.T) {
	doc := open(t, "walk.glb")
	walk := doc.Clips[0].Duration()
	apply(t, doc, arrange.Options{Clips: []string{"walk", "wave", "walk"}, Join: "both", Blend: "0.51"})
	kink := func(at float64) (most float64) {
		const h = 0.001
		before, now, after := positions(doc, &doc.Clips[0], at-h), positions(doc, &doc.Clips[0], at), positions(doc, &doc.Clips[0], at+h)
		for i := range now {
			most = max(most, after[i].Add(before[i]).Sub(now[i].Scale(2)).Len()/h)
		}
		return most
	}
	// A joint of the walk changes its velocity by about 1 m/s at each of its keys.
	for _, at := range []float64{walk - 0.51, walk} {
		if got := kink(at); got > kink(1)/4 {
			t.Errorf("at %v s a velocity jumps by %v m/s, and at a key of the walk by %v", at, got, kink(1))
		}
	}
}

func TestAddedMotionIsCarriedThroughTheWorld(t *testing.T) {
	for name, options := range map[string]exporters.Options{"cm.bvh": {UnitScale: 100}, "m.fbx": {}, "cm.fbx": {UnitScale: 100}, "lying.bvh": {SourceUp: "z"}} {
		// The character's joints get axes of their own, under a turned and scaled parent.
		doc := open(t, "walk.glb")
		path := filepath.Join(t.TempDir(), name)
		doc.Clips, options.Clips = doc.Clips[:1], nil
		if _, err := exporters.Save(doc, path, options); err != nil {
			t.Fatal(err)
		}
		want := *doc
		doc.Nodes, doc.Clips = withOwnAxes(doc.Nodes), nil
		apply(t, doc, arrange.Options{Add: []string{path}})
		for at := 0.0; at <= 4; at += 0.1 {
			got := positions(doc, &doc.Clips[0], at)
			for i, p := range positions(&want, &want.Clips[0], at) {
				if p.Sub(got[i]).Len() > 2e-4 {
					t.Fatalf("%s: at %.1f s, %s is at %v, want %v", name, at, doc.Nodes[i].Name, got[i], p)
				}
			}
		}
	}
}

func withOwnAxes(nodes []anim.Node) []anim.Node {
	rest, stage := skeleton.NewRig(nodes, nil), anim.NewNode("stage", -1)
	stage.Rotation, stage.Scale = space.AxisAngle(0, 1), [3]float64{0.01, 0.01, 0.01}
	out := append(slices.Clone(nodes), stage)
	axes := func(i int) space.Quat {
		if i < 0 {
			return stage.Rotation
		}
		return space.AxisAngle(i%3, float64(i)).Mul(space.AxisAngle(1, 0.4))
	}
	for i, n := range nodes {
		offset := space.Vec(rest.Position(i))
		if out[i].Name, out[i].Parent = "rig:"+n.Name, len(nodes); n.Parent >= 0 {
			out[i].Parent, offset = n.Parent, offset.Sub(rest.Position(n.Parent))
		}
		out[i].Translation, out[i].Rotation = axes(n.Parent).Inverse().Rotate(offset).Scale(100), axes(n.Parent).Inverse().Mul(axes(i))
	}
	return out
}

func TestPartsComeFromATableAsASpreadsheetSavesIt(t *testing.T) {
	for _, table := range []string{
		"a,0,0.5\nb,1s,60f\n", "\ufeffTakes of Monday;;\r\n\r\nName;Start;End\r\na;0;0,5\r\nb;1;2\r\n", "Last frame\tClip\tFirst frame\n15\ta\t0\n60\tb\t30\n",
	} {
		doc, path := open(t, "walk.bvh"), filepath.Join(t.TempDir(), "parts.csv")
		if err := os.WriteFile(path, []byte(table), 0o644); err != nil {
			t.Fatal(err)
		}
		if apply(t, doc, arrange.Options{SplitFrom: path}); !slices.Equal(names(doc), []string{"a", "b"}) || doc.Clips[0].Duration() != 0.5 || doc.Clips[1].Duration() != 1 {
			t.Errorf("%q gives %q", table, names(doc))
		}
	}
}

func TestMistakesAreNamedAndChangeNothing(t *testing.T) {
	longer := open(t, "walk.glb")
	longer.Clips = longer.Clips[:1]
	longer.Nodes[slices.IndexFunc(longer.Nodes, func(n anim.Node) bool { return n.Name == "Head" })].Translation[1] += 0.2
	giraffe := filepath.Join(t.TempDir(), "giraffe.bvh")
	if _, err := exporters.Save(longer, giraffe, exporters.Options{}); err != nil {
		t.Fatal(err)
	}
	for want, o := range map[string]arrange.Options{
		`clip "walk" and clip "wave" both drive the`: {Merge: "all"},
		`two clips would be named "wave"`:            {Clips: []string{"walk"}, Split: []string{"wave=0:1"}},
		`--split b=1:9: clip "walk": 1:9 ends after`: {Clips: []string{"walk"}, Split: []string{"b=1:9"}},
		"cuts one clip, not 2":                       {Split: []string{"a=0:1"}},
		`no clip "wlak"; did you mean "walk"`:        {Rename: []string{"wlak=run"}},
		"leaves room to blend for":                   {Join: "all", Blend: "3.5"},
		`to "Head" is`:                               {Add: []string{giraffe}},
		"none of the nodes that it moves":            {Add: []string{"../testdata/bounce.gltf"}},
	} {
		doc := open(t, "walk.glb")
		if _, err := arrange.Apply(doc, o); err == nil || !strings.Contains(err.Error(), want) || !slices.Equal(names(doc), []string{"walk", "wave"}) {
			t.Errorf("%+v gives %v and the clips %q; want %q", o, err, names(doc), want)
		}
	}
	doc := arc()
	if apply(t, doc, arrange.Options{Clips: []string{"arc", "glow"}, Merge: "both"}); !slices.Equal(names(doc), []string{"both", "lit"}) || len(doc.Clips[0].Channels) != 3 {
		t.Errorf("the merge gives %q", names(doc))
	}
}
