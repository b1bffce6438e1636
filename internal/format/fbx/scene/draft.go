package scene

import (
	"cmp"
	"slices"

	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/format/fbx"
)

// A Draft is a take that the file does not have yet.
type Draft struct {
	Name     string
	Duration float64
	// Like is the take whose start and properties it gets, or nil.
	Like *Take
	// From are the takes whose layers it gets, with their base layers as one.
	From   []*Take
	Curves []DraftCurve
	// Posed are the nodes that only new curves place.
	Posed map[*Node]bool
}

// A DraftCurve is a track of some take, or a new one for a property on the base layer.
type DraftCurve struct {
	Take  *Take
	Track *Track
	// Target and Component are for a new one.
	Target    Link
	Component string
	// Spline is what it plays. If it is nil, the track's keys are kept, at a Scale.
	Spline Spline
	Scale  float64
}

// Keys returns the number of keys that the curve will store.
func (c *DraftCurve) Keys() int {
	if c.Spline == nil {
		return c.Track.Keys()
	}
	return len(c.Spline)
}

// A slot is what one driver fills: a property in a layer, which is nil for the base.
type slot struct {
	layer  *Layer
	target Link
}

func slotOf(t *Take, d *Driver) slot {
	s := slot{d.Layer, Link{Object: d.Object}}
	if d.Layer == t.Layers[0] {
		s.layer = nil
	}
	if len(d.Targets) > 0 {
		s.target = d.Targets[0]
	}
	return s
}

// A drafter writes the objects of a draft.
type drafter struct {
	*Patch
	*Draft
	take    *Take
	base    int64
	copies  map[*Object]int64
	drivers map[slot]int64
}

// Add writes a draft as the next take, after those kept or added so far.
func (p *Patch) Add(draft *Draft) (err error) {
	t := &Take{scene: p.scene}
	if draft.Like != nil {
		t.Start = draft.Like.Start
	}
	if t.Stop, err = t.tickAt(draft.Duration * p.scene.Second); err != nil {
		return err
	}
	changes, failures, keys := make([]Rewrite, len(draft.Curves)), make([]error, len(draft.Curves)), 0
	for i := range draft.Curves {
		keys += draft.Curves[i].Keys()
	}
	parallel.For(len(changes), 10*keys, func(i int) {
		if c := &draft.Curves[i]; c.Spline != nil {
			changes[i], failures[i] = t.Rewritten(c.Spline)
		} else if c.Scale != 1 {
			changes[i], failures[i] = t.Scaled(c.Track.Curve, c.Scale)
		}
	})
	if err := cmp.Or(failures...); err != nil {
		return err
	}
	d := &drafter{Patch: p, Draft: draft, take: t, copies: map[*Object]int64{}, drivers: map[slot]int64{}}
	drivers := d.keptDrivers()
	d.addLayers(d.addStack(), drivers)
	d.copyDrivers(drivers)
	for i := range draft.Curves {
		d.addCurve(&draft.Curves[i], changes[i])
	}
	return nil
}

// copied returns a record that edits to another do not reach.
func copied(r *fbx.Record) *fbx.Record {
	c := fbx.NewRecord(r.Name, r.Values...)
	for _, child := range r.Children {
		c.With(copied(child))
	}
	return c
}

// put gives a new record a child, in the place of one that is the same field or property.
func put(parent, child *fbx.Record) {
	if i := slices.IndexFunc(parent.Children, func(r *fbx.Record) bool {
		return r.Name == child.Name && (r.Name != "P" || r.Value(0).Text() == child.Value(0).Text())
	}); i >= 0 {
		parent.Children[i] = child
	} else {
		parent.With(child)
	}
}

// object returns a record with a fresh id: a copy of an object, or else an empty one.
func (d *drafter) object(like *Object, record, name, class string) (r *fbx.Record, id int64) {
	id = d.freshID()
	r = fbx.NewRecord(record, fbx.Int64(id), fbx.ObjectName(name, class), fbx.String("")).With()
	if like != nil {
		r.With(copied(like.Record).Children...)
		d.copies[like] = id
	}
	if d.counts[record]++; record != "AnimationStack" {
		d.objects = append(d.objects, r)
	}
	return r, id
}

func (o *Object) name() string {
	name, _ := o.Value(1).Name()
	return name
}

func (d *drafter) link(from, to int64, property string) {
	c := fbx.NewRecord("C", fbx.String("OO"), fbx.Int64(from), fbx.Int64(to))
	if property != "" {
		c = fbx.NewRecord("C", fbx.String("OP"), fbx.Int64(from), fbx.Int64(to), fbx.String(property))
	}
	d.links = append(d.links, c)
}

func (d *drafter) addStack() int64 {
	var like *Object
	summary := fbx.NewRecord("Take", fbx.String(d.Name))
	if d.Like != nil {
		if like = d.Like.Object; d.Like.summary() != nil {
			summary.With(copied(d.Like.summary()).Children...)
		}
	}
	stack, id := d.object(like, "AnimationStack", d.Name, "AnimStack")
	if stack.Child("Properties70") == nil {
		stack.With(fbx.NewRecord("Properties70"))
	}
	put(summary, takeFile(d.Name))
	start, stop := fbx.Int64(d.take.Start), fbx.Int64(d.take.Stop)
	for _, name := range []string{"Local", "Reference"} {
		put(stack.Child("Properties70"), property(name+"Start", "KTime", "Time", start))
		put(stack.Child("Properties70"), property(name+"Stop", "KTime", "Time", stop))
		put(summary, fbx.NewRecord(name+"Time", start, stop))
	}
	d.entries = append(d.entries, entry{name: d.Name, from: d.Like, start: d.take.Start, stop: d.take.Stop, stack: stack, summary: summary})
	return id
}

