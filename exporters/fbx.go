package exporters

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/lookup"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format/fbx/scene"
	"github.com/taper/taper/internal/format/original"
)

func (e *export) encodeFBX() error {
	source, ok := e.doc.Source.(*original.FBX)
	if !ok {
		return e.buildFBX()
	}
	return e.patchFBX(source)
}

// patchFBX writes the source with the document's clips for its takes. A take that has
// the curves that it had is changed where it stands, and any other is written anew.
func (e *export) patchFBX(source *original.FBX) (err error) {
	patch, users := source.Patch(), map[*scene.Curve]int{}
	kept, last := make([]bool, len(e.doc.Clips)), -1
	for i := range e.doc.Clips {
		index := source.TakeOf(&e.doc.Clips[i])
		if _, same := source.CurvesOf(index, &e.doc.Clips[i]); same && index > last {
			kept[i], last = true, index
			for _, track := range source.Takes[index].Tracks {
				users[track.Curve]++
			}
		}
	}
	for i := range e.doc.Clips {
		if kept[i] {
			err = e.keepTake(source, patch, i, users)
		} else {
			err = e.addTake(source, patch, i)
		}
		if err != nil {
			return err
		}
	}
	// A file has one rate, so it changes only if every take has the new one.
	if clips := e.doc.Clips; len(clips) > 0 && clips[0].FPS > 0 && clips[0].FPS != ownRate(source, &clips[0]) &&
		!slices.ContainsFunc(clips, func(c anim.Clip) bool { return c.FPS != clips[0].FPS }) {
		patch.SetRate(clips[0].FPS)
	}
	e.content, err = patch.Finish()
	return err
}

// ownRate returns the rate that the file gave a clip, or would have.
func ownRate(source *original.FBX, clip *anim.Clip) float64 {
	if index := source.TakeOf(clip); index >= 0 {
		return source.Rates[index]
	}
	return source.Rate()
}

func (e *export) keepTake(source *original.FBX, patch *scene.Patch, i int, users map[*scene.Curve]int) error {
	clip := &e.doc.Clips[i]
	index := source.TakeOf(clip)
	take := source.Takes[index]
	changes, err := rewriteTake(source, index, clip)
	if err = cmp.Or(err, patch.Keep(take, clip.Name, clip.Duration())); err != nil {
		return fmt.Errorf("%s: %w", e.doc.ClipLabel(i), err)
	}
	for n, track := range take.Tracks {
		if len(changes[n]) > 0 && users[track.Curve] > 1 {
			return fmt.Errorf("%s shares a curve with another take, which would change too; export the takes apart", e.doc.ClipLabel(i))
		}
		patch.Apply(track.Curve, changes[n])
	}
	return nil
}

func (e *export) addTake(source *original.FBX, patch *scene.Patch, i int) error {
	draft, lost, err := source.Draft(&e.doc.Clips[i])
	if err == nil {
		err = patch.Add(draft)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", e.doc.ClipLabel(i), err)
	}
	var labels []string
	for _, c := range lost {
		labels = append(labels, e.doc.ChannelLabel(c))
	}
	if labels != nil {
		e.warnings.Add(warning.LeftOut, "%s: the file has nothing for these to drive, so they are left out: %s", e.doc.ClipLabel(i), lookup.Some(labels, 3))
	}
	return nil
}

// rewriteTake returns the changes to each curve of a take that has the curves that it had.
func rewriteTake(source *original.FBX, index int, clip *anim.Clip) ([]scene.Rewrite, error) {
	curves, _ := source.CurvesOf(index, clip)
	take, duration := source.Takes[index], clip.Duration()
	changes, failures := make([]scene.Rewrite, len(take.Tracks)), make([]error, len(take.Tracks))
	scale := source.Scale(index, duration)
	parallel.For(len(changes), 10*take.Keys(), func(i int) {
		if !source.IsScaled(index, i, curves, scale) {
			changes[i], failures[i] = take.Rewritten(source.Spline(index, i, &curves[i], duration))
		} else if scale != 1 && duration > 0 && take.Duration() > 0 {
			changes[i], failures[i] = take.Scaled(take.Tracks[i].Curve, scale)
		}
	})
	return changes, cmp.Or(failures...)
}
