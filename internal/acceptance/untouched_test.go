package acceptance

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
)

// checkGLTFUntouched is promise 3 for glTF: all but animation data is as it
// was, under the same index.
func checkGLTFUntouched(before, after *gltfFile) error {
	names := maps.Clone(before.members)
	maps.Copy(names, after.members)
	for name := range names {
		a, b := before.members[name], after.members[name]
		switch name {
		case "accessors", "bufferViews", "buffers":
		case "images":
			if !sameJSON(a, b, "uri", "bufferView", "mimeType") || !slices.EqualFunc(before.images, after.images, bytes.Equal) {
				return fmt.Errorf("the images changed")
			}
		case "animations":
			if !sameJSON(a, b, "input", "output", "interpolation") {
				return fmt.Errorf("the animations changed in more than their samplers' data")
			}
		default:
			if !sameJSON(a, b) {
				return fmt.Errorf("%q changed from %.200s to %.200s", name, a, b)
			}
		}
	}
	if !bytes.Equal(before.extraChunks, after.extraChunks) {
		return fmt.Errorf("unknown GLB chunks changed from %q to %q", before.extraChunks, after.extraChunks)
	}
	if err := checkAccessorsUntouched(before, after); err != nil {
		return err
	}
	return checkViewsUntouched(before, after)
}

func checkAccessorsUntouched(before, after *gltfFile) error {
	animated := before.animationAccessors()
	old, now := before.elements("accessors"), after.elements("accessors")
	for i := range old {
		switch {
		case animated[i]:
		case i >= len(now):
			return fmt.Errorf("accessor %d is gone", i)
		case !sameJSON(old[i], now[i], "byteOffset"):
			return fmt.Errorf("accessor %d changed from %s to %s", i, old[i], now[i])
		case !bytes.Equal(before.packed(i), after.packed(i)):
			return fmt.Errorf("the data of accessor %d changed", i)
		}
	}
	return nil
}

// checkViewsUntouched covers what no accessor describes: Draco, meshopt and
// whatever an unknown extension holds.
func checkViewsUntouched(before, after *gltfFile) error {
	animated := map[int]bool{}
	for i := range before.animationAccessors() {
		a := before.Accessors[i]
		if a.BufferView != nil {
			animated[*a.BufferView] = true
		}
		if a.Sparse != nil {
			animated[a.Sparse.Indices.BufferView], animated[a.Sparse.Values.BufferView] = true, true
		}
	}
	old, now := before.elements("bufferViews"), after.elements("bufferViews")
	for i := range old {
		switch {
		case animated[i]:
			continue
		case i >= len(now):
			return fmt.Errorf("view %d is gone", i)
		case !sameJSON(old[i], now[i], "buffer", "byteOffset"):
			return fmt.Errorf("view %d changed from %s to %s", i, old[i], now[i])
		case !bytes.Equal(before.view(i), after.view(i)):
			return fmt.Errorf("the bytes of view %d changed", i)
		}
		for name, compressed := range before.BufferViews[i].Extensions {
			if !bytes.Equal(before.bytes(compressed), after.bytes(after.BufferViews[i].Extensions[name])) {
				return fmt.Errorf("the %s bytes of view %d changed", name, i)
			}
		}
	}
	return nil
}

func (g *gltfFile) elements(member string) (elements []json.RawMessage) {
	if err := json.Unmarshal(g.members[member], &elements); err != nil {
		return nil
	}
	return elements
}

// sameJSON compares two values, numbers as written, without the ignored members.
func sameJSON(a, b json.RawMessage, ignored ...string) bool {
	if bytes.Equal(a, b) {
		return true
	}
	var values [2]any
	for i, text := range []json.RawMessage{a, b} {
		decoder := json.NewDecoder(bytes.NewReader(text))
		decoder.UseNumber()
		if decoder.Decode(&values[i]) != nil {
			return false
		}
		strip(values[i], ignored)
	}
	return reflect.DeepEqual(values[0], values[1])
}

func strip(value any, names []string) {
	switch v := value.(type) {
	case []any:
		for _, element := range v {
			strip(element, names)
		}
	case map[string]any:
		for name, member := range v {
			if slices.Contains(names, name) {
				delete(v, name)
			} else if name != "extras" {
				strip(member, names)
			}
		}
	}
}

func checkClipUntouched(before, after *clip) error {
	for i, a := range before.channels {
		b := after.channels[i]
		if a.interpolation != b.interpolation || !slices.Equal(a.times, b.times) || !slices.Equal(a.values, b.values) {
			return fmt.Errorf("%s changed, though the clip was not chosen", a.label)
		}
	}
	return nil
}

// checkEulerBranch is promise 3 for BVH frames: one that lands on a source
// frame keeps its numbers, and one between two frames stays on their branch.
func checkEulerBranch(before, after *bvhFile, m timeMap, skip int) error {
	var a, b, got []float64
	for k, frame := range after.frames[skip:] {
		position := m.source(float64(k)/after.rate) * before.rate
		if landing := math.Round(position); math.Abs(position-landing) < 1e-10 && !m.tabulated {
			if want := before.frames[int(landing)]; largestGap(frame, want) > 1e-9 {
				return fmt.Errorf("frame %d lands on source frame %g, but a number differs by %g", k+skip, landing, largestGap(frame, want))
			}
			continue
		}
		earlier := min(int(position), len(before.frames)-1)
		later := min(earlier+1, len(before.frames)-1)
		for _, j := range before.joints {
			a, b, got = j.angles(before.frames[earlier], a[:0]), j.angles(before.frames[later], b[:0]), j.angles(frame, got[:0])
			// Near gimbal lock, or across a jump in the source, no branch is the obvious one.
			if len(a) != 3 || largestGap(a, b) > 20 || math.Abs(math.Cos(a[1]*math.Pi/180)) < 0.4 {
				continue
			}
			if largestGap(got, a) > 60 && math.Abs(position-math.Round(position)) > 0.01 {
				return fmt.Errorf("frame %d has the angles %g between %g and %g", k+skip, got, a, b)
			}
		}
	}
	return nil
}

func largestGap(a, b []float64) (gap float64) {
	for k := range a {
		gap = max(gap, math.Abs(a[k]-b[k]))
	}
	return gap
}
