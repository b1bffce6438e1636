package studio

import (
	"bytes"
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"slices"
	"sort"
	"strings"
	"testing"

	"github.com/taper/taper/importers"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/surface"
)

func modelOf(t *testing.T, path string) *model {
	t.Helper()
	doc, err := importers.Open(path, importers.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return newModel(doc)
}

func inCorpus(t *testing.T, name string) string {
	t.Helper()
	if os.Getenv("TAPER_CORPUS") == "" && os.Getenv("TAPER_REQUIRE_ALL") == "" {
		t.Skip("TAPER_CORPUS does not name the corpus folder")
	}
	return filepath.Join(os.Getenv("TAPER_CORPUS"), name)
}

func floatsIn(data []byte) (floats []float64) {
	for word := range slices.Chunk(data, 4) {
		floats = append(floats, float64(math.Float32frombits(binary.LittleEndian.Uint32(word))))
	}
	return floats
}

// pose returns a reel's last sample by some time.
func (r *reel) pose(t float64) (matrices, values []float64) {
	all, width := floatsIn(r.Still), 4*(12*len(r.Places)+len(r.Values))
	k := sort.Search(len(r.Times), func(k int) bool { return r.Times[k] > t }) - 1
	sample := floatsIn(r.Samples[k*width:][:width])
	for i, place := range r.Places {
		copy(all[12*place:][:12], sample[12*i:])
	}
	for i, value := range r.Values {
		all[12*r.Matrices+value] = sample[12*len(r.Places)+i]
	}
	return all, all[12*r.Matrices:]
}

func transformed(m []float64, p space.Vec) (out space.Vec) {
	for row := range out {
		out[row] = p.Dot(space.Vec(m[4*row:])) + m[4*row+3]
	}
	return out
}

// The poser is held to Blender and ufbx elsewhere.
func TestTheModelsVerticesAreThePosers(t *testing.T) {
	for _, name := range []string{"walk.glb", "bounce.gltf", "pip.glb", "wave.fbx", "fbx/maya_blend_shape_inbetweens_7500_binary.fbx", "fbx/max_transformed_skin_7500_binary.fbx"} {
		t.Run(name, func(t *testing.T) {
			path := fixture(name)
			if strings.Contains(name, "/") {
				path = inCorpus(t, name)
			}
			m := modelOf(t, path)
			clip := &m.doc.Clips[0]
			r := m.reel(clip, 100)
			at, binds, room := r.Times[len(r.Times)*3/7], floatsIn(m.Binds), m.room(clip)
			matrices, values := r.pose(at)
			want := surface.NewPoser(m.doc.Nodes, clip, m.meshes).Pose(at, nil)
			if len(m.Pieces) == 0 || len(m.Notes) > 0 {
				t.Fatalf("%d pieces, and the notes %q", len(m.Pieces), m.Notes)
			}
			for _, piece := range m.Pieces {
				s := m.Shapes[piece.Shape]
				positions, morphs, pulls := floatsIn(s.Positions), floatsIn(s.Morphs), floatsIn(s.Pulls)
				for v, count := 0, len(positions)/3; v < count; v += 1 + count/30 {
					p, own, got := space.Vec(positions[3*v:]), []float64{0, 0, 0, 0, 1, 0, 0, 0}, space.Vec{}
					for k := range len(morphs) / count / 6 {
						p = p.Add(space.Vec(morphs[6*(k*count+v):]).Scale(values[piece.Weights+k]))
					}
					if width := len(pulls) / count; width > 0 {
						own = pulls[width*v:][:width]
					}
					for k := range len(own) / 2 {
						bone := piece.Bone + int(own[k/4*8+k%4])
						got = got.Add(transformed(matrices[12*m.Bones[bone]:], transformed(binds[12*bone:], p)).Scale(own[k/4*8+k%4+4]))
					}
					if !slices.ContainsFunc(want, func(w space.Vec) bool { return w.Sub(got).Len() < 1e-5*room.Body }) {
						t.Fatalf("vertex %d of shape %d is at %v, where the mesh has none", v, piece.Shape, got)
					}
				}
			}
		})
	}
}

func TestVisibilityColourAndLensFollowTheClip(t *testing.T) {
	for name, value := range map[string]func(*model) int{
		"gltf/khronos_CubeVisibility/CubeVisibility.gltf": func(m *model) int { return m.Pieces[len(m.Pieces)-1].Visible },
		"fbx/maya_visibility_7500_ascii.fbx":              func(m *model) int { return m.Pieces[0].Visible },
		"fbx/maya_material_colour_7700_ascii.fbx":         func(m *model) int { return m.Shapes[0].Paint },
		"fbx/maya_camera_focal_length_7500_binary.fbx": func(m *model) int {
			return m.Cameras[slices.IndexFunc(m.Cameras, func(c camera) bool { return c.Name == "StereoCamera" })].Lens
		},
	} {
		m := modelOf(t, inCorpus(t, name))
		r, steps := m.reel(&m.doc.Clips[0], 100), strings.Contains(strings.ToLower(name), "visibility")
		changes, before := 0, 0.0
		for k, at := range r.Times {
			_, values := r.pose(at)
			if now := values[value(m)]; k > 0 && now != before {
				if changes++; steps && (now+before != 1 || at-r.Times[k-1] > 1e-6) {
					t.Errorf("%s goes from %v to %v between %v and %v s; want a step", name, before, now, r.Times[k-1], at)
				}
			}
			before = values[value(m)]
		}
		if changes == 0 {
			t.Errorf("%s: the value stays at %v", name, before)
		}
	}
}

func TestOnlyPicturesAreSentAsTextures(t *testing.T) {
	for content, sent := range map[string]int{"a private note": 0, "<svg onload='x'/>": 0, "\x89PNG\r\n\x1a\n": 1} {
		dir := t.TempDir()
		text, _ := os.ReadFile(fixture("bounce.gltf"))
		bin, _ := os.ReadFile(fixture("bounce.bin"))
		text = bytes.Replace(text, []byte(`"metallicFactor"`), []byte(`"baseColorTexture": {"index": 0}, "metallicFactor"`), 1)
		text = append([]byte(`{"textures": [{"source": 0}], "images": [{"uri": "skin.png"}],`), text[1:]...)
		for name, data := range map[string][]byte{"a.gltf": text, "bounce.bin": bin, "skin.png": []byte(content)} {
			if err := os.WriteFile(filepath.Join(dir, name), data, 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if m := modelOf(t, filepath.Join(dir, "a.gltf")); len(m.Images) != sent || len(m.Notes) != 1-sent || len(m.Pieces) != 3 {
			t.Errorf("%q: %d images, %d pieces and the notes %q", content, len(m.Images), len(m.Pieces), m.Notes)
		}
	}
}
