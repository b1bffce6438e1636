package main

import (
	"encoding/binary"
	"fmt"
	"math"
	"reflect"
	"strings"
)

const (
	fbxVersion = 7400
	// Autodesk's reader wants these three to fit each other.
	fbxFileID   = "\x28\xb3\x2a\xeb\xb6\x24\xcc\xc2\xbf\xc8\xb0\x2a\xa9\x2b\xfc\xf1"
	fbxCreated  = "1970-01-01 10:00:00:000"
	fbxFooterID = "\xfa\xbc\xab\x09\xd0\xc8\xd4\x66\xb1\x76\xfb\x83\x1c\xf7\x26\x7e"
)

// A record is a node of an FBX file.
type record struct {
	name     string
	values   []any
	children []*record
	block    bool
}

type (
	objectName struct{ name, class string }
	letter     byte
	rawBytes   string
	keySlots   []uint32 // floats in binary, and their bits in text
)

// rec returns a record. Its items are values, and records that become its children.
func rec(name string, items ...any) *record {
	r := &record{name: name, block: len(items) == 0}
	for _, item := range items {
		if child, ok := item.(*record); ok {
			r.add(child)
		} else {
			r.values = append(r.values, item)
		}
	}
	return r
}

func (r *record) add(children ...*record) *record {
	r.children, r.block = append(r.children, children...), true
	return r
}

// binaryFBX encodes top-level records, of which the first is the header.
func binaryFBX(records []*record) []byte {
	const listEnd = 13
	out := binary.LittleEndian.AppendUint32([]byte("Kaydara FBX Binary  \x00\x1a\x00"), fbxVersion)
	for _, r := range append([]*record{records[0], rec("FileId", rawBytes(fbxFileID)), rec("CreationTime", fbxCreated)}, records[1:]...) {
		out = r.appendBinary(out)
	}
	out = append(append(out, make([]byte, listEnd)...), fbxFooterID...)
	out = binary.LittleEndian.AppendUint32(append(out, make([]byte, 16-len(out)%16+4)...), fbxVersion)
	return append(append(out, make([]byte, 120)...), "\xf8\x5a\x8c\x6a\xde\xf5\xd9\x7e\xec\xe9\x0c\xe3\x75\x8f\x29\x0b"...)
}

func (r *record) appendBinary(out []byte) []byte {
	start := len(out)
	out = append(append(append(out, make([]byte, 12)...), byte(len(r.name))), r.name...)
	first := len(out)
	for _, v := range r.values {
		out = appendBinaryValue(out, v)
	}
	binary.LittleEndian.PutUint32(out[start+4:], uint32(len(r.values)))
	binary.LittleEndian.PutUint32(out[start+8:], uint32(len(out)-first))
	for _, c := range r.children {
		out = c.appendBinary(out)
	}
	if r.block {
		out = append(out, make([]byte, 13)...)
	}
	binary.LittleEndian.PutUint32(out[start:], uint32(len(out)))
	return out
}

func appendBinaryValue(out []byte, value any) []byte {
	put := func(kind byte, parts ...any) []byte {
		out = append(out, kind)
		for _, part := range parts {
			out, _ = binary.Append(out, binary.LittleEndian, part) // each has a fixed size
		}
		return out
	}
	switch v := value.(type) {
	case int:
		return put('I', int32(v))
	case int64:
		return put('L', v)
	case float64:
		return put('D', v)
	case letter:
		return put('C', v)
	case string:
		return put('S', uint32(len(v)), []byte(v))
	case rawBytes:
		return put('R', uint32(len(v)), []byte(v))
	case objectName:
		return appendBinaryValue(out, v.name+"\x00\x01"+v.class)
	}
	array := reflect.ValueOf(value)
	kinds := map[reflect.Kind]byte{reflect.Int32: 'i', reflect.Int64: 'l', reflect.Float32: 'f', reflect.Uint32: 'f', reflect.Float64: 'd'}
	return put(kinds[array.Type().Elem().Kind()], []uint32{uint32(array.Len()), 0, uint32(binary.Size(value))}, value)
}

func textFBX(records []*record) []byte {
	out := []byte("; FBX 7.4.0 project file\n")
	for _, r := range records {
		out = r.appendText(append(out, '\n'), "")
	}
	return out
}

func (r *record) appendText(out []byte, indent string) []byte {
	words := make([]string, len(r.values))
	for i, v := range r.values {
		words[i] = textValue(v, indent)
	}
	out = fmt.Appendf(out, "%s%s: %s", indent, r.name, strings.Join(words, ", "))
	if r.block {
		out = append(out, " {\n"...)
		for _, c := range r.children {
			out = c.appendText(out, indent+"\t")
		}
		out = append(out, indent+"}"...)
	}
	return append(out, '\n')
}

func textValue(value any, indent string) string {
	switch v := value.(type) {
	case string:
		return `"` + v + `"`
	case objectName:
		return `"` + v.class + "::" + v.name + `"`
	case letter:
		return string(rune(v))
	case uint32:
		return fmt.Sprint(int32(v))
	}
	array := reflect.ValueOf(value)
	if array.Kind() != reflect.Slice {
		return fmt.Sprint(value)
	}
	words := make([]string, array.Len())
	for i := range words {
		words[i] = textValue(array.Index(i).Interface(), "")
	}
	return fmt.Sprintf("*%d {\n%s\ta: %s\n%[2]s}", len(words), indent, strings.Join(words, ","))
}

// An fbxScene gathers objects and the links between them.
type fbxScene struct{ objects, links, takes []*record }

