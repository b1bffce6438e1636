package scene

import (
	"slices"
	"strings"

	"github.com/taper/taper/internal/format/fbx"
)

// An entry is a take of the file being written.
type entry struct {
	name string
	// from is the take that it is, if it is kept, or is made from.
	from        *Take
	start, stop int64
	// stack and summary are nil if it is kept.
	stack, summary *fbx.Record
}

// A lineup is the takes that a file is to have, and the new records for them.
type lineup struct {
	entries        []entry
	objects, links []*fbx.Record
	counts         map[string]int // how many objects of each type are gained
	renamed        map[*Object]*fbx.Record
	used           map[int64]bool
	lastID         int64
}

func (p *Patch) freshID() int64 {
	if p.used == nil {
		p.used, p.lastID = map[int64]bool{}, 1_000_000
		for _, o := range p.scene.Objects {
			p.used[o.ID] = true
		}
		for _, r := range children(p.scene.Root.Child("Documents")) {
			p.used[r.Value(0).Int()] = true
		}
		for _, c := range children(p.scene.Root.Child("Connections")) { // some lead nowhere
			p.used[c.Value(1).Int()], p.used[c.Value(2).Int()] = true, true
		}
	}
	for p.lastID++; p.used[p.lastID]; {
		p.lastID++
	}
	return p.lastID
}

func isAnimation(o *Object) bool { return strings.HasPrefix(o.Name, "Animation") }

func takeFile(name string) *fbx.Record {
	return fbx.NewRecord("FileName", fbx.String(strings.ReplaceAll(name, " ", "_")+".tak"))
}

// Keep makes one of the file's takes the next, with a name and a length. Takes must be
// kept in the file's order, and those that are not kept are dropped.
func (p *Patch) Keep(t *Take, name string, seconds float64) error {
	stop, err := t.tickAt(seconds * p.scene.Second)
	if err != nil {
		return err
	} else if name == t.Title {
		name = t.name()
	}
	p.entries = append(p.entries, entry{name: name, from: t, start: t.Start, stop: stop})
	p.setStop(t, stop, seconds)
	return nil
}

// rename returns an object under a name.
func (p *Patch) rename(o *Object, name, class string) *fbx.Record {
	r := fbx.NewRecord(o.Name, fbx.Int64(o.ID), fbx.ObjectName(name, class), fbx.String(o.Kind)).With(o.Children...)
	p.renamed[o] = r
	p.Replace(o.Record, r)
	return r
}

// lineUp puts the stacks and their summaries in order, under their names.
func (p *Patch) lineUp() {
	var stacks, summaries []*fbx.Record
	for _, e := range p.entries {
		if e.stack != nil {
			stacks, summaries = append(stacks, e.stack), append(summaries, e.summary)
			continue
		}
		t := e.from
		stack, summary := t.Record, t.summary()
		if e.name != t.name() {
			if stack = p.rename(t.Object, e.name, "AnimStack"); summary != nil {
				p.Replace(summary.Child("FileName"), takeFile(e.name))
				summary = fbx.NewRecord("Take", fbx.String(e.name)).With(summary.Children...)
			}
			for _, layer := range t.Layers {
				if layer.name() == t.name() {
					p.rename(layer.Object, e.name, "AnimLayer")
				}
			}
		}
		if stacks != nil || stack != t.Record {
			p.Replace(t.Record, append(stacks, stack)...)
			if stacks = nil; summary != nil {
				p.Replace(t.summary(), append(summaries, summary)...)
				summaries = nil
			}
		}
	}
	root := p.scene.Root
	p.Append(root.Child("Objects"), append(stacks, p.objects...)...)
	p.Append(root.Child("Connections"), p.links...)
	if list := root.Child("Takes"); list != nil {
		p.Append(list, summaries...)
	} else if summaries != nil {
		p.Append(root, fbx.NewRecord("Takes").With(fbx.NewRecord("Current", fbx.String(p.entries[0].name))).With(summaries...))
	}
}

// gatherAnimation adds an object, and the animation below it, to a set.
func gatherAnimation(o *Object, set map[*Object]bool) {
	if !set[o] {
		set[o] = true
		for _, source := range o.Sources {
			if isAnimation(source.Object) {
				gatherAnimation(source.Object, set)
			}
		}
	}
}

