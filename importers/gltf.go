package importers

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format/gltf"
	"github.com/taper/taper/internal/format/jsontree"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/maths/space"
)

// timedExtensions hold times of their own that refer to animations.
var timedExtensions = []string{"KHR_interactivity", "MSFT_audio_emitter"}

// allowed returns the folders that sidecars may be read from.
func (in input) allowed() []string {
	return append([]string{filepath.Dir(in.path), "."}, in.AllowDirs...)
}

func readGLTF(in input) (*anim.Document, warning.List, error) {
	f, err := gltf.Parse(in.data, gltf.Place{Path: in.path, Allowed: in.allowed()})
	if err != nil {
		return nil, nil, err
	}
	source := &original.GLTF{File: f}
	doc, warnings := &anim.Document{Source: source}, slices.Clip(f.Warnings)
	if doc.Nodes, err = gltfNodes(f); err != nil {
		return nil, nil, err
	}
	if err := doc.CheckNodes(); err != nil {
		return nil, nil, err
	}
	if source.Tracks, err = readAnimations(f, doc); err != nil {
		return nil, nil, err
	}
	for _, name := range timedExtensions {
		if f.Uses(name) && len(doc.Clips) > 0 {
			warnings.Add(warning.NotRetimed, "%s may hold animation times, which are not retimed; move them with --time-map", name)
		}
	}
	return doc, warnings, nil
}

func gltfNodes(f *gltf.File) ([]anim.Node, error) {
	entries := f.List("nodes")
	nodes := make([]anim.Node, len(entries))
	for i, entry := range entries {
		nodes[i] = anim.NewNode(entry.Get("name").Text(), -1)
		if err := readTransform(&nodes[i], entry); err != nil {
			return nil, fmt.Errorf("node %d: %w", i, err)
		}
	}
	for i, entry := range entries {
		for _, item := range entry.Get("children").Items() {
			child := item.Index()
			if child < 0 || child >= len(nodes) {
				return nil, fmt.Errorf("node %d has the child %s, which does not exist", i, item.Raw())
			}
			if other := nodes[child].Parent; other >= 0 && other != i {
				return nil, fmt.Errorf("node %d is a child of both node %d and node %d; a hierarchy gives each one parent, and has no cycle", child, other, i)
			}
			nodes[child].Parent = i
		}
	}
	vrma := f.Root.Get("extensions", "VRMC_vrm_animation")
	for _, controls := range []*jsontree.Value{vrma.Get("expressions"), vrma.Get("lookAt")} {
		controls.Walk(func(_, v *jsontree.Value) bool {
			if i := v.Index(); v.Name() == "node" && i >= 0 && i < len(nodes) {
				nodes[i].Control = true
			}
			return true
		})
	}
	return nodes, nil
}

func readTransform(node *anim.Node, entry *jsontree.Value) error {
	var matrix [16]float64
	for _, field := range []struct {
		name string
		into []float64
	}{{"translation", node.Translation[:]}, {"rotation", node.Rotation[:]}, {"scale", node.Scale[:]}, {"matrix", matrix[:]}} {
		list := entry.Get(field.name)
		for i := 0; i < len(field.into) && list.Kind() > jsontree.Null; i++ {
			var ok bool
			if field.into[i], ok = list.At(i).Float(); !ok || len(list.Items()) != len(field.into) {
				return fmt.Errorf("its %s is not %d numbers", field.name, len(field.into))
			}
		}
	}
	node.Rotation = space.Quat(node.Rotation).Unit()
	var m space.Affine
	for i, v := range matrix {
		if i%4 < 3 {
			m[i%4][i/4] = v
		}
	}
	if matrix != ([16]float64{}) && m != space.Identity {
		node.Translation, node.Rotation, node.Scale = m.Decompose()
	}
	return nil
}
