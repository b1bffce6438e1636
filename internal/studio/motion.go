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
	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/format/original"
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
	// The source's side of a preview, which a drag does not change.
	ruler *ruler
	// start is what a page opens on: the last state that was saved, or the first.
	start state
}

func openMotion(c Config) (*Server, error) {
	c.name("-retimed")
	m := &motionStudio{Config: c}
	if err := m.open(c.Settings.ForFile(c.Input)); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(m.doc.Clips, func(c anim.Clip) bool { return c.Keys() > 0 }) {
		return nil, fmt.Errorf("%s: there is no animation to retime", c.Input)
	}
	if err := checkWrites(map[string]string{"-o": c.Output, "--recipe-out": c.RecipeOut}, m.doc.Source.(original.Source).Inputs()); err != nil {
		return nil, err
	}
	var err error
	if m.start, err = m.playable(c.Settings); err != nil {
		return nil, fmt.Errorf("%s: %w", c.Input, err)
	}
	return &Server{Writes: []string{c.Output, c.RecipeOut}, Warnings: m.warnings(), index: "index.html", routes: map[string]route{
		"session": handle(m.session), "scene": handle(m.scene), "preview": handle(m.preview), "propose": handle(m.propose), "tracks": handle(m.tracks),
		"save": handle(m.save), "save-recipe": handle(m.saveRecipe), "load-recipe": handle(m.loadRecipe), "clips": handle(m.clipList),
	}}, nil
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
	if _, tooMany := clips.ForFormat(m.doc, format.OfPath(m.Output)); tooMany != nil && !m.fixed {
		return append(slices.Clip(m.doc.Warnings), m.Output+" holds one clip, so edit just the one that it is to have")
	}
	return m.doc.Warnings
}

// session describes the file, and gives the state to start from.
func (m *motionStudio) session(struct{}) (any, error) {
	if _, err := m.stack(m.start); err != nil {
		return nil, err
	}
	kind := format.Named(m.doc.Format)
	return map[string]any{
		"file": filepath.Base(m.Input), "format": m.doc.Format, "flat": kind.Drawing, "framed": kind.Frames, "output": m.Output, "recipeOut": m.RecipeOut,
		"warnings": m.warnings(), "clips": m.listed, "eases": retime.Eases(), "state": m.start,
	}, nil
}

// save runs the command line's own pipeline.
func (m *motionStudio) save(r request) (any, error) {
	stack, err := m.stack(r.State)
	if err != nil {
		return nil, err
	}
	p := pipeline.Pipeline{Settings: stack, Reserved: pipeline.Reserved{"--recipe-out": m.RecipeOut}}
	task, path := m.task(stack)
	out := p.Run(task)
	if out.Err == nil {
		m.start = r.State
	}
	return map[string]any{"path": path, "warnings": out.Warnings.Texts()}, out.Err
}

func (m *motionStudio) saveRecipe(r request) (any, error) {
	if _, err := m.stack(r.State); err != nil {
		return nil, err
	}
	text, err := m.recipe(r.State, filepath.Dir(m.RecipeOut))
	if err == nil {
		err = files.Write(false, files.Entry{Path: m.RecipeOut, Content: files.Content{text}})
	}
	if err == nil {
		m.start = r.State
	}
	return map[string]any{"path": m.RecipeOut}, err
}

// A request is about one clip under one state.
type request struct {
	State state `json:"state"`
	Clip  int   `json:"clip"`
	// Measure is "pose", "surface" or "node:NAME": whose distances the charts show.
	Measure string `json:"measure"`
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