func (p *Patch) keeps(t *Take) bool {
	return slices.ContainsFunc(p.entries, func(e entry) bool { return e.from == t && e.stack == nil })
}

// drop removes the takes that were not kept, but for what they share with the others.
func (p *Patch) drop() {
	gone, kept, summaries := map[*Object]bool{}, map[*Object]bool{}, map[*fbx.Record]bool{}
	for _, t := range p.scene.Takes {
		if !p.keeps(t) {
			gatherAnimation(t.Object, gone)
		}
	}
	if len(gone)+len(p.renamed) == 0 {
		return
	}
	for _, t := range p.scene.Takes {
		if !gone[t.Object] {
			gatherAnimation(t.Object, kept)
			summaries[t.summary()] = true
		}
	}
	ids, renamed := map[int64]bool{}, map[int64]bool{}
	for _, o := range p.scene.Objects {
		if renamed[o.ID] = p.renamed[o] != nil; gone[o] && !kept[o] {
			ids[o.ID] = o.ID != 0
			p.counts[o.Name]--
			p.Replace(o.Record)
		}
	}
	for _, t := range p.scene.Takes {
		if !summaries[t.summary()] {
			p.Replace(t.summary())
		}
	}
	for _, c := range children(p.scene.Root.Child("Connections")) {
		if from, to := c.Value(1).Int(), c.Value(2).Int(); ids[from] || ids[to] {
			p.Replace(c)
		} else if renamed[from] || renamed[to] {
			p.Replace(c, copied(c)) // without the comment that has the old name
		}
	}
}

// recount keeps the numbers in Definitions true.
func (p *Patch) recount() {
	definitions, total := p.scene.Root.Child("Definitions"), 0
	count := func(r *fbx.Record, gained int) {
		if old := r.Child("Count"); gained != 0 {
			p.Replace(old, fbx.NewRecord("Count", fbx.Int32(max(0, int(old.Value(0).Int())+gained))))
		}
	}
	for _, name := range []string{"AnimationStack", "AnimationLayer", "AnimationCurveNode", "AnimationCurve"} {
		gained := p.counts[name]
		total += gained
		if i := slices.IndexFunc(children(definitions), func(r *fbx.Record) bool { return r.Name == "ObjectType" && r.Value(0).Is(name) }); i >= 0 {
			count(definitions.Children[i], gained)
		} else if gained > 0 {
			p.Append(definitions, fbx.NewRecord("ObjectType", fbx.String(name)).With(fbx.NewRecord("Count", fbx.Int32(gained))))
		}
	}
	count(definitions, total)
}

// heir returns the entry that takes over from the take of some name, or nil if that is as it was.
// It reports whether the entry is of another take altogether.
func (p *Patch) heir(name string) (heir *entry, other bool) {
	if i := slices.IndexFunc(p.entries, func(e entry) bool { return e.from != nil && e.from.name() == name }); i >= 0 {
		if p.entries[i].name == name {
			return nil, false
		}
		return &p.entries[i], false
	}
	switch {
	case len(p.scene.Takes) > 0 && !slices.ContainsFunc(p.scene.Takes, func(t *Take) bool { return t.name() == name }):
		return nil, false
	case len(p.entries) > 0:
		return &p.entries[0], true
	case len(p.scene.Takes) > 0:
		return &entry{}, false
	}
	return nil, false
}

// followCurrent keeps the file opening on a take that it has. It returns that take if it is another one now.
func (p *Patch) followCurrent() (opened *entry) {
	current := p.scene.Root.Child("Takes").Child("Current")
	if e, other := p.heir(current.Value(0).Text()); e != nil {
		if p.Replace(current, fbx.NewRecord("Current", fbx.String(e.name))); other {
			opened = e
		}
	}
	for _, document := range children(p.scene.Root.Child("Documents")) {
		if active := findProperty(document.Child("Properties70"), "ActiveAnimStackName"); active != nil {
			if e, _ := p.heir(active.Value(firstValue).Text()); e != nil {
				p.Replace(active, property("ActiveAnimStackName", "KString", "", fbx.String(e.name)))
			}
		}
	}
	return opened
}
