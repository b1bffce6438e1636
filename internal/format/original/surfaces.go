package original

import (
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format/fbx/scene"
	"github.com/taper/taper/internal/motion/surface"
)

// lazyMeshes holds a file's meshes from when they are first asked for.
type lazyMeshes struct {
	once     sync.Once
	meshes   []surface.Mesh
	warnings warning.List
}

func (l *lazyMeshes) get(read func() ([]surface.Mesh, warning.List)) ([]surface.Mesh, warning.List) {
	l.once.Do(func() { l.meshes, l.warnings = read() })
	return slices.Clip(l.meshes), slices.Clip(l.warnings)
}

// Surfaces returns a mesh for each primitive of each node.
func (g *GLTF) Surfaces() ([]surface.Mesh, warning.List) { return g.meshes.get(g.Meshes) }

// Surfaces returns a mesh for each geometry of each node.
func (f *FBX) Surfaces() ([]surface.Mesh, warning.List) {
	return f.meshes.get(func() ([]surface.Mesh, warning.List) { return f.Meshes(filepath.Dir(f.Path), f.Allowed, f.drives) })
}

// Cameras returns those of the file's nodes.
func (f *FBX) Cameras() []surface.Camera { return f.Scene.Cameras(f.drives) }

// Visibility returns what shows or hides each node's meshes.
func (f *FBX) Visibility([]anim.Node) func(node int) surface.Value {
	return func(node int) surface.Value { return f.Nodes[node].Visible(f.drives) }
}

var _, _ surface.Stage = (*GLTF)(nil), (*FBX)(nil)

// drives returns a test of whether a channel is a component of a property. Of a
// take's layers, only the lowest with a curve for it counts.
func (f *FBX) drives(property scene.Link, component string) func(*anim.Channel) bool {
	tracks := make([]int, len(f.Takes))
	for i, take := range f.Takes {
		tracks[i] = -1
		for k := range take.Tracks {
			if driver := take.Tracks[k].Driver; slices.Contains(driver.Targets, property) && (component == "" || take.Tracks[k].Component == component) &&
				(tracks[i] < 0 || slices.Index(take.Layers, driver.Layer) < slices.Index(take.Layers, take.Tracks[tracks[i]].Driver.Layer)) {
				tracks[i] = k
			}
		}
	}
	label := strings.TrimSuffix(scene.Label(property)+"|"+component, "|")
	return func(c *anim.Channel) bool {
		if curve, ok := c.Source.(FBXCurve); ok && curve.File == f {
			return curve.Track == tracks[curve.Take]
		}
		return c.Node < 0 && strings.TrimPrefix(c.Target, CurveTarget) == label
	}
}
