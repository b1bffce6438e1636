package inbetween

import (
	"cmp"
	"slices"
	"strings"

	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format/svg"
)

// Artists hide layers to work on others, so a film shows them, but for guides.

func isGuide(e *svg.Element) bool {
	return slices.ContainsFunc(e.Names(), func(name string) bool { return strings.HasPrefix(strings.ToLower(name), "guide") })
}

// isRevealed reports whether an element of the background is a hidden layer that the film shows.
func isRevealed(e *svg.Element) bool {
	return e.IsLayer() && e.Style("display") == "none" && !isGuide(e) && !e.FromEntity
}

// hiddenWithin reports whether a shape of a group was hidden by itself or with a guide, rather than with a layer.
func hiddenWithin(p, group *svg.Place) bool {
	return group != p.Within(func(o *svg.Place) bool {
		return o == group || o.Style("display") == "none" && (o == p || isGuide(o.Element) && isKey(group.Element))
	})
}

func isKey(e *svg.Element) bool {
	_, kind, _ := parseName(e)
	return kind == "key"
}

// warnOfHidden names the hidden layers that add to the picture, other than keys and those around them.
func (s *Drawings) warnOfHidden(owners map[*svg.Place]*Group) {
	warned := map[*svg.Element]bool{}
	for _, p := range s.drawn {
		if !p.Hidden || !p.IsShape() && p.Name != "text" && p.Name != "image" {
			continue
		}
		var top *svg.Place
		if g := owners[p]; g != nil {
			if top = g.Place; !isKey(top.Element) || hiddenWithin(p, top) {
				continue
			}
		} else if p.Within(func(o *svg.Place) bool { return o.Style("display") == "none" && !isRevealed(o.Element) }) != nil {
			continue
		}
		for o := p; o != top; o = o.Outer {
			if o.Style("display") == "none" && !warned[o.Element] {
				warned[o.Element] = true
				o.Warn(warning.Assumed, `the hidden layer %q will be shown; start its name with "guide" to keep it hidden`, cmp.Or(o.Names()...))
			}
		}
	}
}
