package exporters

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/format/fbx"
	"github.com/taper/taper/internal/maths/timebase"
)

const (
	newFBXVersion = 7400
	newFBXTicks   = 46_186_158_000 // in a second
	// newFBXLongest is the longest take, in seconds, with room to spare in 64 bits of ticks.
	newFBXLongest = 1e8
)

// An fbxBuilder gathers the objects of a new file, and the links between them.
type fbxBuilder struct {
	objects, links, takes []*fbx.Record
	models                []int64 // the id of each node
}

// buildFBX writes a new binary file with the document's nodes, and a take for each clip.
func (e *export) buildFBX() error {
	doc, takes, err := e.convert()
	if err != nil {
		return err
	} else if len(doc.Nodes) == 0 {
		return errors.New("the input has no nodes to make a skeleton of")
	}
	joints := e.fbxJoints(doc, takes)
	takes = takes[:min(len(takes), len(e.doc.Clips))] // the rest pose needs no take
	rate, names := 0.0, make([]string, len(takes))
	for i := range takes {
		if rate, names[i] = cmp.Or(rate, takes[i].FPS), takes[i].Name; takes[i].duration > newFBXLongest {
			return fmt.Errorf("clip %q lasts %.3g s, and FBX holds at most %.3g s; shorten it", names[i], takes[i].duration, newFBXLongest)
		}
	}
	rate = cmp.Or(rate, timebase.DefaultRate)
	motion, err := keyForFBX(doc.Nodes, joints, takes, rate)
	if err != nil {
		return err
	}

	b := &fbxBuilder{}
	b.addModels(doc.Nodes, joints, motion.orders)
	b.addBindPose(doc.Nodes, joints, takes)
	current, stop := "", int64(0)
	for i, name := range distinct(names) {
		end := fbxClock(cmp.Or(takes[i].FPS, rate)).ticks(takes[i].duration)
		if b.addTake(name, end, motion.tracks[i]); i == 0 {
			current, stop = name, end
		}
	}
	centimetres := 1.0
	if e.from.Units || e.UnitScale != 0 {
		centimetres = 100
	}
	e.content, err = b.file(current, newFBXSettings(centimetres, rate, stop)).Edit().Content()
	return err
}

func (b *fbxBuilder) file(currentTake string, settings *fbx.Record) *fbx.File {
	stamp := fbx.NewRecord("CreationTimeStamp").With(fbxInt("Version", 1000), fbxInt("Year", 1970), fbxInt("Month", 1), fbxInt("Day", 1),
		fbxInt("Hour", 10), fbxInt("Minute", 0), fbxInt("Second", 0), fbxInt("Millisecond", 0)) // fixed, so that output repeats
	creator := fbxText("Creator", "Taper")
	return fbx.New(true, newFBXVersion,
		fbx.NewRecord("FBXHeaderExtension").With(fbxInt("FBXHeaderVersion", 1003), fbxInt("FBXVersion", newFBXVersion), fbxInt("EncryptionType", 0), stamp, creator),
		creator,
		settings,
		fbx.NewRecord("Documents").With(fbxInt("Count", 1), fbx.NewRecord("Document", fbx.Int64(b.nextID()), fbx.String("Scene"), fbx.String("Scene")).With(
			fbx.NewRecord("Properties70").With(fbxP("SourceObject", "object", "", ""), fbxP("ActiveAnimStackName", "KString", "", "", fbx.String(currentTake))),
			fbx.NewRecord("RootNode", fbx.Int64(0)))),
		fbx.NewRecord("References"),
		b.definitions(),
		fbx.NewRecord("Objects").With(b.objects...),
		fbx.NewRecord("Connections").With(b.links...),
		fbx.NewRecord("Takes").With(fbxText("Current", currentTake)).With(b.takes...))
}

// newFBXSettings states a right-handed scene with y up, as the model is.
func newFBXSettings(centimetres, rate float64, stop int64) *fbx.Record {
	mode := 14 // CustomFrameRate
	for known, named := range map[int]float64{1: 120, 2: 100, 3: 60, 4: 50, 5: 48, 6: 30, 9: 30 / 1.001, 10: 25, 11: 24, 13: 24 / 1.001, 15: 96, 16: 72, 17: 60 / 1.001} {
		if math.Abs(rate-named) < 1e-9*named {
			mode = known
		}
	}
	properties := fbx.NewRecord("Properties70")
	for i, name := range []string{"UpAxis", "FrontAxis", "CoordAxis", "OriginalUpAxis"} {
		properties.With(fbxP(name, "int", "Integer", "", fbx.Int32((i+1)%3)), fbxP(name+"Sign", "int", "Integer", "", fbx.Int32(1)))
	}
	return fbx.NewRecord("GlobalSettings").With(fbxInt("Version", 1000), properties.With(
		fbxP("UnitScaleFactor", "double", "Number", "", fbx.Float64(centimetres)),
		fbxP("OriginalUnitScaleFactor", "double", "Number", "", fbx.Float64(centimetres)),
		fbxP("TimeMode", "enum", "", "", fbx.Int32(mode)),
		fbxP("TimeSpanStart", "KTime", "Time", "", fbx.Int64(0)),
		fbxP("TimeSpanStop", "KTime", "Time", "", fbx.Int64(stop)),
		fbxP("CustomFrameRate", "double", "Number", "", fbx.Float64(rate))))
}

