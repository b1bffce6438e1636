package bound

import (
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/surface"
	"github.com/taper/taper/skeleton"
)

// dancer returns a forked figure at several scales, under a mirror, with a mesh on one end and a snap now and then.
func dancer(keys int) (*anim.Document, []surface.Mesh, *anim.Clip) {
	random, times := rand.New(rand.NewPCG(3, 4)), make([]float64, keys)
	for k := range times {
		times[k] = float64(k) / 60
	}
	doc, clip := &anim.Document{}, &anim.Clip{}
	for i, parent := range []int{-1, 0, 1, 2, 3, 4, 1, 6, 7} {
		size := []float64{-2, 0.5, 1, 1, 3, 1, 1, 0.7, 1}[i]
		n := anim.Node{Parent: parent, Translation: [3]float64{0.1, 0.3, 0.05}, Rotation: space.AxisAngle(i%3, float64(i%2)), Scale: [3]float64{size, size, size}}
		if i == 2 {
			n.Translation = [3]float64{}
		}
		doc.Nodes = append(doc.Nodes, n)
		turn := anim.Channel{Node: i, Property: anim.Rotation, Interpolation: anim.Linear, Width: 4, Times: times, SourceTimes: times, Values: make([]float32, 4*keys)}
		shift := anim.Channel{Node: i, Property: anim.Translation, Interpolation: anim.Linear, Width: 3, Times: times, SourceTimes: times}
		for k, t := range times {
			q := space.AxisAngle(i%3, 0.5*math.Sin(t+float64(i))).Mul(space.AxisAngle((i+1)%3, 0.3*math.Sin(2*t)+0.0005*random.Float64()))
			if i == 7 && k%50 > 40 {
				q = q.Mul(space.AxisAngle(0, 0.9)).Scale(-1)
			}
			q.Store(turn.Value(k))
			shift.Values = append(shift.Values, float32(0.2*math.Sin(t)), 0.3, float32(0.1*math.Cos(1.5*t)))
		}
		if slices.Contains([]int{1, 2, 5, 7, 8}, i) {
			clip.Channels = append(clip.Channels, turn)
		}
		if i == 1 || i == 7 {
			clip.Channels = append(clip.Channels, shift)
		}
	}
	mesh := surface.Mesh{Node: 5}
	for range 3 * 20 {
		mesh.Positions = append(mesh.Positions, 0.05*random.Float32())
	}
	return doc, []surface.Mesh{mesh}, clip
}

func thinning(distance float64) Thinning {
	return Thinning{Distance: distance, Fixed: func(float64) bool { return false }}
}

func TestRigidJointsAreMeasuredAsAnyOthers(t *testing.T) {
	doc, meshes, clip := dancer(300)
	f := New(doc, meshes, clip)
	c := &Comparison{Result: f.Thin(clip.Channels, thinning(0.002)), Source: clip.Channels, Shown: func(t float64) float64 { return 1.0001 * t }}
	p, stillResult, stillSource := &f.parts[0], stillOf(c.Result), stillOf(c.Source)
	sizes := f.rigidSizes(p, c.Result, stillResult)
	if sizes == nil {
		t.Fatal("the figure is not taken as rigid")
	}
	var times []float64
	for at := 0.0; at < 5.1; at += 1.0 / 360 {
		times = append(times, at)
	}
	got, _ := c.read(f.rigidGauge(p, c, stillResult, stillSource, sizes), times, 0)
	want, _ := c.read(affineGauge(f.newPlayer(p, c.Result, stillResult, nil), f.newPlayer(p, c.Source, stillSource, nil)), times, 0)
	for n := range want {
		if !(math.Abs(got[n]-want[n]) < 1e-9) {
			t.Fatalf("the error at %v is %v, want %v", times[n], got[n], want[n])
		}
	}
}

func TestOnlyEvenStillScalesAreRigid(t *testing.T) {
	for name, spoil := range map[string]func(*anim.Document, *anim.Clip){
		"an uneven base":     func(doc *anim.Document, _ *anim.Clip) { doc.Nodes[0].Scale[1] = 2.001 },
		"an uneven joint":    func(doc *anim.Document, _ *anim.Clip) { doc.Nodes[3].Scale[2] = 1.001 },
		"a joint of no size": func(doc *anim.Document, _ *anim.Clip) { doc.Nodes[3].Scale = [3]float64{} },
		"a moving scale":     func(_ *anim.Document, clip *anim.Clip) { clip.Channels[1].Property = anim.Scale },
		"steps":              func(_ *anim.Document, clip *anim.Clip) { clip.Channels[0].Interpolation = anim.Step },
	} {
		doc, meshes, clip := dancer(10)
		spoil(doc, clip)
		if f := New(doc, meshes, clip); f.rigidSizes(&f.parts[0], clip.Channels, stillOf(clip.Channels)) != nil {
			t.Errorf("a figure with %s is taken as rigid", name)
		}
	}
}

