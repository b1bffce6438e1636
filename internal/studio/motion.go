package studio

import (
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"reflect"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/importers"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/motion/clips"
	"github.com/taper/taper/internal/run/pipeline"
	"github.com/taper/taper/internal/run/settings"
	"github.com/taper/taper/retime"
)

// A motionStudio edits the timing of a glTF, a BVH or an SVG's paths.
type motionStudio struct {
	Config
	// input was read with these options, and has been brought to their frame rate.
	input *anim.Document
	read  importers.Options
	// doc has the clips that the page shows.
	doc *anim.Document
	arrangement
	// built is the model of doc, once it has been asked for.
	built *model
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
		"save": handle(m.save), "save-recipe": handle(m.saveRecipe), "load-recipe": handle(m.loadRecipe), "clips": handle(m.clipList),
		"model": handle(m.sendModel), "poses": handle(m.poses), "companions": handle(m.companions),
	}}), nil
}

// begin reads the input, and starts from some settings.
func (m *motionStudio) begin(stack *settings.Stack) (err error) {
	if err := m.open(stack.ForFile(m.Input)); err != nil {
		return err
	} else if !slices.ContainsFunc(m.doc.Clips, func(c anim.Clip) bool { return c.Keys() > 0 }) {
		return fmt.Errorf("%s: there is no animation to retime", m.Input)
	} else if m.start, err = m.playable(stack); err != nil {
		return fmt.Errorf("%s: %w", m.Input, err)
	}
	return nil
}

// open reads and arranges the input, unless it already is as these options have it.
func (m *motionStudio) open(o settings.Options) error {
	if m.input == nil || !reflect.DeepEqual(o.Read, m.read) {
		doc, err := importers.Open(m.Input, o.Read)
		if err == nil && o.Read.SourceFPS > 0 {
			_, err = retime.Apply(doc, retime.Options{SourceFPS: o.Read.SourceFPS})
		}
		if err != nil {
			return err
		}
		m.input, m.read, m.doc = doc, o.Read, nil
	}
	return m.arrange(o)
}

func (m *motionStudio) warnings() []string {
	warnings := slices.Clip(m.doc.Warnings)
	if m.notice != "" {
		warnings = append(warnings, m.notice)
	}
	if _, tooMany := clips.ForFormat(m.doc, format.OfPath(m.Output)); tooMany != nil && !m.fixed {
		return append(warnings, m.Output+" holds one clip, so edit just the one that it is to have")
	}
	return warnings
}

// session describes the file, and gives the state to start from.
func (m *motionStudio) session(struct{}) (any, error) {
	if _, err := m.stack(m.start); err != nil {
		return nil, err
	}
	kind := format.Named(m.doc.Format)
	return map[string]any{
		"file": filepath.Base(m.Input), "format": m.doc.Format, "flat": kind.Drawing, "framed": kind.Frames, "output": m.Output, "recipeOut": m.RecipeOut,
		"warnings": pageTexts(m.warnings()), "clips": m.listed, "eases": retime.Eases(), "state": m.start,
	}, nil
}

// A request is about one clip under one state.
type request struct {
	State state `json:"state"`
	Clip  int   `json:"clip"`
	// Measure is "pose", "surface" or "node:NAME": whose distances the charts show.
	Measure string `json:"measure"`
	// Ruler is that of a preview which the page has.
	Ruler string `json:"ruler"`
}

// options returns those of the request's clip, with the file open as they need it.
func (m *motionStudio) options(r request) (retime.Options, error) {
	if r.Clip < 0 || r.Clip >= len(r.State.Clips) {
		return retime.Options{}, errors.New("there is no such clip")
	}
	if err := m.check(r.State); err != nil {
		return retime.Options{}, err
	}
	members := map[string]any{}
	maps.Copy(members, r.State.File)
	maps.Copy(members, r.State.Clips[r.Clip])
	stack, err := m.parse(members)
	if err != nil {
		return retime.Options{}, err
	}
	return pipeline.ClipOptions(stack.ForFile(m.Input), m.doc, m.outputFormat())
}
