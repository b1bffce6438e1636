package gltf

import (
	"slices"
	"strings"

	"github.com/taper/taper/internal/format/jsontree"
)

// references are the accessors and views that something other than an accessor
// may hold. Any whole number in an unknown extension might be either.
type references struct {
	accessors, views map[int]bool
	// rawBuffers says that something unknown names a buffer, so that its bytes and
	// its index must stay where they are.
	rawBuffers bool
}

// indexFree are prefixes of extensions known to hold no accessor and no view.
var indexFree = []string{
	"KHR_materials_", "KHR_texture_", "EXT_texture_", "KHR_lights_punctual", "KHR_animation_pointer", "KHR_node_",
	"KHR_xmp", "KHR_meshopt_compression", "EXT_meshopt_compression", "MSFT_lod", "MSFT_texture_dds", "VRM",
}

func (f *File) references() references {
	r := references{accessors: map[int]bool{}, views: map[int]bool{}}
	hold := func(set map[int]bool, values ...*jsontree.Value) {
		for _, v := range values {
			set[v.Index()] = true
		}
	}
	for _, mesh := range f.List("meshes") {
		for _, primitive := range mesh.Get("primitives").Items() {
			hold(r.accessors, primitive.Get("indices"))
			hold(r.accessors, primitive.Get("attributes").Members()...)
			for _, target := range primitive.Get("targets").Items() {
				hold(r.accessors, target.Members()...)
			}
		}
	}
	for _, skin := range f.List("skins") {
		hold(r.accessors, skin.Get("inverseBindMatrices"))
	}
	for _, animation := range f.List("animations") {
		for _, sampler := range animation.Get("samplers").Items() {
			hold(r.accessors, sampler.Get("input"), sampler.Get("output"))
		}
	}
	for _, image := range f.List("images") {
		hold(r.views, image.Get("bufferView"))
	}
	f.Root.Walk(func(parent, child *jsontree.Value) bool {
		switch {
		case child.Name() == "extras":
			r.suspectByName(child)
		case parent.Name() != "extensions":
			return true
		case child.Name() == "KHR_draco_mesh_compression":
			hold(r.views, child.Get("bufferView"))
		case child.Name() == "EXT_mesh_gpu_instancing":
			hold(r.accessors, child.Get("attributes").Members()...)
		case slices.ContainsFunc(indexFree, func(prefix string) bool { return strings.HasPrefix(child.Name(), prefix) }):
			return true
		default:
			r.suspect(child, r.accessors, r.views)
		}
		return false
	})
	return r
}

// suspect takes every whole number in a value for an index into some lists.
func (r *references) suspect(v *jsontree.Value, lists ...map[int]bool) {
	visit := func(_, child *jsontree.Value) bool {
		if index := child.Index(); index >= 0 {
			r.rawBuffers = r.rawBuffers || child.Name() == "buffer"
			for _, list := range lists {
				list[index] = true
			}
		}
		return true
	}
	visit(nil, v)
	v.Walk(visit)
}

// suspectByName reads extras, which are mostly users' own numbers, and takes for
// indices only those whose names say so.
func (r *references) suspectByName(extras *jsontree.Value) {
	extras.Walk(func(_, child *jsontree.Value) bool {
		switch name := strings.ToLower(child.Name()); {
		case strings.Contains(name, "accessor"):
			r.suspect(child, r.accessors)
		case strings.Contains(name, "view"):
			r.suspect(child, r.views)
		default:
			return true
		}
		return false
	})
}
