package studio

import (
	"encoding/json"
	"path/filepath"

	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/run/pipeline"
	"github.com/taper/taper/internal/run/settings"
)

type saveRequest struct {
	State state `json:"state"`
	consent
}

// save runs the command line's own pipeline, and then writes the recipe, so that
// a program that watches the recipe finds the output whole.
func (m *motionStudio) save(r saveRequest) (any, error) {
	if err := m.keeper.checkInput(); err != nil {
		return nil, err
	}
	stack, err := m.stack(r.State)
	if err != nil {
		return nil, err
	} else if err := files.CheckWritable(m.RecipeOut); err != nil {
		return nil, err
	}
	p := pipeline.Pipeline{Settings: stack, Reserved: pipeline.Reserved{"--recipe-out": m.RecipeOut}}
	task, path := m.task(stack)
	outputs := []string{m.Output}
	if task.Output != m.Output { // parts, whose names only a run tells
		rehearsal := task
		rehearsal.Rehearse = true
		out := p.Run(rehearsal)
		if outputs = out.Parts; out.Err != nil {
			return nil, out.Err
		}
	}
	answer := saved{Path: path, Recipe: m.RecipeOut}
	answer.Kept, err = m.keeper.replacing(append(outputs, m.RecipeOut), r.consent, func() error {
		out := p.Run(task)
		if out.Err != nil {
			return out.Err
		}
		m.keeper.wrote(outputs...)
		warnings, err := m.writeRecipe(r.State)
		answer.Warnings = append(out.Warnings.Texts(), warnings...)
		return err
	})
	return answer, err
}

func (m *motionStudio) saveRecipe(r saveRequest) (any, error) {
	_, err := m.stack(r.State)
	if err != nil {
		return nil, err
	}
	answer := saved{Path: m.RecipeOut}
	answer.Kept, err = m.keeper.replacing([]string{m.RecipeOut}, r.consent, func() (err error) {
		answer.Warnings, err = m.writeRecipe(r.State)
		return err
	})
	return answer, err
}

// writeRecipe puts the recipe in place by renaming, as the last step of a save.
func (m *motionStudio) writeRecipe(s state) (warnings []string, err error) {
	text, err := m.recipe(s, filepath.Dir(m.RecipeOut))
	if err != nil {
		return nil, err
	}
	content, name := files.Content{text}, m.keeper.key(m.RecipeOut)
	before := m.keeper.written[name]
	m.keeper.written[name] = content.Digest()
	warnings = m.keeper.remember(record{Recipe: name})
	if err := files.Write(false, files.Entry{Path: m.RecipeOut, Content: content}); err != nil {
		m.keeper.written[name] = before
		return nil, err
	}
	m.start = s
	return warnings, nil
}

func (m *motionStudio) inputs() []string { return m.input.Source.(original.Source).Inputs() }

func (m *motionStudio) resume(e *earlier) error {
	recipe, err := settings.OpenRecipe(e.recipe)
	if err != nil {
		return err
	}
	s, err := m.playable(&settings.Stack{Recipe: recipe, Flags: m.Settings.Flags, Base: m.Settings.Base})
	if err == nil {
		m.start = s
	}
	return err
}

// reread goes by way of the recipe, which finds clips by name wherever they now are.
func (m *motionStudio) reread(text json.RawMessage) error {
	var s state
	if err := json.Unmarshal(text, &s); err != nil {
		return err
	}
	stack, err := m.stack(s)
	if err != nil {
		return err
	}
	fresh := motionStudio{Config: m.Config, keeper: m.keeper}
	if err = fresh.begin(stack); err == nil {
		*m = fresh
	}
	return err
}
