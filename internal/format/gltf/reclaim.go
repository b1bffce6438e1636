package gltf

import (
	"cmp"
	"slices"
	"sort"

	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/format/jsontree"
)

// A use is a run of a view that an accessor, or a part of a sparse one, reads.
type use struct {
	holder *jsontree.Value // what has the bufferView and byteOffset
	view   int
	size   int // in bytes, or -1 if that is not plain
	live   bool
}

// uses lists what all accessors read. The free ones are in order.
func (f *File) uses(free []int) (uses []use) {
	views := len(f.List("bufferViews"))
	for i, entry := range f.List("accessors") {
		_, dead := slices.BinarySearch(free, i)
		a, err := f.Accessor(i)
		add := func(holder *jsontree.Value, count int, size func() int) {
			if u := (use{holder, holder.Int("bufferView", -1), -1, !dead}); u.view >= 0 && u.view < views {
				if err == nil && count > 0 && holder.Int("byteOffset", 0) >= 0 {
					u.size = count * size()
				}
				uses = append(uses, u)
			}
		}
		sparse := entry.Get("sparse")
		add(entry, a.Count, a.elementSize)
		add(sparse.Get("values"), sparse.Int("count", 0), a.elementSize)
		add(sparse.Get("indices"), sparse.Int("count", 0), Component(sparse.Get("indices").Int("componentType", 0)).Size)
	}
	return uses
}

// A fate is what becomes of a view.
type fate struct {
	hasLive, hasDead bool
	whole            bool // it cannot be cut into
}

func (v fate) free() bool   { return v.hasDead && !v.hasLive }
func (v fate) partly() bool { return v.hasDead && v.hasLive && !v.whole }

// reclaim removes the bytes that only the free accessors read, moves what is
// left up, and returns the views that are now free, in order.
func (f *File) reclaim(freeAccessors []int, refs references) (freeViews []int) {
	views, uses := f.List("bufferViews"), f.uses(freeAccessors)
	fates := make([]fate, len(views))
	for _, u := range uses {
		v := &fates[u.view]
		v.hasLive, v.hasDead = v.hasLive || u.live, v.hasDead || !u.live
		v.whole = v.whole || u.size <= 0 || u.size > views[u.view].Int("byteLength", 0)-u.holder.Int("byteOffset", 0)
	}
	var live, dead []region
	for i, view := range views {
		v := &fates[i]
		v.hasLive = v.hasLive || refs.views[i]
		v.whole = v.whole || refs.views[i] || view.Get("byteStride") != nil || view.Get("extensions") != nil
		if *v == (fate{}) && view.Get("name").Text() == unused {
			v.hasDead, freeViews = true, append(freeViews, i) // its bytes are another view's
			continue
		}
		for _, holder := range []*jsontree.Value{view, compression(view)} {
			if r, err := f.regionOf(holder); err == nil && v.free() {
				dead = append(dead, r)
			} else if err == nil && !v.partly() {
				live = append(live, r)
			}
		}
		if v.free() {
			freeViews = append(freeViews, i)
		}
	}
	uses = slices.DeleteFunc(uses, func(u use) bool { return !fates[u.view].partly() })
	for _, u := range uses {
		if r := f.regionOfUse(u); u.live {
			live = append(live, r)
		} else {
			dead = append(dead, r)
		}
	}
	if refs.rawBuffers {
		return freeViews
	}

	cuts := f.cutsFor(dead, live)
	for _, u := range uses {
		if r, _ := f.regionOf(views[u.view]); u.live {
			setOffset(u.holder, cuts.moved(r.buffer, f.regionOfUse(u).start)-cuts.moved(r.buffer, r.start))
		}
	}
	for i, view := range views {
		for _, holder := range []*jsontree.Value{view, compression(view)} {
			if r, err := f.regionOf(holder); err == nil && !fates[i].free() {
				start, end := cuts.moved(r.buffer, r.start), cuts.moved(r.buffer, r.end)
				if setOffset(holder, start); end-start != r.end-r.start {
					holder.Set("byteLength", end-start)
				}
			}
		}
	}
	cuts.apply(f.buffers)
	return freeViews
}

func (f *File) regionOfUse(u use) region {
	r, _ := f.regionOf(f.List("bufferViews")[u.view]) // views were checked on reading
	start := r.start + u.holder.Int("byteOffset", 0)
	return region{r.buffer, start, start + u.size}
}

// A cut is a region to remove, and the bytes removed from its buffer before it.
type cut struct {
	region
	before int
}

// cuts are in order, and do not overlap.
type cuts []cut

// cutsFor returns the dead bytes that nothing live overlaps. Cuts keep the
// alignment of what follows them.
func (f *File) cutsFor(dead, live []region) (out cuts) {
	alignment := 4
	if f.Uses("EXT_structural_metadata") || f.Uses("EXT_feature_metadata") {
		alignment = 8
	}
	for i := range dead {
		// The padding after dead data is dead too.
		dead[i].end = min(dead[i].end+-dead[i].end&3, f.buffers[dead[i].buffer].content.Len())
	}
	add := func(r region) {
		if r.end < f.buffers[r.buffer].content.Len() {
			r.end -= (r.end - r.start) % alignment
		}
		c := cut{region: r}
		if n := len(out); n > 0 && out[n-1].buffer == r.buffer {
			c.before = out[n-1].before + out[n-1].end - out[n-1].start
		}
		if r.end > r.start {
			out = append(out, c)
		}
	}
	live = merged(live)
	for _, r := range merged(dead) {
		for len(live) > 0 && (live[0].buffer < r.buffer || live[0].buffer == r.buffer && live[0].end <= r.start) {
			live = live[1:]
		}
		for _, kept := range live {
			if kept.buffer > r.buffer || kept.start >= r.end {
				break
			}
			add(region{r.buffer, r.start, max(r.start, kept.start)})
			r.start = min(kept.end, r.end)
		}
		add(r)
	}
	return out
}

// merged sorts regions and joins those that touch.
func merged(regions []region) (out []region) {
	slices.SortFunc(regions, func(a, b region) int { return cmp.Or(a.buffer-b.buffer, a.start-b.start) })
	for _, r := range regions {
		if n := len(out) - 1; n >= 0 && out[n].buffer == r.buffer && r.start <= out[n].end {
			out[n].end = max(out[n].end, r.end)
		} else if r.end > r.start {
			out = append(out, r)
		}
	}
	return out
}

// moved returns where an offset into a buffer is after the cuts.
func (c cuts) moved(buffer, offset int) int {
	i := sort.Search(len(c), func(i int) bool { return c[i].buffer > buffer || c[i].buffer == buffer && c[i].start >= offset }) - 1
	if i < 0 || c[i].buffer != buffer {
		return offset
	}
	return offset - c[i].before - (min(offset, c[i].end) - c[i].start)
}

func (c cuts) apply(buffers []buffer) {
	for len(c) > 0 {
		index := c[0].buffer
		data, at := buffers[index].content.Bytes(), 0
		kept := files.Content{}
		for ; len(c) > 0 && c[0].buffer == index; c = c[1:] {
			kept, at = append(kept, data[at:c[0].start]), c[0].end
		}
		buffers[index].content, buffers[index].changed = append(kept, data[at:]), true
	}
}