// definitions counts the objects of each type.
func (b *fbxBuilder) definitions() *fbx.Record {
	types, counts := []string{"GlobalSettings"}, map[string]int{"GlobalSettings": 1}
	for _, o := range b.objects {
		if counts[o.Name]++; counts[o.Name] == 1 {
			types = append(types, o.Name)
		}
	}
	definitions := fbx.NewRecord("Definitions").With(fbxInt("Version", 100), fbxInt("Count", 1+len(b.objects)))
	for _, name := range types {
		definitions.With(fbxText("ObjectType", name).With(fbxInt("Count", counts[name])))
	}
	return definitions
}

func (b *fbxBuilder) addTake(name string, stop int64, tracks []fbxTrack) {
	start, end := fbx.Int64(0), fbx.Int64(stop)
	stack := b.add("AnimationStack", name, "AnimStack", "", fbx.NewRecord("Properties70").With(
		fbxP("LocalStart", "KTime", "Time", "", start), fbxP("LocalStop", "KTime", "Time", "", end),
		fbxP("ReferenceStart", "KTime", "Time", "", start), fbxP("ReferenceStop", "KTime", "Time", "", end)))
	layer := b.add("AnimationLayer", name, "AnimLayer", "") // Blender adds any other name to the action's
	b.link(layer, stack, "")
	b.takes = append(b.takes, fbxText("Take", name).With(fbxText("FileName", name+".tak"),
		fbx.NewRecord("LocalTime", start, end), fbx.NewRecord("ReferenceTime", start, end)))

	names := map[anim.Property][2]string{anim.Translation: {"T", "Lcl Translation"}, anim.Rotation: {"R", "Lcl Rotation"}, anim.Scale: {"S", "Lcl Scaling"}}
	for _, t := range tracks {
		defaults := fbx.NewRecord("Properties70")
		group := b.add("AnimationCurveNode", names[t.property][0], "AnimCurveNode", "", defaults)
		b.link(group, layer, "")
		b.link(group, b.models[t.node], names[t.property][1])
		for axis, component := range []string{"d|X", "d|Y", "d|Z"} {
			curve := &t.curves[axis]
			defaults.With(fbxP(component, "Number", "", "A", fbx.Float64(curve.first)))
			b.link(b.add("AnimationCurve", "", "AnimCurve", "", curve.records(t.step)...), group, component)
		}
	}
}

// A newFBXCurve is one component's keys, ready to write.
type newFBXCurve struct {
	first         float64
	times, values fbx.Value
}

func (c *newFBXCurve) records(step bool) []*fbx.Record {
	const constant, linear, thirds = 0x2, 0x104, 3333<<16 | 3333
	flags := int32(linear)
	if step {
		flags = constant
	}
	return []*fbx.Record{
		fbx.NewRecord("Default", fbx.Float64(c.first)), fbxInt("KeyVer", 4008),
		fbx.NewRecord("KeyTime", c.times), fbx.NewRecord("KeyValueFloat", c.values),
		fbx.NewRecord("KeyAttrFlags", fbx.Int32Array([]int32{flags})),
		fbx.NewRecord("KeyAttrDataFloat", fbx.WordArray([]uint32{0, 0, thirds, 0})),
		fbx.NewRecord("KeyAttrRefCount", fbx.Int32Array([]int32{int32(c.times.Len())})),
	}
}

func (b *fbxBuilder) nextID() int64 { return 1_000_000 + int64(len(b.objects)) }

// add adds an object, and returns its id.
func (b *fbxBuilder) add(record, name, class, kind string, children ...*fbx.Record) int64 {
	id := b.nextID()
	b.objects = append(b.objects, fbx.NewRecord(record, fbx.Int64(id), fbx.ObjectName(name, class), fbx.String(kind)).With(children...))
	return id
}

// link connects an object to another, or to a property of that.
func (b *fbxBuilder) link(from, to int64, property string) {
	values := []fbx.Value{fbx.String("OO"), fbx.Int64(from), fbx.Int64(to)}
	if property != "" {
		values = []fbx.Value{fbx.String("OP"), values[1], values[2], fbx.String(property)}
	}
	b.links = append(b.links, fbx.NewRecord("C", values...))
}

func fbxInt(name string, x int) *fbx.Record { return fbx.NewRecord(name, fbx.Int32(x)) }

func fbxText(name, text string) *fbx.Record { return fbx.NewRecord(name, fbx.String(text)) }

// fbxP returns an entry of Properties70.
func fbxP(name, kind, label, flags string, values ...fbx.Value) *fbx.Record {
	return fbx.NewRecord("P", append([]fbx.Value{fbx.String(name), fbx.String(kind), fbx.String(label), fbx.String(flags)}, values...)...)
}
