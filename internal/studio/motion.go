package studio

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/importers"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/motion/clips"
	"github.com/taper/taper/internal/run/settings"
	"github.com/taper/taper/retime"
)

// A motionStudio edits the timing of a glTF, a BVH or an SVG's paths.
type motionStudio struct {
	Config
	// doc was read with these options, and has been brought to their frame rate.
	doc  *anim.Document
	read importers.Options
	// The source's side of a preview, which a drag does not change.
	ruler *ruler
	// start is what a page opens on: the last state that was saved, or the first.
	start  state
	keeper *keeper
	// notice is a warning about the start.
	notice string
}

func openMotion(c Config) (*Server, error) {
	e := c.name("-retimed", true)
	m := &motionStudio{Config: c}
	err := m.begin(c.Settings)
	if err != nil {
		return nil, err
	} else if m.keeper, err = m.keep(e); err != nil {
		return nil, err
	}
	return m.keeper.serve(&Server{Writes: []string{m.Output, m.RecipeOut}, Warnings: m.warnings(), index: "index.html", routes: map[string]route{
		"session": handle(m.session), "scene": handle(m.scene), "preview": handle(m.preview), "propose": handle(m.propose), "tracks": handle(m.tracks),
		"save": handle(m.save), "save-recipe": handle(m.saveRecipe), "load-recipe": handle(m.loadRecipe),
	}}), nil
}

// begin reads the input, and starts from some settings.
func (m *motionStudio) begin(stack *settings.Stack) (err error) {
	if err := m.open(stack.ForFile(m.Input).Read); err != nil {
		return err
	} else if !slices.ContainsFunc(m.doc.Clips, func(c anim.Clip) bool { return c.Keys() > 0 }) {
		return fmt.Errorf("%s: there is no animation to retime", m.Input)
	} else if m.start, err = m.playable(stack); err != nil {
		return fmt.Errorf("%s: %w", m.Input, err)
	}
	return nil
}

// open reads the input, unless it is already open with these options.
func (m *motionStudio) open(options importers.Options) error {
	if m.doc != nil && reflect.DeepEqual(options, m.read) {
		return nil
	}
	doc, err := importers.Open(m.Input, options)
	if err == nil && options.SourceFPS > 0 {
		_, err = retime.Apply(doc, retime.Options{SourceFPS: options.SourceFPS})
	}
	if err == nil {
		m.doc, m.read, m.ruler = doc, options, nil
	}
	return err
}

func (m *motionStudio) warnings() []string {
	warnings := slices.Clip(m.doc.Warnings)
	if m.notice != "" {
		warnings = append(warnings, m.notice)
	}
	if _, tooMany := clips.ForFormat(m.doc, format.OfPath(m.Output)); tooMany != nil {
		return append(warnings, m.Output+" holds one clip, so edit just the one that it is to have")
	}
	return warnings
}

// session describes the file, and gives the state to start from.
func (m *motionStudio) session(struct{}) (any, error) {
	type clip struct {
		Name string `json:"name"`
		Keys int    `json:"keys"`
	}
	if _, err := m.stack(m.start); err != nil {
		return nil, err
	}
	var listed []clip
	for i, c := range m.doc.Clips {
		listed = append(listed, clip{cmp.Or(c.Name, fmt.Sprint("clip ", i)), c.Keys()})
	}
	kind := format.Named(m.doc.Format)
	return map[string]any{
		"file": filepath.Base(m.Input), "format": m.doc.Format, "flat": kind.Drawing, "framed": kind.Frames, "output": m.Output, "recipeOut": m.RecipeOut,
		"warnings": pageTexts(m.warnings()), "clips": listed, "eases": retime.Eases(), "state": m.start,
	}, nil
}

// A request is about one clip under one state.
type request struct {
	State state `json:"state"`
	Clip  int   `json:"clip"`
	// Measure is "pose" or "node:NAME": whose distances the charts show.
	Measure string `json:"measure"`
}

// options returns those of the request's clip, with the file open as they need it.
func (m *motionStudio) options(r request) (retime.Options, error) {
	if r.Clip < 0 || r.Clip >= len(r.State.Clips) {
		return retime.Options{}, errors.New("there is no such clip")
	}
	// Alone, since a recipe for one other clip has that clip's settings at its top.
	alone := state{File: r.State.File, Clips: make([]map[string]any, len(r.State.Clips))}
	alone.Clips[r.Clip] = r.State.Clips[r.Clip]
	stack, err := m.stack(alone)
	if err != nil {
		return retime.Options{}, err
	} else if r.Clip >= len(m.doc.Clips) {
		return retime.Options{}, errChanged
	}
	return stack.ForClip(m.Input, m.doc, r.Clip).Retime, nil
}
