package scene

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/taper/taper/internal/base/limits"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/format/fbx"
)

// A Take is an animation stack.
type Take struct {
	*Object
	// Start and Stop are the ticks between which it plays.
	Start, Stop int64
	Layers      []*Layer
	// Tracks has each of its curves that has keys, once.
	Tracks []Track

	scene *Scene
	// stated says that the range is the file's own, rather than that of the keys.
	stated bool
}

// A Layer is drivers that are mixed with those of the layers below.
type Layer struct {
	*Object
	Drivers []*Driver
}

// A Driver is a curve node: it gives a property of an object a value in one layer.
type Driver struct {
	*Object
	Layer *Layer
	// Targets are the properties that it drives. There is nearly always one.
	Targets []Link
}

// A Track is a curve and what it drives.
type Track struct {
	*Curve
	Driver *Driver
	// Component is such as "X", or "" for a property of one number.
	Component string
}

// Target returns the first property that the track drives. Its object may be nil.
func (t *Track) Target() Link {
	if len(t.Driver.Targets) == 0 {
		return Link{}
	}
	return t.Driver.Targets[0]
}

// Duration returns the length of the take in seconds.
func (t *Take) Duration() float64 { return float64(t.Stop-t.Start) / t.scene.Second }

// Begins returns the take's start on the file's timeline, in seconds.
func (t *Take) Begins() float64 { return float64(t.Start) / t.scene.Second }

// Keys returns the number of keys that the take stores.
func (t *Take) Keys() (keys int) {
	for i := range t.Tracks {
		keys += t.Tracks[i].Keys()
	}
	return keys
}

// DensestKeys returns the key times of the curve that has most, in seconds of the take.
func (t *Take) DensestKeys() (times []float64) {
	if len(t.Tracks) > 0 {
		for _, tick := range slices.MaxFunc(t.Tracks, func(a, b Track) int { return a.Keys() - b.Keys() }).ticks {
			times = append(times, float64(tick-t.Start)/t.scene.Second)
		}
	}
	return slices.Compact(times)
}

func (s *Scene) readTakes() error {
	known, count := map[*Object]*Curve{}, 0
	var curves []*Curve
	for _, o := range s.Objects {
		if o.Name != "AnimationStack" {
			continue
		}
		t := &Take{Object: o, scene: s}
		t.gather(func(o *Object) *Curve {
			if known[o] == nil {
				known[o] = &Curve{Object: o}
				curves, count = append(curves, known[o]), count+o.Child("KeyTime").Value(0).Len()
			}
			return known[o]
		})
		s.Takes = append(s.Takes, t)
	}
	const numbersPerKey, bytesPerKey = 4, 60
	if err := cmp.Or(limits.CheckNumbers(numbersPerKey*float64(count)), limits.CheckMemory(bytesPerKey*float64(count))); err != nil {
		return fmt.Errorf("the animation %w", err)
	}
	failures := make([]error, len(curves))
	parallel.For(len(curves), 10*count+100*len(curves), func(i int) { failures[i] = s.readCurve(curves[i]) })
	if err := cmp.Or(failures...); err != nil {
		return err
	}
	for _, t := range s.Takes {
		t.Tracks = slices.DeleteFunc(t.Tracks, func(t Track) bool { return t.Keys() == 0 })
		t.findRange()
	}
	return nil
}

// gather finds the layers, their drivers and their curves.
func (t *Take) gather(curveOf func(*Object) *Curve) {
	seen := map[*Object]bool{}
	for _, o := range Linked(t.Sources, "AnimationLayer") {
		layer := &Layer{Object: o}
		t.Layers = append(t.Layers, layer)
		// The driver of a compound property has drivers of its own.
		for queue := Linked(o.Sources, "AnimationCurveNode"); len(queue) > 0; queue = queue[1:] {
			if seen[queue[0]] {
				continue
			}
			d := &Driver{Object: queue[0], Layer: layer}
			layer.Drivers, seen[d.Object] = append(layer.Drivers, d), true
			for _, owner := range d.Owners {
				if owner.Property != "" && owner.Name != "AnimationCurveNode" {
					d.Targets = append(d.Targets, owner)
				}
			}
			for _, source := range d.Sources {
				if source.Name == "AnimationCurveNode" {
					queue = append(queue, source.Object)
				} else if source.Name == "AnimationCurve" && !seen[source.Object] {
					t.Tracks, seen[source.Object] = append(t.Tracks, Track{curveOf(source.Object), d, d.component(source.Property)}), true
				}
			}
		}
	}
}

func (d *Driver) component(property string) string {
	name := strings.TrimPrefix(property, "d|")
	if len(d.Targets) > 0 && name == d.Targets[0].Property || name == "d" {
		return ""
	}
	return name
}

// summary returns the take's entry in Takes, which repeats its range.
func (t *Take) summary() *fbx.Record {
	name, _ := t.Value(1).Name()
	for _, r := range children(t.scene.Root.Child("Takes")) {
		if r.Name == "Take" && r.Value(0).Text() == name {
			return r
		}
	}
	return nil
}

// findRange takes the first range that the file states and that is about the
// keys, or else that of the keys.
func (t *Take) findRange() {
	first, last, endless := int64(farthestTick), int64(-farthestTick), false
	for _, track := range t.Tracks {
		if n := track.Keys(); n > 1 {
			first, last = min(first, track.ticks[0]), max(last, track.ticks[n-1])
			endless = endless || track.Child(recordBefore) != nil || track.Child(recordAfter) != nil
		}
	}
	local := t.summary().Child("LocalTime")
	for _, r := range [][2]int64{
		{t.ticks("LocalStart"), t.ticks("LocalStop")}, {local.Value(0).Int(), local.Value(1).Int()}, {t.ticks("ReferenceStart"), t.ticks("ReferenceStop")},
	} {
		sound := r[0] < r[1] && r[0] > -farthestTick && r[1] < farthestTick
		if sound && (first >= last || endless || r[0] < last && r[1] > first) {
			t.Start, t.Stop, t.stated = r[0], r[1], true
			return
		}
	}
	if first <= last {
		t.Start, t.Stop = first, last
	} else if len(t.Tracks) > 0 {
		t.Start, t.Stop = t.Tracks[0].ticks[0], t.Tracks[0].ticks[0]
	}
}
