package studio

import (
	"cmp"
	"encoding/json"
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
	keeper   *keeper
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
	e := c.name("-edited", false)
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
	if e != nil && files.Same(e.output, c.Input) {
		e = nil
	}
	d.keeper = newKeeper(&d.Config, d, e)
	return d.keeper.serve(&Server{Writes: []string{c.Output}, Warnings: warnings, index: "drawings.html", routes: map[string]route{
		"session": handle(d.session), "view": handle(d.view), "save": handle(d.save),
	}}), nil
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
func (d *drawingStudio) save(r struct {
	State drawingState
	consent
	// AsShown saves the drawings as they were read, though the input has changed.
	AsShown bool
}) (any, error) {
	s, err := d.screen(r.State)
	if err == nil && !r.AsShown {
		err = d.keeper.checkInput()
	}
	if err != nil {
		return nil, err
	}
	answer := saved{Path: d.Output}
	answer.Kept, err = d.keeper.replacing([]string{d.Output}, r.consent, func() error {
		return files.Write(false, files.Entry{Path: d.Output, Content: files.Content{s.drawings.Bytes()}})
	})
	if err == nil {
		d.keeper.wrote(d.Output)
		d.start, answer.Warnings = r.State, d.keeper.remember(record{Drawings: &r.State})
	}
	return answer, err
}

func (d *drawingStudio) inputs() []string { return []string{d.Input} }

func (d *drawingStudio) resume(e *earlier) error {
	s := drawingState{append([]edit{}, e.Drawings.Edits...), e.Drawings.curves}
	_, err := d.screen(s)
	if err == nil {
		d.start, d.filmName = s, newName(e.output, "-film", ".svg")
	}
	return err
}

func (d *drawingStudio) reread(state json.RawMessage) error {
	drawings, err := inbetween.Open(d.Input)
	fresh := drawingStudio{Config: d.Config, replay: replay{original: drawings}, filmName: d.filmName, keeper: d.keeper}
	if err = cmp.Or(err, json.Unmarshal(state, &fresh.start)); err != nil {
		return err
	} else if _, err = fresh.screen(fresh.start); err == nil {
		*d = fresh
	}
	return err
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
