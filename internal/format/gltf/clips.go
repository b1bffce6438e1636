package gltf

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/taper/taper/internal/format/jsontree"
)

// Renumber keeps extensions right when animations move. For each animation that
// the file had, places has its new index, or -1 if no one clip stands for it.
// Pointers are rewritten. What only may be an index is refused if it would change.
func (f *File) Renumber(places []int, label func(old int) string) (err error) {
	moved := func(old int) bool { return old >= 0 && old < len(places) && places[old] != old }
	var inspect func(v *jsontree.Value, extension string, named bool) *jsontree.Value
	inspect = func(v *jsontree.Value, extension string, named bool) (replacement *jsontree.Value) {
		refuse := func(old int) {
			if err == nil {
				err = fmt.Errorf("the extension %s may hold %s by its index, which would no longer be right; leave that clip and those before it in place", extension, label(old))
			}
		}
		rest, isPointer := strings.CutPrefix(v.Text(), "/animations/")
		digits, _, _ := strings.Cut(rest, "/")
		switch old, bad := strconv.Atoi(digits); {
		case extension == "":
		case isPointer && bad == nil && moved(old) && places[old] >= 0:
			return jsontree.New("/animations/" + strconv.Itoa(places[old]) + rest[len(digits):])
		case isPointer && bad == nil && moved(old):
			refuse(old)
		case isPointer && bad != nil, extension == "KHR_interactivity" && strings.HasPrefix(v.Text(), "animation/"):
			// The index is worked out as the file plays, so it may be any.
			for old := range places {
				if moved(old) {
					refuse(old)
				}
			}
		case named && moved(v.Index()):
			refuse(v.Index())
		}
		for i, item := range v.Items() {
			if changed := inspect(item, extension, named); changed != nil {
				v.Items()[i] = changed
			}
		}
		for _, member := range v.Members() {
			var changed *jsontree.Value
			if v.Name() == "extensions" {
				inspect(member, member.Name(), false)
			} else {
				changed = inspect(member, extension, named || namesClips(extension, member.Name()))
			}
			if changed != nil {
				v.Set(member.Name(), changed)
			}
		}
		return nil
	}
	for old := range places {
		if moved(old) {
			inspect(f.Root, "", false)
			break
		}
	}
	return err
}

// namesClips reports whether a member of an extension may hold indices of animations.
func namesClips(extension, member string) bool {
	known := extension == "" || extension == "MSFT_audio_emitter" || // whose clips are sounds
		slices.ContainsFunc(indexFree, func(prefix string) bool { return strings.HasPrefix(extension, prefix) })
	member = strings.ToLower(member)
	return !known && (strings.Contains(member, "anim") || strings.Contains(strings.ReplaceAll(member, "clipping", ""), "clip"))
}

// Stranded returns, by index, copies of the accessors of animations that share a
// compressed view with released ones. Such a view cannot be cut into, so its bytes
// go only when those have moved out.
func (f *File) Stranded(released []int) (map[int]Array, error) {
	if len(released) == 0 || !f.compressed() {
		return nil, nil
	}
	entries, doomed, copies := f.List("accessors"), map[int]bool{}, map[int]Array{}
	streams := map[*jsontree.Value][]byte{}
	for _, i := range f.freeAccessors(released, f.references()) {
		view := entries[i].Int("bufferView", -1)
		doomed[view] = compression(f.Root.Get("bufferViews").At(view)) != nil
	}
	for _, animation := range f.List("animations") {
		for _, sampler := range animation.Get("samplers").Items() {
			for _, i := range []int{sampler.Int("input", -1), sampler.Int("output", -1)} {
				if _, done := copies[i]; done || i < 0 || !doomed[entries[i].Int("bufferView", -1)] {
					continue
				}
				a, err := f.Accessor(i)
				if err != nil {
					return nil, err
				}
				array, err := f.repacked(a, streams)
				if err != nil {
					return nil, err
				}
				if low, high := numbers(entries[i].Get("min")), numbers(entries[i].Get("max")); low != nil && high != nil {
					array.Min, array.Max = low, high
				}
				copies[i] = array
			}
		}
	}
	return copies, nil
}
