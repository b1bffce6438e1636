package studio

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/exporters"
	"github.com/taper/taper/importers"
	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/motion/clips"
	"github.com/taper/taper/internal/run/pipeline"
	"github.com/taper/taper/retime"
)

// A motionStudio edits the timing of a glTF, a BVH or an SVG's paths.
type motionStudio struct {
	Config
	// doc was read with these options, and has been brought to their frame rate.
	doc  *anim.Document
	read importers.Options
	// built is the model of doc, once it has been asked for.
	built *model
	// The source's side of a preview, which a drag does not change.
	ruler *ruler
	// start is what a page opens on: the last state that was saved, or the first.
	start state
}

func openMotion(c Config) (*Server, error) {
	c.name("-retimed")
	m := &motionStudio{Config: c}
	if err := m.open(c.Settings.ForFile(c.Input).Read); err != nil {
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
		"save": handle(m.save), "save-recipe": handle(m.saveRecipe), "load-recipe": handle(m.loadRecipe),
		"model": handle(m.sendModel), "poses": handle(m.poses),
	}}, nil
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
	if _, tooMany := clips.ForFormat(m.doc, format.OfPath(m.Output)); tooMany != nil {
		return append(slices.Clip(m.doc.Warnings), m.Output+" holds one clip, so edit just the one that it is to have")
	}
	return m.doc.Warnings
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
		"warnings": m.warnings(), "clips": listed, "eases": retime.Eases(), "state": m.start,
	}, nil
}

// save runs the command line's own pipeline.
func (m *motionStudio) save(r request) (any, error) {
	stack, err := m.stack(r.State)
	if err != nil {
		return nil, err
	}
	p := pipeline.Pipeline{Settings: stack, Reserved: pipeline.Reserved{"--recipe-out": m.RecipeOut}}
	out := p.Run(pipeline.Task{Input: m.Input, Output: m.Output, KeepFormat: exporters.FormatOf(m.Output) == ""})
	if out.Err == nil {
		m.start = r.State
	}
	return map[string]any{"path": m.Output, "warnings": out.Warnings.Texts()}, out.Err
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
