package scene

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/format/fbx"
)

// A Patch changes a scene's takes, and which it has. Scaled and Rewritten are safe for
// concurrent use.
type Patch struct {
	*fbx.Editor
	scene *Scene
	lineup
	// pending has the properties to set on each object.
	pending map[*Object][]*fbx.Record
}

// Patch returns one that has no takes yet.
func (s *Scene) Patch() *Patch {
	return &Patch{Editor: s.Edit(), scene: s, pending: map[*Object][]*fbx.Record{},
		lineup: lineup{counts: map[string]int{}, renamed: map[*Object]*fbx.Record{}}}
}

// A Rewrite gives the new form of each record of a curve that changes, or nil for one that goes.
type Rewrite map[string]*fbx.Record

// Apply makes the changes to a curve.
func (p *Patch) Apply(c *Curve, changes Rewrite) {
	for _, old := range c.Children {
		if record, changed := changes[old.Name]; changed && record == nil {
			p.Replace(old)
		} else if changed {
			p.Replace(old, record)
		}
	}
}

var errTooLate = errors.New("a key would be years from the start, which FBX cannot hold; use a shorter duration")

// tickAt returns the tick at some distance from the take's start.
func (t *Take) tickAt(offset float64) (int64, error) {
	if !(math.Abs(float64(t.Start)+offset) < farthestTick) {
		return 0, errTooLate
	}
	return t.Start + int64(math.Round(offset)), nil
}

func (w Rewrite) set(name string, array fbx.Value) { w[name] = fbx.NewRecord(name, array) }

func (w Rewrite) setAttributes(all []attribute) {
	var flags, counts []int32
	var slots []uint32
	for k, a := range all {
		if k > 0 && a == all[k-1] {
			counts[len(counts)-1]++
		} else {
			flags, counts, slots = append(flags, a.flags), append(counts, 1), append(slots, a.slots[:]...)
		}
	}
	w.set("KeyAttrFlags", fbx.Int32Array(flags))
	w.set("KeyAttrDataFloat", fbx.WordArray(slots))
	w.set("KeyAttrRefCount", fbx.Int32Array(counts))
}

// Scaled returns a curve stretched in time about the take's start. Its keys keep
// their kinds, unless a bias is so strong that only user tangents keep its shape.
func (t *Take) Scaled(c *Curve, scale float64) (w Rewrite, err error) {
	ticks := make([]int64, len(c.ticks))
	for k, tick := range c.ticks {
		if ticks[k], err = t.tickAt(float64(tick-t.Start) * scale); err != nil {
			return nil, err
		} else if k > 0 && tick > c.ticks[k-1] {
			ticks[k] = max(ticks[k], ticks[k-1]+1)
		}
	}
	w = Rewrite{}
	if !slices.Equal(ticks, c.ticks) {
		w.set("KeyTime", fbx.Int64Array(ticks))
	}
	if !slices.ContainsFunc(c.runs, func(r run) bool { return r.slot(0) != 0 || r.slot(1) != 0 }) {
		return w, nil
	}
	all, changed := c.attributes(), false
	scaled := make([]attribute, len(all))
	for k, a := range all {
		scaled[k] = *a
		for i, rule := range [2]*attribute{a, arrivalRule(all, k)} {
			switch {
			case a.tcb() || rule.tcb() || a.slot(i) == 0:
			case !rule.auto():
				scaled[k].slots[i], changed = math.Float32bits(float32(a.slot(i)/scale)), true
			case !rule.has(flagTimeless) && math.Abs(a.slot(i)) > 100*strongBias:
				w.setAttributes(attributesOf(c.stored(t.Start, t.scene.Second), 1/scale))
				return w, nil
			}
		}
	}
	if changed {
		w.setAttributes(scaled)
	}
	return w, nil
}

// attributesOf returns those that play a spline by user tangents, at some rate.
func attributesOf(s Spline, rate float64) []attribute {
	all := make([]attribute, len(s))
	for k := range s {
		key, a := &s[k], &all[k]
		a.flags = [...]int32{Linear: flagLinear | flagUser, Cubic: flagCubic | flagUser, Constant: flagConstant, Next: flagConstant | flagNext}[key.Join]
		if a.slots[2] = weightUnit/3<<16 | weightUnit/3; key.Join != Cubic {
			continue
		}
		leave, arrive := key.Leave, key.Arrive
		if k+1 == len(s) && k > 0 {
			leave, arrive = s[k-1].Arrive, 0
		}
		a.slots[0], a.slots[1] = math.Float32bits(float32(leave*rate)+0), math.Float32bits(float32(arrive*rate)+0)
		if k > 0 && (s[k-1].Join != Cubic || math.Abs(s[k-1].Arrive-leave) > 1e-4*math.Abs(leave)) {
			a.flags |= flagBroken
		}
		if key.Weighted() {
			a.flags |= flagLeaveWeight | flagNextWeight
			a.slots[2] = uint32(math.Round(key.ArriveWeight*weightUnit))<<16 | uint32(math.Round(key.LeaveWeight*weightUnit))
		}
	}
	return all
}

