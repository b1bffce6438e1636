package gltf

import (
	"slices"

	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/format/jsontree"
)

// An Array is the data of a new accessor.
type Array struct {
	Type       string
	Component  Component
	Normalized bool
	Data       []byte
	Min, Max   []float64
	// Target is the view's, for mesh data, or 0.
	Target int
	// Replaces is the accessor whose slot, name and extras to take if it is free, or -1.
	Replaces int
	// Label, if not nil, has the name, extras and extensions to take in place of the slot's.
	Label   *jsontree.Value
	Packing Packing
}

// unused names the placeholders left in slots that are not needed. Removing one
// would renumber those after it, which anything unknown might hold.
const unused = "unused"

// Store adds arrays and returns their accessor indices. The released accessors
// are those the caller has stopped referring to: where nothing else may hold
// them, their slots are reused and their bytes removed. No index changes.
func (f *File) Store(arrays []Array, released []int) []int {
	if len(arrays)+len(released) == 0 {
		return nil
	}
	refs := f.references()
	target := f.homeBuffer(released)
	freeAccessors := f.freeAccessors(released, refs)
	freeViews := f.reclaim(freeAccessors, refs)

	indices := f.assignSlots(arrays, freeAccessors)
	b := &f.buffers[target]
	b.content, b.changed = append(slices.Grow(slices.Clip(b.content), 1+len(arrays)), padding(b.content.Len())), true
	first := b.content.Len()
	freeViews = f.storeCompressed(arrays, indices, target, freeViews)
	b = &f.buffers[target] // the list may have grown
	var view *jsontree.Value
	viewIndex, viewStart, at := -1, 0, b.content.Len()
	for i, array := range arrays {
		if array.Packing != (Packing{}) {
			continue
		}
		// Each array gets a free view while they last; the rest share one.
		if len(freeViews) > 0 || view == nil || array.Target != 0 || view.Get("target") != nil {
			viewIndex, freeViews = f.takeView(freeViews)
			view, viewStart = f.List("bufferViews")[viewIndex], at
			pointView(view, target, at, array.Target)
		}
		view.Set("byteLength", at+len(array.Data)-viewStart)
		describe(f.List("accessors")[indices[i]], array, viewIndex, at-viewStart)
		if b.content = append(b.content, array.Data); len(array.Data)%4 != 0 {
			b.content = append(b.content, padding(len(array.Data)))
		}
		at += len(array.Data) + -len(array.Data)&3
	}
	for _, i := range f.dropTrailing("bufferViews", freeViews) {
		if len(arrays) == 0 { // a placeholder borrows four bytes, and there are no new ones
			if first = 0; b.content.Len() == 0 {
				b.content = files.Content{make([]byte, 4)}
			}
		}
		spare := f.List("bufferViews")[i]
		pointView(spare, target, first, 0)
		spare.Set("byteLength", 4).Set("name", unused)
	}
	f.settleBuffers()
	return indices
}

// takeView returns a free view or a new one, and those still free.
func (f *File) takeView(free []int) (int, []int) {
	if len(free) > 0 {
		return free[0], free[1:]
	}
	return f.Root.Append("bufferViews", jsontree.NewObject()), nil
}

// homeBuffer returns the buffer for new data: the one that held the old, if that
// can take any.
func (f *File) homeBuffer(released []int) int {
	usable := func(b buffer) bool { return b.content != nil && !b.fallback }
	for _, index := range released {
		holder := f.Root.Get("bufferViews").At(f.List("accessors")[index].Int("bufferView", -1))
		if packed := compression(holder); packed != nil {
			holder = packed
		}
		if r, err := f.regionOf(holder); err == nil && usable(f.buffers[r.buffer]) {
			return r.buffer
		}
	}
	if i := slices.IndexFunc(f.buffers, usable); i >= 0 {
		return i
	}
	f.buffers = append(f.buffers, buffer{content: files.Content{}})
	return f.Root.Append("buffers", jsontree.NewObject())
}

// freeAccessors returns, in order, the released accessors and the placeholders
// that nothing holds.
func (f *File) freeAccessors(released []int, refs references) []int {
	free := slices.Clone(released)
	for i, entry := range f.List("accessors") {
		if entry.Get("name").Text() == unused && entry.Get("bufferView") == nil && entry.Get("sparse") == nil {
			free = append(free, i)
		}
	}
	slices.Sort(free)
	return slices.DeleteFunc(slices.Compact(free), func(i int) bool { return refs.accessors[i] })
}