// strayed returns how far the origins and vertices get from their places, by brute force.
func strayed(doc *anim.Document, mesh *surface.Mesh, result []anim.Channel, source *anim.Clip) (worst float64) {
	got, want := skeleton.NewRig(doc.Nodes, &anim.Clip{Channels: result}), skeleton.NewRig(doc.Nodes, source)
	for at, end := 0.0, slices.Max(source.Channels[0].Times); at < end; at += 1.0 / 420 {
		got.Pose(at)
		want.Pose(at)
		for node := range doc.Nodes {
			worst = max(worst, space.Vec(got.Position(node)).Sub(want.Position(node)).Len())
		}
		a, b := space.Affine(got.Matrix(mesh.Node)), space.Affine(want.Matrix(mesh.Node))
		for v := 0; v < len(mesh.Positions); v += 3 {
			off := a.Apply(space.VOf(mesh.Positions[v:])).Sub(b.Apply(space.VOf(mesh.Positions[v:])))
			worst = max(worst, math.Sqrt(off.Dot(off)))
		}
	}
	return worst
}

func TestBothStagesThinAlikeWithinTheDistance(t *testing.T) {
	const distance = 0.002
	var counts []float64
	for _, stretch := range []float64{1, 1.0001} { // the second is not rigid
		doc, meshes, clip := dancer(600)
		doc.Nodes[0].Scale[0] *= stretch
		f := New(doc, meshes, clip)
		result := f.Thin(clip.Channels, thinning(distance))
		worst, measured := strayed(doc, &meshes[0], result, clip), f.Measure(&Comparison{Result: result, Source: clip.Channels, Dense: clip.Channels, Even: true}).Joints
		if !(worst > 0.9*distance && worst <= 1.002*measured && measured < 1.01*distance) {
			t.Errorf("stretch %v: points stray by %v, measured as %v; want about %v", stretch, worst, measured, distance)
		}
		counts = append(counts, float64((&anim.Clip{Channels: result}).Keys())/float64(clip.Keys()))
	}
	if counts[0] > 0.25 || math.Abs(counts[0]/counts[1]-1) > 0.05 {
		t.Errorf("the stages keep %v of the keys", counts)
	}
}

func TestALongClipIsThinnedAlikeOnAnyCores(t *testing.T) {
	doc, meshes, clip := dancer(50_000)
	f := New(doc, meshes, clip)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := f.Thin(clip.Channels, thinning(0.002))
	runtime.GOMAXPROCS(5)
	if !reflect.DeepEqual(one, f.Thin(clip.Channels, thinning(0.002))) {
		t.Error("the keys depend on the count of cores")
	}
	if worst := strayed(doc, &meshes[0], one, clip); !(worst > 0.0019 && worst < 0.00202) {
		t.Errorf("points stray by %v; want about 0.002", worst)
	}
}

func TestASnapBearsOnlyOnItsOwnChain(t *testing.T) {
	doc, meshes, clip := dancer(45)
	p := &New(doc, meshes, clip).parts[0]
	in := p.instants(clip.Channels, stillOf(clip.Channels), false)
	marks := in.matter(p, in.all)
	for i, j := range p.joints {
		want := 45
		if j.node == 1 || j.node >= 6 {
			want += 7 // 0.9 radians, in eight pieces
		}
		if got := len(slices.DeleteFunc(slices.Clone(marks[i*len(in.all):][:len(in.all)]), func(m bool) bool { return !m })); got != want {
			t.Errorf("node %d is looked at %d times, want %d", j.node, got, want)
		}
	}
}

func TestUnion(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 200 {
		lists := make([][]float64, random.IntN(7))
		for i := range lists {
			for at, share := 0.0, random.Float64()*1.3; at < 20; at++ {
				if random.Float64() < share {
					lists[i] = append(lists[i], at)
				}
			}
		}
		if got, want := union(lists), slices.Compact(slices.Sorted(slices.Values(slices.Concat(lists...)))); !slices.Equal(got, want) {
			t.Fatalf("the union of %v is %v", lists, got)
		}
	}
}