type placedDriver struct {
	*Driver
	slot
	keyed bool
}

// keptDrivers returns one for each slot: one that keeps a curve, or else one that never had any.
func (d *drafter) keptDrivers() (kept []placedDriver) {
	owner, keyed := map[slot]*Driver{}, map[*Driver]bool{}
	for _, c := range d.Curves {
		if c.Track != nil {
			s := slotOf(c.Take, c.Track.Driver)
			owner[s] = cmp.Or(owner[s], c.Track.Driver)
		}
	}
	for _, t := range d.From {
		for _, track := range t.Tracks {
			keyed[track.Driver] = true
		}
		for _, layer := range t.Layers {
			for _, driver := range layer.Drivers {
				s := slotOf(t, driver)
				if owner[s] == nil && !keyed[driver] && !d.Posed[d.scene.Placed(s.target)] {
					owner[s] = driver
				}
				if owner[s] == driver {
					kept = append(kept, placedDriver{driver, s, keyed[driver]})
				}
			}
		}
	}
	return kept
}

// addLayers leaves out those whose motion the poses have taken over.
func (d *drafter) addLayers(stack int64, drivers []placedDriver) {
	add := func(t *Take, like *Object) int64 {
		name := d.Name // Blender adds any other name to the action's
		if like != nil && like.name() != t.name() {
			name = like.name()
		}
		_, id := d.object(like, "AnimationLayer", name, "AnimLayer")
		d.link(id, stack, "")
		return id
	}
	if len(d.From) > 0 && len(d.From[0].Layers) > 0 && (len(d.Posed) == 0 && len(d.From) == 1 || d.From[0].Layers[0].Number("Mute", 0) == 0) {
		d.base = add(d.From[0], d.From[0].Layers[0].Object)
	} else {
		d.base = add(nil, nil)
	}
	for _, t := range d.From {
		for i, layer := range t.Layers {
			needed := len(d.Posed) == 0 || slices.ContainsFunc(drivers, func(k placedDriver) bool {
				return k.layer == layer && k.target.Name != "AnimationLayer" || k.keyed && (k.layer == layer || k.target.Object == layer.Object)
			})
			switch muted := layer.Number("Mute", 0) != 0; {
			case d.copies[layer.Object] != 0:
			case i == 0 && !muted:
				d.copies[layer.Object] = d.base
			case i == 0 || needed:
				add(t, layer.Object)
			}
		}
	}
}

func (d *drafter) copyDrivers(drivers []placedDriver) {
	drivers = slices.DeleteFunc(drivers, func(k placedDriver) bool {
		return d.copies[k.Layer.Object] == 0 || k.target.Name == "AnimationLayer" && d.copies[k.target.Object] == 0
	})
	for _, k := range drivers {
		_, d.drivers[k.slot] = d.object(k.Object, k.Name, k.name(), "AnimCurveNode")
	}
	for _, k := range drivers {
		for _, owner := range k.Owners {
			if id := d.copies[owner.Object]; id != 0 {
				d.link(d.drivers[k.slot], id, owner.Property)
			} else if !isAnimation(owner.Object) {
				d.link(d.drivers[k.slot], owner.ID, owner.Property)
			}
		}
	}
}

// driverFor returns the driver of a property on the base layer, which it adds if there is none.
func (d *drafter) driverFor(target Link, component string) int64 {
	if id := d.drivers[slot{nil, target}]; id != 0 {
		return id
	}
	name, defaults, rest := target.Property, fbx.NewRecord("Properties70"), target.Vector(target.Property, [3]float64{})
	if n := d.scene.Placed(target); n != nil {
		part := slices.Index(PartNames[:], name)
		if rest = n.Rest[part]; Part(part) <= Scaling {
			name = "TRS"[part : part+1]
		}
	}
	fields := components[:]
	if !slices.Contains(fields, "d|"+component) {
		fields = []string{"d|" + cmp.Or(component, target.Property)}
	}
	for i, field := range fields {
		defaults.With(fbx.NewRecord("P", fbx.String(field), fbx.String("Number"), fbx.String(""), fbx.String("A"), fbx.Float64(rest[i])))
	}
	r, id := d.object(nil, "AnimationCurveNode", name, "AnimCurveNode")
	r.With(defaults)
	d.link(id, d.base, "")
	d.link(id, target.ID, target.Property)
	d.drivers[slot{nil, target}] = id
	return id
}

func (d *drafter) addCurve(c *DraftCurve, changes Rewrite) {
	if c.Track == nil {
		driver := d.driverFor(c.Target, c.Component)
		r, id := d.object(nil, "AnimationCurve", "", "AnimCurve")
		r.With(fbx.NewRecord("Default", fbx.Float64(c.Spline[0].Value)), fbx.NewRecord("KeyVer", fbx.Int32(4008)),
			changes["KeyTime"], changes["KeyValueFloat"], changes["KeyAttrFlags"], changes["KeyAttrDataFloat"], changes["KeyAttrRefCount"])
		d.link(id, driver, "d|"+cmp.Or(c.Component, c.Target.Property))
		return
	}
	driver := d.drivers[slotOf(c.Take, c.Track.Driver)]
	r, id := d.object(c.Track.Object, "AnimationCurve", c.Track.name(), "AnimCurve")
	for i, old := range r.Children {
		if record, changed := changes[old.Name]; changed {
			r.Children[i] = record
		}
	}
	r.Children = slices.DeleteFunc(r.Children, func(child *fbx.Record) bool { return child == nil })
	for _, owner := range c.Track.Owners {
		if owner.Object == c.Track.Driver.Object {
			d.link(id, driver, owner.Property)
		} else if other := d.copies[owner.Object]; other != 0 {
			d.link(id, other, owner.Property)
		}
	}
}
