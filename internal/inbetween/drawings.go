// Package inbetween animates key drawings by the method of Burtnyk and Wein: each
// stroke moves to its partner in the next key, in the coordinates of skeletons
// that pass through control frames of their own.
package inbetween

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/taper/taper/internal/base/fault"
	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/format/svg"
)

// CameraCel is the name of the cel whose keys are the camera's rectangles.
const CameraCel = "camera"

// Drawings are the key drawings of one file.
type Drawings struct {
	Doc *svg.Document
	// Cels are in the order of their first keys in the document.
	Cels []*Cel
	// Folder is the file's, in which linked images are looked for, or "".
	Folder string

	data   []byte
	drawn  []*svg.Place
	groups []*Group // in document order
}

// A Cel is one thing that moves.
type Cel struct {
	Name string
	Keys Track
	// Skeletons are in document order, in which the first wins where they overlap.
	Skeletons []*Track
}

// A Track is the keys of a cel, or the control frames of one of its skeletons.
type Track struct {
	// Name is the groups' without the frame, such as "arm.key" or "arm.skeleton".
	Name string
	// Groups are in the order of their frames.
	Groups []*Group
}

// A Group is a key drawing or a control frame.
type Group struct {
	*svg.Place
	Frame  int
	track  *Track
	shapes []*svg.Place
}

// Title returns the name of a group as the artist gave it.
func (g *Group) Title() string { return g.track.Name + "." + strconv.Itoa(g.Frame) }

// fail returns an error that names the group and its line.
func (g *Group) fail(format string, args ...any) error {
	return g.Errorf("%w", GroupError{fmt.Errorf("%s: %w", g.Title(), fmt.Errorf(format, args...))})
}

// A GroupError is what is wrong with a group, without the place in the file.
type GroupError struct{ error }

func (e GroupError) Unwrap() error { return e.error }

// Open reads a file of key drawings. Errors name it.
func Open(path string) (*Drawings, error) {
	data, err := files.Read(path)
	if err != nil {
		return nil, fault.In(path, err)
	}
	s, err := Parse(data)
	if err == nil {
		s.Folder = filepath.Dir(path)
	}
	return s, fault.In(path, err)
}

// ErrNoKeys reports an SVG with no group named as a key or a control frame.
var ErrNoKeys = errors.New("there are no key drawings; name a group or layer CEL.key.FRAME, such as arm.key.1")

// Parse reads key drawings.
func Parse(data []byte) (*Drawings, error) {
	if found, err := format.Sniff(data); err != nil && !errors.Is(err, format.ErrUnknown) {
		return nil, err
	} else if found != format.SVG {
		return nil, fmt.Errorf("this is %s, and key drawings must be SVG", cmp.Or(found.Title, "another kind of file"))
	}
	doc, err := svg.Parse(data)
	if err != nil {
		return nil, err
	}
	s := &Drawings{Doc: doc, data: data}
	if s.drawn, err = doc.Root.Place().Drawn(); err != nil {
		return nil, err
	}
	owners := map[*svg.Place]*Group{}
	for _, p := range s.drawn[1:] {
		g, err := s.claim(p)
		if err != nil {
			return nil, err
		}
		if g = cmp.Or(g, owners[p.Outer]); g == nil {
			continue
		}
		owners[p] = g
		g.take(p)
	}
	if err := s.checkNames(owners); err != nil {
		return nil, err
	}
	s.warnOfHidden(owners)
	place := func(c *Cel) int { return slices.IndexFunc(s.groups, func(g *Group) bool { return g.track == &c.Keys }) }
	slices.SortStableFunc(s.Cels, func(a, b *Cel) int { return place(a) - place(b) })
	return s, nil
}

// checkNames points out the background that is nearly named as a group, and
// refuses a file without groups.
func (s *Drawings) checkNames(owners map[*svg.Place]*Group) error {
	for _, p := range s.drawn[1:] {
		switch name, cel, meant := misnamed(p.Element); {
		case name == "" || owners[p] != nil:
		case len(s.groups) == 0:
			return fmt.Errorf("%w; for %q, did you mean %s?", ErrNoKeys, name, meant)
		case s.Cel(cel) != nil:
			p.Warn(warning.Assumed, "%q is taken for background; did you mean %s?", name, meant)
		}
	}
	if len(s.groups) == 0 {
		return ErrNoKeys
	}
	return nil
}

const lastFrame = 1_000_000

// claim returns the group that starts at a place, if one does.
func (s *Drawings) claim(p *svg.Place) (*Group, error) {
	name, kind, digits := parseName(p.Element)
	// A copy made with use shows a group's shapes, but is not that group again.
	if name == "" || p.Outer.Within(func(o *svg.Place) bool { return o.Name == "use" }) != nil {
		return nil, nil
	}
	frame, err := strconv.Atoi(strings.TrimSpace(digits))
	switch {
	case err != nil || frame < 0 || frame > lastFrame:
		return nil, p.Errorf("%s.%s.%s: want a frame from 0 to a million after the last dot", name, kind, digits)
	case p.FromEntity:
		return nil, p.Errorf("%s.%s.%s comes from an entity; save the file again as plain SVG", name, kind, digits)
	}
	cel := s.Cel(name)
	if cel == nil {
		cel = &Cel{Name: name, Keys: Track{Name: name + ".key"}}
		s.Cels = append(s.Cels, cel)
	}
	g := &Group{Place: p, Frame: frame, track: s.Track(name + "." + kind)}
	if g.track == nil {
		g.track = &Track{Name: name + "." + kind}
		cel.Skeletons = append(cel.Skeletons, g.track)
	}
	at, taken := g.track.find(frame)
	if taken {
		return nil, g.fail("two groups have this name; give one another frame")
	}
	g.track.Groups, s.groups = slices.Insert(g.track.Groups, at, g), append(s.groups, g)
	return g, nil
}

// Cel returns the cel with a name, or nil.
func (s *Drawings) Cel(name string) *Cel {
	if i := slices.IndexFunc(s.Cels, func(c *Cel) bool { return c.Name == name }); i >= 0 {
		return s.Cels[i]
	}
	return nil
}

// Track returns the track with a name, or nil.
func (s *Drawings) Track(name string) *Track {
	for _, cel := range s.Cels {
		for _, t := range append([]*Track{&cel.Keys}, cel.Skeletons...) {
			if t.Name == name {
				return t
			}
		}
	}
	return nil
}
