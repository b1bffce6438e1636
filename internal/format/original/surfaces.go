package original

import (
	"slices"
	"sync"

	"github.com/taper/taper/internal/base/warning"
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
