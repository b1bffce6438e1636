package studio

import (
	"fmt"

	"github.com/taper/taper/internal/inbetween"
)

// An edit is one change to the group of a track at a frame.
type edit struct {
	Do    string `json:"do"` // "move", "copy", "delete" or "drag"
	Track string `json:"track"`
	Frame int    `json:"frame"`
	// To is the frame of a move or a copy.
	To int `json:"to"`
	// Drag has the curves of its own time, so that a later choice does not change a pose.
	Drag inbetween.Drag `json:"drag"`
}

func (e edit) apply(s *inbetween.Drawings) (*inbetween.Drawings, error) {
	switch e.Do {
	case "move":
		return s.Move(e.Track, e.Frame, e.To)
	case "copy":
		return s.Copy(e.Track, e.Frame, e.To)
	case "delete":
		return s.Delete(e.Track, e.Frame)
	case "drag":
		return s.Drag(e.Track, e.Frame, e.Drag)
	}
	return nil, fmt.Errorf("there is no edit %q", e.Do)
}

// A replay turns lists of edits into drawings. It remembers the last few steps, so
// that a drag or an undo costs one edit at most, however long the list.
type replay struct {
	original *inbetween.Drawings
	steps    []replayStep
}

type replayStep struct {
	edit
	result *inbetween.Drawings // or nil, once forgotten
}

const rememberedSteps = 16

func (r *replay) drawings(edits []edit) (drawings *inbetween.Drawings, err error) {
	drawings, done := r.original, 0
	for i := 0; i < min(len(edits), len(r.steps)) && r.steps[i].edit == edits[i]; i++ {
		if r.steps[i].result != nil {
			drawings, done = r.steps[i].result, i+1
		}
	}
	for ; done < len(edits); done++ {
		if drawings, err = edits[done].apply(drawings); err != nil {
			return nil, err
		}
		if r.steps = append(r.steps[:done], replayStep{edits[done], drawings}); done >= rememberedSteps {
			r.steps[done-rememberedSteps].result = nil
		}
	}
	return drawings, nil
}
