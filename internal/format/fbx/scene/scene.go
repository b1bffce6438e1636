// Package scene is what the records of an FBX mean: objects and their properties,
// takes of layered curves, and the pose of each node at a time.
package scene

import (
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format/fbx"
	"github.com/taper/taper/internal/format/textenc"
	"github.com/taper/taper/internal/maths/space"
)

// An Object is an entry of Objects.
type Object struct {
	*fbx.Record
	ID int64
	// Title is its name, as legible text, and Kind the word after that, such as "LimbNode".
	Title, Kind string
	// Sources are the objects connected to it, and Owners those that it is connected to.
	Sources, Owners []Link

	own, template *fbx.Record // lists of properties
	node          *Node       // if it is a model
}

// A Link is one end of a connection.
type Link struct {
	*Object
	// Property is the owner's property that is connected, or "".
	Property string
}

// A Scene is a file's objects.
type Scene struct {
	*fbx.File
	Objects  []*Object
	Settings *Object
	// Nodes are the models, in the order of the file.
	Nodes []*Node
	Takes []*Take
	// Second is the number of ticks in one.
	Second float64
	// Metres is the length of the file's unit.
	Metres float64

	// onlyLines says that the file is from or for a program that reads no tangents.
	onlyLines bool
	// upright turns the file's axes to glTF's, but for a mirror, which is in handedness.
	upright    space.Quat
	handedness float64
}

// Read finds the objects, nodes and takes of a file.
func Read(f *fbx.File) (*Scene, error) {
	s := &Scene{File: f, Second: ticksPerSecond(f.Root.Child("FBXHeaderExtension"))}
	creator := f.Root.Child("FBXHeaderExtension").Child("Creator").Value(0).Text()
	s.onlyLines = strings.HasPrefix(creator, "Blender") || strings.HasPrefix(creator, "Taper")
	settings := f.Root.Child("GlobalSettings")
	s.Settings = &Object{Record: settings, own: settings.Child("Properties70")}
	if s.Metres = s.Settings.Number("UnitScaleFactor", 1) / 100; !(s.Metres > 0 && s.Metres < 1e30) {
		s.Metres = 0.01
		f.Warnings.Add(warning.Assumed, "UnitScaleFactor is no length; the unit is taken as a centimetre")
	}
	if f.Root.Child("Objects") == nil || f.Root.Child("Connections") == nil {
		return nil, errors.New("it has no Objects or no Connections; the file may be cut short")
	}
	s.readAxes()
	s.connect(s.readObjects())
	if err := s.readNodes(); err != nil {
		return nil, err
	}
	return s, s.readTakes()
}

func ticksPerSecond(header *fbx.Record) float64 {
	definition := header.Child("OtherFlags").Child("TCDefinition")
	if header.Child("FBXHeaderVersion").Value(0).Int() >= 1004 && definition != nil && definition.Value(0).Int() != 127 {
		return 141_120_000
	}
	return 46_186_158_000
}

func children(r *fbx.Record) []*fbx.Record {
	if r == nil {
		return nil
	}
	return r.Children
}

func (s *Scene) readObjects() map[int64]*Object {
	templates := map[string]*fbx.Record{}
	for _, r := range children(s.Root.Child("Definitions")) {
		if r.Name == "ObjectType" {
			templates[r.Value(0).Text()] = r.Child("PropertyTemplate").Child("Properties70")
		}
	}
	records := children(s.Root.Child("Objects"))
	objects, byID := make([]Object, len(records)), make(map[int64]*Object, len(records))
	for i, r := range records {
		name, _ := r.Value(1).Name()
		o := &objects[i]
		*o = Object{Record: r, ID: r.Value(0).Int(), Title: textenc.Legible(name), Kind: r.Value(2).Text(), own: r.Child("Properties70"), template: templates[r.Name]}
		if s.Objects = append(s.Objects, o); byID[o.ID] == nil && o.ID != 0 {
			byID[o.ID] = o
		}
	}
	return byID
}

func (s *Scene) connect(byID map[int64]*Object) {
	for _, c := range children(s.Root.Child("Connections")) {
		kind := c.Value(0).Text()
		source, owner := byID[c.Value(1).Int()], byID[c.Value(2).Int()]
		if source != nil && owner != nil && (kind == "OO" || kind == "OP") {
			property := c.Value(3).Text()
			owner.Sources, source.Owners = append(owner.Sources, Link{source, property}), append(source.Owners, Link{owner, property})
		}
	}
}

// Linked returns the objects among some links whose records have a name.
func Linked(links []Link, name string) (found []*Object) {
	for _, l := range links {
		if l.Name == name {
			found = append(found, l.Object)
		}
	}
	return found
}

// firstValue is where the values of a property start, after its name, two words
// for its type, and its flags.
const firstValue = 4

func findProperty(list *fbx.Record, name string) *fbx.Record {
	for _, p := range children(list) {
		if p.Value(0).Is(name) {
			return p
		}
	}
	return nil
}

// Property returns the record of a property, from the template if the object has
// none of its own, or nil.
func (o *Object) Property(name string) *fbx.Record {
	if p := findProperty(o.own, name); p != nil {
		return p
	}
	return findProperty(o.template, name)
}

// Number returns a property of one number.
func (o *Object) Number(name string, otherwise float64) float64 {
	return o.Vector(name, space.Vec{otherwise})[0]
}

// Vector returns a property of up to three numbers.
func (o *Object) Vector(name string, otherwise space.Vec) space.Vec {
	p := o.Property(name)
	for i := range otherwise {
		if v := p.Value(firstValue + i); v.IsNumber() {
			otherwise[i] = v.Float()
		}
	}
	return otherwise
}

func (o *Object) ticks(name string) int64 { return o.Property(name).Value(firstValue).Int() }

// readAxes finds the turn that makes the file's right, up and front x, y and z.
func (s *Scene) readAxes() {
	var m space.Affine
	for row, name := range []string{"CoordAxis", "UpAxis", "FrontAxis"} {
		if axis := s.Settings.Number(name, float64(row)); axis == 0 || axis == 1 || axis == 2 {
			m[row][int(axis)] = math.Copysign(1, s.Settings.Number(name+"Sign", 1))
		}
	}
	if s.handedness = m.Column(0).Cross(m.Column(1)).Dot(m.Column(2)); s.handedness == 0 {
		m, s.handedness = space.Identity, 1
		s.Warnings.Add(warning.Assumed, "the axes in GlobalSettings are not three different ones; y is taken as up")
	}
	for row := range m {
		for column := range 3 {
			m[row][column] *= s.handedness
		}
	}
	_, s.upright, _ = m.Decompose()
}

// OtherTimes names what the file times apart from its curves.
func (s *Scene) OtherTimes() (kinds []string) {
	for _, o := range s.Objects {
		switch {
		case o.Name == "Audio":
			kinds = append(kinds, "audio")
		case o.Name == "Cache" || o.Kind == "VertexCacheDeformer":
			kinds = append(kinds, "point caches")
		case o.Name == "Video" && (o.Number("ImageSequence", 0) != 0 || o.Number("LastFrame", 0) > 1 || o.ticks("ClipOut") > o.ticks("ClipIn")):
			kinds = append(kinds, "video")
		}
	}
	if slices.ContainsFunc(children(s.Settings.own), func(p *fbx.Record) bool { return strings.HasPrefix(p.Value(0).Text(), "TimeMarker|") }) {
		kinds = append(kinds, "markers")
	}
	slices.Sort(kinds)
	return slices.Compact(kinds)
}
