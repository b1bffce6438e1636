package studio

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/fault"
	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/inbetween"
	"github.com/taper/taper/retime"
)

// A drawingStudio edits the keys and control frames of key drawings. The page keeps
// the list of edits, and sends it with each request.
type drawingStudio struct {
	Config
	replay replay
	// start is what a page opens on: the last state that was saved, or the first.
	start drawingState
	// filmName is what the command on show writes.
	filmName string
	shown    *screening
}

// curves are the choices that decide where a skeleton is between its control frames.
type curves struct {
	Rigid  bool   `json:"rigid"`
	Interp string `json:"interp"`
}

// A drawingState is all that the page can change.
type drawingState struct {
	Edits []edit `json:"edits"`
	curves
}

const usualInterp = "akima"

func openDrawings(c Config, drawings *inbetween.Drawings) (*Server, error) {
	recipes := c.RecipeOut != "" || len(c.Settings.Recipe.Others(nil)) > 0
	c.name("-edited")
	if !strings.EqualFold(filepath.Ext(c.Output), ".svg") {
		return nil, fmt.Errorf("-o %s: key drawings are saved as SVG; end the name in .svg", c.Output)
	} else if err := checkWrites(map[string]string{"-o": c.Output}, []string{c.Input}); err != nil {
		return nil, err
	}
	d := &drawingStudio{Config: c, replay: replay{original: drawings}, filmName: newName(c.Output, "-film", ".svg")}
	d.start = drawingState{[]edit{}, curves{Interp: usualInterp}}
	if _, err := newScreening(drawings, d.start.curves); err != nil {
		d.start.Rigid = true // some skeletons fold unless their bones turn
		if _, still := newScreening(drawings, d.start.curves); still != nil {
			return nil, fault.In(c.Input, err)
		}
	}
	warnings := drawings.Doc.Warnings.Texts()
	if recipes {
		warnings = append(warnings, "the studio neither reads nor writes a recipe for key drawings; give yours to taper inbetween")
	}
	return &Server{Writes: []string{c.Output}, Warnings: warnings, index: "drawings.html", routes: map[string]route{
		"session": handle(d.session), "view": handle(d.view), "save": handle(d.save),
	}}, nil
}

func (d *drawingStudio) session(struct{}) (any, error) {
	return map[string]any{"file": filepath.Base(d.Input), "output": d.Output, "state": d.start}, nil
}

// screen returns the film of a state, or the reason why it has none.
func (d *drawingStudio) screen(s drawingState) (*screening, error) {
	drawings, err := d.replay.drawings(s.Edits)
	if err == nil && (d.shown == nil || d.shown.drawings != drawings || d.shown.curves != s.curves) {
		d.shown, err = newScreening(drawings, s.curves)
	}
	if reason, ok := errors.AsType[inbetween.GroupError](err); ok {
		return nil, reason // without the line, of a text that the user never sees
	}
	return d.shown, err
}

func (c curves) options() inbetween.Options {
	return inbetween.Options{Rigid: c.Rigid, Timing: func(*anim.Document, int) retime.Options { return retime.Options{Interp: c.Interp} }}
}

// save writes the drawings, if they make a film.
func (d *drawingStudio) save(r struct{ State drawingState }) (any, error) {
	s, err := d.screen(r.State)
	if err == nil {
		err = files.Write(false, files.Entry{Path: d.Output, Content: files.Content{s.drawings.Bytes()}})
	}
	if err == nil {
		d.start = r.State
	}
	return map[string]any{"path": d.Output}, err
}

// command returns the command line that makes the film on show from the saved file.
func (d *drawingStudio) command(c curves) string {
	words := []string{"inbetween", undashed(d.Output)}
	if c.Rigid {
		words = append(words, "--rigid")
	}
	if c.Interp != usualInterp {
		words = append(words, "--interp", c.Interp)
	}
	return commandLine(append(words, "-o", undashed(d.filmName)))
}