// Rewritten returns a curve that plays a spline from the take's start, and holds its ends.
func (t *Take) Rewritten(s Spline) (w Rewrite, err error) {
	ticks, values := make([]int64, len(s)), make([]float32, len(s))
	for k := range s {
		if ticks[k], err = t.tickAt(s[k].Time * t.scene.Second); err != nil {
			return nil, err
		} else if values[k] = float32(s[k].Value); k > 0 {
			ticks[k] = max(ticks[k], ticks[k-1]+1)
		}
	}
	w = Rewrite{recordBefore: nil, recordAfter: nil}
	w.set("KeyTime", fbx.Int64Array(ticks))
	w.set("KeyValueFloat", fbx.Float32Array(values))
	w.setAttributes(attributesOf(s, 1))
	return w, nil
}

// setStop moves the end of a take, wherever the file has it.
func (p *Patch) setStop(t *Take, stop int64, seconds float64) {
	if stop == t.Stop {
		return
	}
	// A range that was not the take's own is stretched with it. One that said nothing becomes it.
	moved := func(from, to int64) (int64, int64) {
		if scale := seconds / t.Duration(); from < to && t.stated && (from != t.Start || to != t.Stop) {
			first, errFirst := t.tickAt((float64(from) - float64(t.Start)) * scale)
			last, errLast := t.tickAt((float64(to) - float64(t.Start)) * scale)
			if errFirst == nil && errLast == nil {
				return first, last
			}
		}
		return t.Start, stop
	}
	for _, name := range []string{"Local", "Reference"} {
		from, to := moved(t.ticks(name+"Start"), t.ticks(name+"Stop"))
		p.setTicks(t.Object, name+"Start", from)
		p.setTicks(t.Object, name+"Stop", to)
		if r := t.summary().Child(name + "Time"); r != nil {
			from, to = moved(r.Value(0).Int(), r.Value(1).Int())
			p.Replace(r, fbx.NewRecord(r.Name, fbx.Int64(from), fbx.Int64(to)))
		}
	}
}

func property(name, kind, label string, values ...fbx.Value) *fbx.Record {
	return fbx.NewRecord("P", append([]fbx.Value{fbx.String(name), fbx.String(kind), fbx.String(label), fbx.String("")}, values...)...)
}

func (p *Patch) setTicks(o *Object, name string, ticks int64) {
	if o.ticks(name) != ticks {
		p.pending[o] = append(p.pending[o], property(name, "KTime", "Time", fbx.Int64(ticks)))
	}
}

// SetRate makes the file state a frame rate.
func (p *Patch) SetRate(rate float64) {
	settings, mode := p.scene.Settings, TimeMode(rate)
	p.pending[settings] = append(p.pending[settings], property("TimeMode", "enum", "", fbx.Int32(mode)))
	if mode == customMode || settings.Number("CustomFrameRate", -1) > 0 {
		p.pending[settings] = append(p.pending[settings], property("CustomFrameRate", "double", "Number", fbx.Float64(rate)))
	}
}

// fitTimeline moves the end of the file's timeline with the takes that ended there,
// and far enough to hold all that it held.
func (p *Patch) fitTimeline() {
	settings := p.scene.Settings
	start, stop := settings.ticks("TimeSpanStart"), settings.ticks("TimeSpanStop")
	latest, exact, follows := start, false, false
	for _, e := range p.entries {
		t, end := e.from, e.stop
		if t == nil {
			if !exact {
				latest = max(latest, end)
			}
			continue
		}
		if t.Start >= start && t.Stop <= stop && !exact {
			latest, follows = max(latest, end), follows || t.Stop == stop
			if t.Start == start && t.Stop == stop && t.Title == p.scene.Root.Child("Takes").Child("Current").Value(0).Text() {
				latest, exact = end, true
			}
		}
	}
	if start < stop && (follows || latest > stop) {
		p.setTicks(settings, "TimeSpanStop", latest)
	}
}

// Finish returns the file.
func (p *Patch) Finish() (files.Content, error) {
	p.lineUp()
	p.drop()
	p.recount()
	if e := p.followCurrent(); e != nil && e.start < e.stop {
		p.setTicks(p.scene.Settings, "TimeSpanStart", e.start)
		p.setTicks(p.scene.Settings, "TimeSpanStop", e.stop)
	} else {
		p.fitTimeline()
	}
	for o, properties := range p.pending {
		if o.Record == nil {
			continue
		} else if o.own == nil {
			p.Append(cmp.Or(p.renamed[o], o.Record), fbx.NewRecord("Properties70").With(properties...))
			continue
		}
		for _, record := range properties {
			if old := findProperty(o.own, record.Value(0).Text()); old != nil {
				p.Replace(old, fbx.NewRecord("P", append(slices.Clip(old.Values[:min(firstValue, len(old.Values))]), record.Values[firstValue:]...)...))
			} else {
				p.Append(o.own, record)
			}
		}
	}
	return p.Content()
}