// assignSlots returns an accessor index for each array, and retires the slots left.
func (f *File) assignSlots(arrays []Array, free []int) []int {
	indices, taken := make([]int, len(arrays)), map[int]bool{}
	for i, array := range arrays {
		if _, isFree := slices.BinarySearch(free, array.Replaces); isFree && !taken[array.Replaces] {
			indices[i], taken[array.Replaces] = array.Replaces, true
		} else {
			indices[i] = -1
		}
	}
	free = slices.DeleteFunc(free, func(i int) bool { return taken[i] })
	for i := range indices {
		if indices[i] < 0 && len(free) > 0 {
			indices[i], free = free[0], free[1:]
		} else if indices[i] < 0 {
			indices[i] = f.Root.Append("accessors", jsontree.NewObject())
		}
	}
	for _, i := range f.dropTrailing("accessors", free) {
		entry := f.List("accessors")[i]
		describe(entry, Array{Type: "SCALAR", Component: Float, Data: make([]byte, 4)}, -1, 0)
		entry.Set("name", unused)
	}
	return indices
}

// dropTrailing removes the spare slots at the end of a list, and returns the rest.
func (f *File) dropTrailing(name string, spare []int) []int {
	list := f.List(name)
	for len(spare) > 0 && spare[len(spare)-1] == len(list)-1 {
		list, spare = list[:len(list)-1], spare[:len(spare)-1]
	}
	f.Root.SetItems(name, list)
	return spare
}

var labels = []string{"name", "extras", "extensions"}

// Label returns what an accessor has besides its data, which is nothing if it does not exist.
func (f *File) Label(accessor int) *jsontree.Value {
	label := jsontree.NewObject()
	for _, name := range labels {
		if member := f.Root.Get("accessors").At(accessor).Get(name); member != nil {
			label.Set(name, member.Clone())
		}
	}
	return label
}

func describe(entry *jsontree.Value, array Array, view, offset int) {
	entry.Delete("normalized", "sparse", "min", "max")
	if entry.Get("name").Text() == unused {
		entry.Delete("name")
	}
	if array.Label != nil {
		entry.Delete(labels...)
		for _, member := range array.Label.Members() {
			entry.Set(member.Name(), member.Clone())
		}
	}
	if entry.Set("bufferView", view); view < 0 {
		entry.Delete("bufferView")
	}
	setOffset(entry, offset)
	shape := shapes[array.Type]
	entry.Set("componentType", int(array.Component)).Set("count", len(array.Data)/(array.Component.Size()*shape[0]*shape[1])).Set("type", array.Type)
	if array.Normalized {
		entry.Set("normalized", true)
	}
	if array.Min != nil {
		entry.Set("min", array.Min).Set("max", array.Max)
	}
}

func pointView(view *jsontree.Value, buffer, offset, target int) {
	view.Delete("byteStride", "target")
	if view.Get("name").Text() == unused {
		view.Delete("name")
	}
	if view.Get("extensions").Delete(meshoptNames...); len(view.Get("extensions").Members()) == 0 {
		view.Delete("extensions")
	}
	if setOffset(view.Set("buffer", buffer), offset); target != 0 {
		view.Set("target", target)
	}
}

// setOffset sets byteOffset, and leaves the JSON as it is if that is no change.
func setOffset(v *jsontree.Value, offset int) {
	if offset == 0 && v.Int("byteOffset", 0) != 0 || v.Get("bufferView") == nil && v.Get("buffer") == nil {
		v.Delete("byteOffset")
	} else if offset != v.Int("byteOffset", 0) {
		v.Set("byteOffset", offset)
	}
}

// settleBuffers records the new lengths. A buffer may not be empty, so one that
// lost all its bytes goes if it is last, and otherwise keeps four.
func (f *File) settleBuffers() {
	for i := len(f.buffers) - 1; i >= 0; i-- {
		switch b := &f.buffers[i]; {
		case !b.changed:
		case b.content.Len() == 0 && i == len(f.buffers)-1:
			f.buffers = f.buffers[:i]
			f.Root.SetItems("buffers", f.List("buffers")[:i])
		default:
			if b.content.Len() == 0 {
				b.content = files.Content{make([]byte, 4)}
			}
			f.List("buffers")[i].Set("byteLength", b.content.Len())
		}
	}
}
