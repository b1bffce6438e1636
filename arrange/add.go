package arrange

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/importers"
	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/lookup"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/format/textenc"
	"github.com/taper/taper/internal/motion/bake"
	"github.com/taper/taper/internal/motion/poses"
)

// defaultName fits the names that exporters give a clip that has none.
var defaultName = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)^(.*\|)?(|mixamo\.com(\|layer0)?|take|unreal take|anim(ation)?|(armature)?action|scene|default( take)?|clip|motion|layer|base ?layer|all animations)[ _.]*\d*$`)
})

// add takes in the clips of other files.
func (a *arrangement) add() error {
	var own []string
	if source, ok := a.Source.(original.Source); ok {
		own = source.Inputs()
	}
	for _, pattern := range a.Add {
		paths := format.Glob(pattern)
		if len(paths) == 0 {
			return fmt.Errorf("--add %s: no animation file has that name", pattern)
		}
		for _, path := range paths {
			// A glob may well cover the character too, and the input may be named again to play twice.
			if slices.Contains(a.files, path) || path != pattern && len(own) > 0 && files.Same(path, own[0]) {
				continue
			}
			from, err := importers.Open(path, importers.Options{AllowDirs: a.AllowDirs, SourceFPS: a.SourceFPS, For: format.GLB.Name})
			if err != nil {
				return fmt.Errorf("--add %w", err)
			}
			a.files = append(a.files, from.Source.(original.Source).Inputs()...)
			warnings, err := a.takeIn(from, strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)))
			if a.warnings.AddAbout("--add "+path, warnings); err != nil {
				return fmt.Errorf("--add %s: %w", path, err)
			}
		}
	}
	return nil
}

func (a *arrangement) takeIn(from *anim.Document, stem string) (warning.List, error) {
	warnings := warning.Join(from.Warnings, from.WarningKinds)
	sameKind := format.Named(a.Format).Patches(format.Named(from.Format))
	var lonely, lost []string
	unnamed, before := 0, len(a.Document.Clips)
	for _, clip := range from.Clips {
		if !slices.ContainsFunc(clip.Channels, func(c anim.Channel) bool { return !original.IsNative(c) }) {
			continue // as the empty take of a Mixamo file is
		}
		pairs, err := pair(&a.Document, from, &clip)
		if err != nil {
			return warnings, err
		}
		added := clip
		added.Channels, added.Source, added.Precise = pairs.carry(), nil, a.Format == format.FBX.Name
		for _, c := range clip.Channels {
			switch c.Source, c.SourceTimes = nil, nil; {
			case original.IsNative(c) || strings.HasPrefix(c.Target, original.UnusedTarget):
			case c.Node >= 0 && pairs.partner[c.Node] < 0:
				if name := strconv.Quote(from.Nodes[c.Node].Name); !from.Nodes[c.Node].Control && !slices.Contains(lonely, name) {
					lonely = append(lonely, name)
				}
			case poses.IsTransform(&c):
			case sameKind && c.Node >= 0:
				c.Node, c.Target = pairs.partner[c.Node], ""
				added.Channels = append(added.Channels, c)
			case sameKind && a.Format == format.FBX.Name: // which names what it drives
				added.Channels = append(added.Channels, c)
			case !slices.Contains(lost, from.ChannelLabel(&c)):
				lost = append(lost, from.ChannelLabel(&c))
			}
		}
		if len(added.Channels) == 0 {
			continue
		} else if added.Duration() < clip.Duration() {
			added.Channels[0] = bake.HeldUntil(added.Channels[0], clip.Duration())
		}
		if defaultName().MatchString(clip.Name) {
			if added.Name, unnamed = textenc.Legible(stem), unnamed+1; unnamed > 1 {
				added.Name += "_" + strconv.Itoa(unnamed)
			}
		}
		a.Document.Clips, a.named = append(a.Document.Clips, added), append(a.named, added.Name)
	}
	switch {
	case len(a.Document.Clips) == before && lonely != nil:
		return warnings, fmt.Errorf("none of the nodes that it moves has a namesake here: %s; Taper does not retarget", lookup.Some(lonely, 5))
	case len(a.Document.Clips) == before:
		warnings.Add(warning.NoMotion, "it has no clip that moves a node")
	case lonely != nil:
		warnings.Add(warning.LeftOut, "these nodes have no namesake here, so their own motion is left out: %s", lookup.Some(lonely, 20))
	}
	if lost != nil {
		warnings.Add(warning.LeftOut, "only the motion of nodes is taken in, and not: %s", lookup.Some(lost, 3))
	}
	return warnings, nil
}