// object adds an object, and returns its id.
func (s *fbxScene) object(kind string, name objectName, subtype string, children ...*record) int64 {
	id := int64(1000 + len(s.objects))
	s.objects = append(s.objects, rec(kind, id, name, subtype).add(children...))
	return id
}

func (s *fbxScene) link(from, to int64) { s.links = append(s.links, rec("C", "OO", from, to)) }

func (s *fbxScene) drive(from, to int64, property string) {
	s.links = append(s.links, rec("C", "OP", from, to, property))
}

// ticks returns the time of a frame, at 24 a second.
func ticks(frame int) int64 { return int64(frame) * (46_186_158_000 / 24) }

func timeProperty(name string, frame int) *record {
	return rec("P", name, "KTime", "Time", "", ticks(frame))
}

// take adds a take that lasts from one frame to another, and returns its stack.
func (s *fbxScene) take(name string, from, to int) int64 {
	s.takes = append(s.takes, rec("Take", name, rec("FileName", name+".tak"), rec("LocalTime", ticks(from), ticks(to)), rec("ReferenceTime", ticks(from), ticks(to))))
	return s.object("AnimationStack", objectName{name, "AnimStack"}, "", rec("Properties70",
		timeProperty("LocalStart", from), timeProperty("LocalStop", to), timeProperty("ReferenceStart", from), timeProperty("ReferenceStop", to)))
}

func (s *fbxScene) layer(stack int64, name string, children ...*record) int64 {
	id := s.object("AnimationLayer", objectName{name, "AnimLayer"}, "", children...)
	s.link(id, stack)
	return id
}

// The flags of a key.
const (
	stepKey     = 0x2
	linearKey   = 0x104
	autoKey     = 0x2108 // cubic, with the slope of the chord between its neighbours
	userKey     = 0x408
	weightedKey = userKey | 0x3000000
)

// An fbxKey has, besides its value, the slopes and weights of the span that it starts.
type fbxKey struct {
	frame   int
	value   float32
	flags   int32
	slopes  [2]float32 // per second
	weights [2]uint32  // in 9999ths; thirds if left out
}

// animate keys one axis of a model's translation or rotation. The other two keep their rest values.
func (s *fbxScene) animate(layer, model int64, property string, rest [3]float64, axis int, keys []fbxKey, more ...*record) {
	components, defaults := []string{"d|X", "d|Y", "d|Z"}, rec("Properties70")
	for i, name := range components {
		defaults.add(rec("P", name, "Number", "", "A", rest[i]))
	}
	group := s.object("AnimationCurveNode", objectName{property[:1], "AnimCurveNode"}, "", defaults)
	s.link(group, layer)
	s.drive(group, model, "Lcl "+property)
	var (
		times       []int64
		values      []float32
		flags, runs []int32
		slots       keySlots
	)
	for _, k := range keys {
		if k.weights == [2]uint32{} {
			k.weights = [2]uint32{3333, 3333}
		}
		times, values, flags, runs = append(times, ticks(k.frame)), append(values, k.value), append(flags, k.flags), append(runs, 1)
		slots = append(slots, math.Float32bits(k.slopes[0]), math.Float32bits(k.slopes[1]), k.weights[1]<<16|k.weights[0], 0)
	}
	s.drive(s.object("AnimationCurve", objectName{"", "AnimCurve"}, "", append([]*record{
		rec("Default", rest[axis]), rec("KeyVer", 4008), rec("KeyTime", times), rec("KeyValueFloat", values),
		rec("KeyAttrFlags", flags), rec("KeyAttrDataFloat", slots), rec("KeyAttrRefCount", runs),
	}, more...)...), group, components[axis])
}

// records returns the top level of a file in centimetres with y up, whose timeline ends at some frame.
func (s *fbxScene) records(lastFrame int) []*record {
	settings := rec("Properties70")
	for i, name := range []string{"UpAxis", "FrontAxis", "CoordAxis"} {
		settings.add(rec("P", name, "int", "Integer", "", (i+1)%3), rec("P", name+"Sign", "int", "Integer", "", 1))
	}
	settings.add(rec("P", "UnitScaleFactor", "double", "Number", "", 1.0), rec("P", "TimeMode", "enum", "", "", 11),
		timeProperty("TimeSpanStart", 0), timeProperty("TimeSpanStop", lastFrame))
	definitions := rec("Definitions", rec("Version", 100), rec("Count", 1+len(s.objects)), rec("ObjectType", "GlobalSettings", rec("Count", 1)))
	counts := map[string]int{}
	for _, o := range s.objects {
		counts[o.name]++
	}
	for _, o := range s.objects {
		if n := counts[o.name]; n > 0 {
			definitions.add(rec("ObjectType", o.name, rec("Count", n)))
			delete(counts, o.name)
		}
	}
	current := s.takes[0].values[0]
	return []*record{
		rec("FBXHeaderExtension", rec("FBXHeaderVersion", 1003), rec("FBXVersion", fbxVersion), rec("Creator", "mktestdata")),
		rec("GlobalSettings", rec("Version", 1000), settings),
		rec("Documents", rec("Count", 1), rec("Document", int64(1), "", "Scene",
			rec("Properties70", rec("P", "ActiveAnimStackName", "KString", "", "", current)), rec("RootNode", int64(0)))),
		rec("References"),
		definitions,
		rec("Objects").add(s.objects...),
		rec("Connections").add(s.links...),
		rec("Takes", rec("Current", current)).add(s.takes...),
	}
}
