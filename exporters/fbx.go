package exporters

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/parallel"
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

// patchFBX writes the source with new curves and ranges for the takes that changed.
func (e *export) patchFBX(source *original.FBX) (err error) {
	if len(e.doc.Clips) != len(source.Takes) {
		return errors.New("clips were added or removed, and the original file cannot be patched with that")
	}
	patch, users := source.Patch(), map[*scene.Curve]int{}
	for _, take := range source.Takes {
		for _, track := range take.Tracks {
			users[track.Curve]++
		}
	}
	for i, take := range source.Takes {
		changes, err := rewriteTake(source, i, &e.doc.Clips[i])
		if err = cmp.Or(err, patch.SetDuration(take, e.doc.Clips[i].Duration())); err != nil {
			return fmt.Errorf("%s: %w", e.doc.ClipLabel(i), err)
		}
		for n, track := range take.Tracks {
			if len(changes[n]) > 0 && users[track.Curve] > 1 {
				return fmt.Errorf("%s shares a curve with another take, which would change too; export the takes apart", e.doc.ClipLabel(i))
			}
			patch.Apply(track.Curve, changes[n])
		}
	}
	// A file has one rate, so it changes only if every take has the new one.
	if clips := e.doc.Clips; len(clips) > 0 && clips[0].FPS > 0 && clips[0].FPS != source.Rates[0] &&
		!slices.ContainsFunc(clips, func(c anim.Clip) bool { return c.FPS != clips[0].FPS }) {
		patch.SetRate(clips[0].FPS)
	}
	e.content, err = patch.Finish()
	return err
}

// rewriteTake returns the changes to each curve of a take.
func rewriteTake(source *original.FBX, index int, clip *anim.Clip) ([]scene.Rewrite, error) {
	curves, ok := source.CurvesOf(index, clip)
	if !ok {
		return nil, errors.New("channels were added or removed, and the original file cannot be patched with that")
	}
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
