package svg

import (
	"maps"
	"slices"
	"strings"
)

// A keyframesRule is one @keyframes.
type keyframesRule struct {
	owner    *Element
	block    *cssBlock
	entries  []cssEntry
	around   nesting
	prefixed bool
	unsure   bool // a condition chooses between this and another of its name
}

// keyframesName returns the name that a block defines, or "".
func (b *cssBlock) keyframesName() string {
	if b != nil && strings.HasPrefix(b.prelude, "@") {
		if words := cssWords(b.prelude[1:]); len(words) == 2 && unprefixed(strings.ToLower(words[0])) == "keyframes" {
			return strings.Trim(words[1], `"'`)
		}
	}
	return ""
}

func readKeyframes(sources []cssSource) map[string]*keyframesRule {
	rules := map[string]*keyframesRule{}
	for _, s := range sources {
		for _, entry := range s.entries {
			if entry.block == nil || entry.block.outer.keyframesName() == "" {
				continue
			}
			block := entry.block.outer
			name, prefixed := block.keyframesName(), block.prelude[1] == '-'
			if old := rules[name]; old == nil || old.block != block {
				if old != nil && prefixed && !old.prefixed {
					continue
				}
				rules[name] = &keyframesRule{owner: s.owner, block: block, around: block.outer.nesting(s.owner), prefixed: prefixed, unsure: old != nil && old.prefixed == prefixed && (block.outer != nil || s.owner.Get("media") != "")}
			}
			rules[name].entries = append(rules[name].entries, entry)
		}
	}
	return rules
}

// A cssTrack is some properties that have their keyframes and easings in common.
type cssTrack struct {
	properties []string
	frames     []cssFrame // from offset 0 to 1
}

type cssFrame struct {
	offset       float64
	easing       string
	declarations string
}

// underlying is the value, in a keyframe, that the element has without animation.
const underlying = "revert-layer"

func keyframeOffsets(selector string) (offsets []float64) {
	for _, word := range cssSplit(strings.NewReplacer("from", "0%", "to", "100%").Replace(strings.ToLower(selector)), ",") {
		x, ok := cssPercent(word)
		if !ok || x < 0 || x > 1 {
			return nil
		}
		offsets = append(offsets, x)
	}
	return offsets
}

// tracks returns the rule's keyframes, for an animation with some timing function.
func (r *keyframesRule) tracks(easing string) (tracks []*cssTrack) {
	easings, frames := map[*cssBlock]string{}, map[string]map[float64]cssFrame{}
	for _, entry := range r.entries {
		if strings.TrimPrefix(entry.name, "-webkit-") == "animation-timing-function" {
			easings[entry.block] = cssPlain(entry.value)
		}
	}
	var properties []string
	for _, entry := range r.entries {
		if strings.HasPrefix(unprefixed(entry.name), "animation") || strings.Contains(entry.mask, "!") {
			continue
		}
		own, found := easings[entry.block]
		if !found {
			own = easing
		}
		for _, offset := range keyframeOffsets(entry.block.prelude) {
			if frames[entry.name] == nil {
				properties = append(properties, entry.name)
				frames[entry.name] = map[float64]cssFrame{0: {0, easing, entry.name + ":" + underlying}, 1: {1, easing, entry.name + ":" + underlying}}
			}
			frames[entry.name][offset] = cssFrame{offset, own, entry.name + ":" + cssPlain(entry.value)}
		}
	}
	for _, property := range properties {
		var list []cssFrame
		for _, offset := range slices.Sorted(maps.Keys(frames[property])) {
			list = append(list, frames[property][offset])
		}
		i := slices.IndexFunc(tracks, func(t *cssTrack) bool {
			return slices.EqualFunc(t.frames, list, func(a, b cssFrame) bool { return a.offset == b.offset && a.easing == b.easing })
		})
		if i < 0 {
			tracks = append(tracks, &cssTrack{[]string{property}, list})
			continue
		}
		tracks[i].properties = append(tracks[i].properties, property)
		for k := range list {
			tracks[i].frames[k].declarations += ";" + list[k].declarations
		}
	}
	return tracks
}

// buildsOn reports whether a track starts from or ends at the value that another gives.
func (t *cssTrack) buildsOn(lower *cssTrack) bool {
	return slices.ContainsFunc(lower.properties, func(property string) bool {
		return slices.ContainsFunc(t.frames, func(f cssFrame) bool { return strings.Contains(";"+f.declarations, ";"+property+":"+underlying) })
	})
}
