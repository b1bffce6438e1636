package acceptance

import (
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// referenceName gives the scene, perhaps with a take, the frame and the rate.
var referenceName = regexp.MustCompile(`^(.*)_(?:frame(\d+)|x)_at(\d+)fps`)

// referenceSource finds the file that a reference belongs to, and the take.
func referenceSource(t *testing.T, scene string) (path string, take statedTake) {
	t.Helper()
	for _, path := range fbxCorpus(t, readableFBX) {
		stem, _, _ := strings.Cut(filepath.Base(path), "_7")
		if name, found := strings.CutPrefix(scene, stem); found {
			for _, take := range statedTakes(t, path) {
				if name == "" || strings.HasSuffix(strings.ToLower(take.Name), name[1:]) {
					return path, take
				}
			}
		}
	}
	t.Fatalf("no file and take fit %s", scene)
	return "", take
}

func TestFBXCurvesMatchTheirAuthors(t *testing.T) {
	eachFBX(t, "reference/*.csv", func(t *testing.T, reference string) {
		parts := referenceName.FindStringSubmatch(filepath.Base(reference))
		path, take := referenceSource(t, parts[1])
		rate := must(strconv.ParseFloat(parts[3], 64))
		glb := load(t, converted(t, path, ".glb"))
		moving := glb.clips[0].channels[slices.IndexFunc(glb.clips[0].channels, func(ch *channel) bool { return !ch.isConstant() })].node
		rows := readTable(t, converted(t, path, ".csv", "--fps", parts[3]))
		column := slices.Index(rows[0], glb.nodes[moving].name+".x")
		for _, row := range readTable(t, reference)[1:] {
			frame, want := must(strconv.Atoi(row[0]))-int(math.Round(take.Start*rate)), must(strconv.ParseFloat(row[1], 64))
			if frame < 0 || frame >= len(rows)-1 {
				continue
			}
			const rounding = 0.001 // of the reference
			if got := must(strconv.ParseFloat(rows[1+frame][column], 64)); !(math.Abs(got-want) <= rounding) {
				t.Errorf("frame %s of the CSV has %.7g, want %.7g", row[0], got, want)
			}
			if got := positionsAt(glb, 0, float64(frame)/rate)[moving][0]; !(math.Abs(got-want/100) <= rounding/100+0.001) {
				t.Errorf("frame %s of the GLB has %.7g m, want %.7g cm", row[0], got, want)
			}
		}
	})
}

// The mesh is read and morphed by ufbx. It is moved by the nodes of Taper's GLB,
// and by those of an FBX that Taper has reversed.
func TestFBXPosesMatchTheirAuthors(t *testing.T) {
	eachFBX(t, "reference/*.obj", func(t *testing.T, reference string) {
		if nameHas(reference, "max2009") {
			t.Skip("its scene is of version 6100")
		}
		parts := referenceName.FindStringSubmatch(filepath.Base(reference))
		path, take := referenceSource(t, parts[1])
		at := must(strconv.ParseFloat(parts[2], 64)) / must(strconv.ParseFloat(parts[3], 64))
		t.Run("reversed", func(t *testing.T) {
			scene := openInUfbx(t, converted(t, path, ".fbx", "--reverse"))
			index, mirrored := scene.take(t, take.Name), 2*take.Start+take.Duration-at
			worlds := scene.uprightWorlds(t, index, mirrored, scene.Metres)
			checkSameCloud(t, scene.skin(t, index, mirrored, worlds), objVertices(reference))
		})
		if nameHas(reference, "shape") {
			return // no node moves
		}
		scene, glb := openInUfbx(t, path), load(t, converted(t, path, ".glb", "--fps", parts[3]))
		worlds := worldsAt(glb, clipNamed(t, glb, take.Name), at-take.Start)
		checkSameCloud(t, scene.skin(t, scene.take(t, take.Name), at, worlds), objVertices(reference))
	})
}

// skin returns the vertices in the file's axes and units, given world matrices that are Y-up in metres.
func (s *ufbxScene) skin(t *testing.T, take int, time float64, worlds map[string]affine) (vertices [][3]float64) {
	t.Helper()
	_, back := s.upright(s.Metres)
	for _, carriers := range askUfbx[[]carrier](t, s, "vertices", take, time)[0] {
		var sum [3]float64
		var total float64
		for _, c := range carriers {
			world, found := worlds[s.Nodes[c.Node]]
			if !found {
				t.Fatalf("there is no node %q", s.Nodes[c.Node])
			}
			for k, v := range back.move(world.move([3]float64(scaled(c.Place[:], s.Metres)))) {
				sum[k] += c.Weight * v
			}
			total += c.Weight
		}
		vertices = append(vertices, [3]float64(scaled(sum[:], 1/total)))
	}
	return vertices
}

func (a *affine) move(p [3]float64) (moved [3]float64) {
	for k, row := range a {
		moved[k] = dot(row[:3], p[:]) + row[3]
	}
	return moved
}

func objVertices(path string) (vertices [][3]float64) {
	for line := range strings.Lines(string(must(os.ReadFile(path)))) {
		var v [3]float64
		if _, err := fmt.Sscanf(line, "v %g %g %g", &v[0], &v[1], &v[2]); err == nil {
			vertices = append(vertices, v)
		}
	}
	return vertices
}

// checkSameCloud compares points whose order may differ.
func checkSameCloud(t *testing.T, got, want [][3]float64) {
	t.Helper()
	if len(got) == 0 || len(want) == 0 {
		t.Fatalf("%d vertices, want %d", len(got), len(want))
	}
	var size float64
	for _, p := range want {
		size = max(size, largestGap(p[:], want[0][:]))
	}
	for _, pair := range [][2][][3]float64{{got, want}, {want, got}} {
		for _, p := range pair[0] {
			miss := math.Inf(1)
			for _, q := range pair[1] {
				miss = min(miss, largestGap(p[:], q[:]))
			}
			if !(miss <= 3e-4*size) {
				t.Fatalf("the vertex %.6g is %.3g from any in the other mesh, whose size is %.3g", p, miss, size)
			}
		}
	}
}

// How much of two matrices to compare.
const (
	origins = iota
	directions
	wholeMatrices
)

// compareWorlds allows a share of each axis's length, and of the largest
// coordinate in the wanted pose or any of the others.
func compareWorlds(got, want map[string]affine, share float64, depth int, others ...map[string]affine) error {
	reach := 0.01
	for _, worlds := range append(others, want) {
		for _, w := range worlds {
			reach = max(reach, math.Abs(w[0][3]), math.Abs(w[1][3]), math.Abs(w[2][3]))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(want)) {
		g, found := got[name]
		if !found {
			return fmt.Errorf("there is no node %q", name)
		}
		for column := 3; column == 3 || column >= 0 && depth != origins; column-- {
			w := want[name]
			a, b := []float64{g[0][column], g[1][column], g[2][column]}, []float64{w[0][column], w[1][column], w[2][column]}
			allowance := share * reach
			if column < 3 {
				if depth == directions {
					normalise(a)
					normalise(b)
				}
				allowance = share * math.Sqrt(dot(b, b))
			}
			if !(largestGap(a, b) <= allowance) {
				return fmt.Errorf("column %d of %s is %.6g, want %.6g: allowed %.3g", column, name, a, b, allowance)
			}
		}
	}
	return nil
}

// autodeskWorlds is uprightWorlds from a bake, in metres.
func autodeskWorlds(bake *document, c *clip, time float64) map[string]affine {
	worlds := worldsAt(bake, c, time)
	delete(worlds, "RootNode")
	return worlds
}

func TestFBXConvertsToThePosesThatOthersRead(t *testing.T) {
	eachFBX(t, readableFBX, func(t *testing.T, path string) {
		if autodeskIsBlind(path) || nameHas(path, "shape") {
			t.Skip("no node moves")
		}
		scene, glb := openInUfbx(t, path), load(t, converted(t, path, ".glb"))
		for _, take := range statedTakes(t, path) {
			index, depth := scene.take(t, take.Name), wholeMatrices
			truth := func(at float64) map[string]affine { return scene.uprightWorlds(t, index, take.Start+at, scene.Metres) }
			if ufbxIsWrong(path) {
				bake := bakeInAutodesk(t, path)
				depth, truth = directions, func(at float64) map[string]affine {
					return autodeskWorlds(bake, clipNamed(t, bake, take.Name), take.Start+at-scene.Takes[index].bakeStart())
				}
			}
			checkFBXAsGLB(t, glb, take, truth, depth, ufbxIsWrong(path))
			checkFBXAsCSV(t, scene, take, truth)
		}
		for _, name := range scene.Nodes {
			inSource := len(slices.DeleteFunc(slices.Clone(scene.Nodes), func(other string) bool { return other != name }))
			if got := len(namesakes(glb, name)); name != "" && got > inSource {
				t.Errorf("the GLB has %d nodes named %q, and the source %d", got, name, inSource)
			}
		}
		if found := consult[string, []finding](t, needJudges(t), "validate.js", []string{glb.path})[0]; len(found) > 0 {
			t.Errorf("the Khronos validator finds %d errors, the first: %+v", len(found), found[0])
		}
	})
}

// onBakedFrame reports whether Autodesk's bake has a frame at this moment of a take.
func (take statedTake) onBakedFrame(at float64) bool {
	return math.Abs(math.Remainder((take.Start+at)*bakeRate, 1)) < 1e-3
}

func checkFBXAsGLB(t *testing.T, glb *document, take statedTake, truth func(float64) map[string]affine, depth int, onFrames bool) {
	t.Helper()
	c := clipNamed(t, glb, take.Name)
	if math.Abs(c.duration()-take.Duration) > timeSlack*take.Duration {
		t.Errorf("the GLB's clip %q lasts %.9g s, want %.9g", take.Name, c.duration(), take.Duration)
	}
	for _, share := range append([]float64{0.031, 0.067, 0.991}, shares...) {
		at := share * take.Duration
		if onFrames {
			at = math.Ceil((take.Start+at)*bakeRate)/bakeRate - take.Start
		}
		// The tolerance of each joint adds up along a limb.
		if err := compareWorlds(worldsAt(glb, c, at), truth(at), 0.005, depth); err != nil {
			t.Errorf("the GLB's clip %q at %.9g s: %v", take.Name, at, err)
			return
		}
	}
}

func checkFBXAsCSV(t *testing.T, scene *ufbxScene, take statedTake, truth func(float64) map[string]affine) {
	t.Helper()
	const rate = 24
	rows := readTable(t, converted(t, scene.path, ".csv", "--clip", take.Name, "--fps", strconv.Itoa(rate)))
	for _, f := range someFrames(len(rows) - 1) {
		at := min(float64(f)/rate, take.Duration)
		if ufbxIsWrong(scene.path) && !take.onBakedFrame(at) {
			continue
		}
		got := map[string]affine{}
		positions, _ := rowPoses(rows[1+f])
		for i, p := range positions {
			placed := identityPose
			placed.translation = [3]float64(scaled(p[:], scene.Metres))
			got[strings.TrimSuffix(rows[0][1+7*i], ".x")] = placed.affine()
		}
		if err := compareWorlds(got, truth(at), 3e-4, origins); err != nil {
			t.Errorf("the CSV of %q at %.9g s, in metres: %v", take.Name, at, err)
			return
		}
	}
}

func TestFBXConvertsToBVHUprightInItsOwnUnits(t *testing.T) {
	t.Parallel()
	for _, pattern := range []string{"mocap_jog*", "mocap_cmu*", "unreal5*"} {
		path := fbxCorpus(t, pattern)[0]
		scene, take := openInUfbx(t, path), statedTakes(t, path)[0]
		bvh := load(t, converted(t, path, ".bvh", "--clip", take.Name, "--fps", "30"))
		for _, f := range someFrames(len(bvh.bvh.frames) - 2) {
			at := float64(f) / 30
			got, want := worldsAt(bvh, bvh.clips[0], at), scene.uprightWorlds(t, scene.take(t, take.Name), take.Start+at, 1)
			maps.DeleteFunc(want, func(name string, _ affine) bool { return got[name] == affine{} })
			if err := compareWorlds(got, want, 3e-4, origins); err != nil || len(want) < 20 {
				t.Errorf("%s, frame %d, %d joints: %v", pattern, f, len(want), err)
				break
			}
		}
	}
}
