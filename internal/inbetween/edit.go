package inbetween

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/taper/taper/internal/format/svg"
)

// An edit returns new drawings, whose file is the old one but for the groups that
// it names. Whether they make a film is for Film to say.

// Bytes returns the drawings' file.
func (s *Drawings) Bytes() []byte { return s.data }

// edited reads the drawings again with some changes.
func (s *Drawings) edited(editor *svg.Editor) (*Drawings, error) {
	data, err := editor.Bytes()
	if err != nil {
		return nil, err
	}
	if mark := []byte("\ufeff"); bytes.HasPrefix(s.data, mark) {
		data = append(mark, data...)
	}
	edited, err := Parse(data)
	if err == nil {
		edited.Folder = s.Folder
	}
	return edited, err
}

// find returns the index of a frame's group, or of the place for one.
func (t *Track) find(frame int) (at int, found bool) {
	return slices.BinarySearchFunc(t.Groups, frame, func(g *Group, frame int) int { return g.Frame - frame })
}

func (s *Drawings) group(track string, frame int) (*Group, error) {
	if t := s.Track(track); t != nil {
		if at, found := t.find(frame); found {
			return t.Groups[at], nil
		}
	}
	return nil, fmt.Errorf("there is no %s.%d", track, frame)
}

// checkFree reports why a track cannot have a new group at a frame.
func (t *Track) checkFree(frame int) error {
	if frame < 0 || frame > lastFrame {
		return fmt.Errorf("there is no frame %d; frames run from 0 to a million", frame)
	} else if at, taken := t.find(frame); taken {
		return fmt.Errorf("%s is already at frame %d; move or delete it first", t.Groups[at].Title(), frame)
	}
	return nil
}

// Move gives a key or a control frame another frame.
func (s *Drawings) Move(track string, frame, to int) (*Drawings, error) {
	g, err := s.group(track, frame)
	if err != nil {
		return nil, err
	} else if err := g.track.checkFree(to); err != nil {
		return nil, err
	}
	r := s.newRenamer()
	r.renumber(g, to)
	s.Doc.Root.Walk(r.rewrite)
	return s.edited(r.Editor)
}

// Copy repeats a key or a control frame at another frame, with ids of its own.
func (s *Drawings) Copy(track string, frame, to int) (*Drawings, error) {
	g, err := s.group(track, frame)
	if err != nil {
		return nil, err
	} else if err := g.track.checkFree(to); err != nil {
		return nil, err
	}
	if cel, _, _ := parseName(g.Element); g.track == &s.Cel(cel).Keys && g == g.track.Groups[0] && to < frame {
		// A film's strokes take their ids from the first key, so the original stays first.
		if s, err = s.Move(track, frame, to); err != nil {
			return nil, err
		}
		return s.Copy(track, to, frame)
	}
	r := s.newRenamer()
	r.renumber(g, to)
	var own []*svg.Element
	var gather func(e *svg.Element)
	gather = func(e *svg.Element) {
		if e != g.Element && s.isGroup(e) {
			r.Remove(e) // a skeleton kept inside a key has a frame of its own
			return
		}
		own = append(own, e)
		r.giveNewID(e)
		for _, child := range e.Children {
			gather(child)
		}
	}
	gather(g.Element)
	for _, e := range own {
		r.rewrite(e)
	}
	editor, beside := s.Doc.Edit(), g.siblingNear(to)
	editor.Beside(beside.Element, beside.Frame < to, r.Markup(g.Element))
	return s.edited(editor)
}

func (s *Drawings) isGroup(e *svg.Element) bool {
	return slices.ContainsFunc(s.groups, func(g *Group) bool { return g.Element == e })
}

// siblingNear returns the last group before a frame, or else the first, among those
// of the track that share g's parent, and so its transforms and styles.
func (g *Group) siblingNear(frame int) (near *Group) {
	for _, other := range g.track.Groups {
		if other.Parent == g.Parent && (near == nil || other.Frame < frame) {
			near = other
		}
	}
	return near
}

// Delete removes a key or a control frame, unless more would be lost with it.
func (s *Drawings) Delete(track string, frame int) (*Drawings, error) {
	g, err := s.group(track, frame)
	if err != nil {
		return nil, err
	}
	if cel, _, _ := parseName(g.Element); cel != CameraCel && g.track == &s.Cel(cel).Keys && len(g.track.Groups) == 1 {
		return nil, g.fail("it is the cel's only drawing; to remove the cel, use your drawing program")
	}
	inside := map[*svg.Element]bool{}
	g.Walk(func(e *svg.Element) { inside[e] = true })
	for _, other := range s.groups {
		if other != g && inside[other.Element] {
			return nil, g.fail("%s is inside it; delete that first, or take it out in your drawing program", other.Title())
		}
	}
	s.Doc.Root.Walk(func(e *svg.Element) {
		for _, a := range e.Attrs {
			relink(a, func(id string) string {
				if !inside[e] && inside[s.Doc.ByID(id)] {
					err = g.fail("%s uses #%s, which would go with it; unlink that in your drawing program", e, id)
				}
				return id
			})
		}
	})
	if err != nil {
		return nil, err
	}
	editor := s.Doc.Edit()
	editor.Remove(g.Element)
	return s.edited(editor)
}
