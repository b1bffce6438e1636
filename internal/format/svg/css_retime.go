package svg

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/taper/taper/internal/base/warning"
)

// A cssWriter writes new keyframes, each set of them once.
type cssWriter struct {
	*Editor
	replay *Replay
	taken  map[string]*keyframesRule
	names  map[string]string // by their sheet's media and their keyframes
	serial int
	// choices are the rules that choose animations by viewer, and variables counts their names.
	choices   strings.Builder
	variables int
	// reached is the latest end of an animation so far, and keys counts their keyframes.
	reached float64
	keys    int
}

// RetimeCSS makes some animations play as a replay says. It changes their targets' style attributes.
// With pad, one that shows nothing is added if all the others end before the replay does.
func (ed *Editor) RetimeCSS(animations []*CSSAnimation, replay *Replay, pad bool) {
	if len(animations) == 0 || len(replay.Output) == 0 {
		return
	}
	w := &cssWriter{Editor: ed, replay: replay, taken: readKeyframes(ed.doc.cssSources()), names: map[string]string{}}
	chosen, done := map[*CSSAnimation]bool{}, map[*Element]bool{}
	for _, a := range animations {
		chosen[a] = a.Kept == ""
	}
	var firsts []*CSSAnimation
	var lists [][]string
	for _, first := range animations {
		if !chosen[first] || done[first.Target] {
			continue
		}
		done[first.Target] = true
		var list []string
		for _, a := range first.siblings {
			entries := []string{strings.Join(a.settings[:], " ")}
			if chosen[a] {
				if retimed, ok := w.entries(a); ok {
					entries = retimed
				} else {
					a.Target.Warn(warning.NotRetimed, "its CSS animation repeats too often to write out, and is not retimed")
				}
			}
			list = append(list, entries...)
		}
		firsts, lists = append(firsts, first), append(lists, list)
	}
	if length := replay.Output[len(replay.Output)-1]; pad && len(firsts) > 0 && w.reached < length-instant {
		lists[0] = append(lists[0], w.name(firsts[0].rule.owner, "0%{--taper-wait:0}100%{--taper-wait:0}")+" "+cssFixed(length, 9)+"s linear")
	}
	switches := map[ruleName]bool{}
	for i, first := range firsts {
		w.override(first.Target, w.choose(first.audience, cmp.Or(strings.Join(lists[i], ","), "none")))
		first.Target.addSwitches(switches)
	}
	ed.strengthen(switches)
	w.writeChoices()
}

// CountKeyframes returns how many some animations have once they play as a replay says.
func (d *Document) CountKeyframes(animations []*CSSAnimation, replay *Replay) int {
	w := &cssWriter{Editor: d.Edit(), replay: replay, names: map[string]string{}}
	for _, a := range animations {
		if a.Kept != "" {
			w.keys += len(a.Keys)
		} else {
			w.entries(a)
		}
	}
	return w.keys
}

// override gives an element other animations. Rules that pause them in some state still do.
func (w *cssWriter) override(e *Element, list string) {
	declaration, a := "animation:"+list, e.attr("", "style")
	if slices.ContainsFunc(e.asWritten(), func(d styled) bool { return d.important && strings.HasPrefix(unprefixed(d.Name), "animation") }) {
		declaration += "!important"
	} else if !strings.Contains(list, " paused ") && slices.ContainsFunc(e.candidates(), func(r *rule) bool {
		return slices.ContainsFunc(r.declarations, func(d styled) bool { return d.Name == "animation-play-state" }) && r.test(e) != never
	}) && !strings.Contains(e.Get("style"), "running") {
		declaration += ";animation-play-state:" + underlying
	}
	if a == nil {
		w.Set(e, "style", declaration)
		return
	}
	style := a.Value
	if entries := cssEntries(style); len(entries) > 0 && entries[len(entries)-1].name == "animation" {
		style = style[:strings.LastIndexByte(cssMask(style)[:entries[len(entries)-1].start], ';')+1]
	}
	if mask := strings.TrimSpace(cssMask(style)); mask != "" && !strings.HasSuffix(mask, ";") {
		style += ";"
	}
	w.Change(*a, style+declaration)
}

// entries returns the items of an animation shorthand that play one animation anew.
func (w *cssWriter) entries(a *CSSAnimation) (list []string, ok bool) {
	r := w.replay
	length := r.Output[len(r.Output)-1]
	for _, t := range a.tracks {
		first, later := a.pass(t, r, 0), []cssPiece{}
		if r.Loops {
			later = a.pass(t, r, r.Length)
		}
		if first == nil || later == nil {
			return nil, false
		}
		add := func(pieces []cssPiece, delay float64, mode string) {
			if body, start, end := t.keyframes(pieces); body != "" {
				entry := w.name(a.rule.owner, body) + " " + cssFixed(end-start, 9) + "s linear"
				if delay+start > 0 {
					entry += " " + cssFixed(delay+start, 9) + "s"
				}
				list, w.reached, w.keys = append(list, entry+mode), max(w.reached, delay+end), w.keys+strings.Count(body, "%{")
			}
		}
		if !r.Loops || length == 0 {
			if first[len(first)-1].frame == noFrame {
				add(first, 0, "")
			} else {
				add(first, 0, " forwards")
			}
			continue
		}
		first, last, later := first[:len(first)-1], later[len(later)-1], later[:len(later)-1]
		switch {
		case a.Period == 0:
			if last.start, last.end = length, length; last.frame == noFrame {
				add(first, 0, "")
			} else {
				add(append(first, last), 0, " forwards")
			}
		case a.Settled == 0 && playsAlike(first, later), r.Source[len(r.Source)-1] < r.Source[0]:
			add(later, 0, " infinite")
		default:
			add(first, 0, "")
			add(later, length, " infinite")
		}
	}
	return list, true
}

func playsAlike(a, b []cssPiece) bool {
	const near = 1e-6
	return slices.EqualFunc(a, b, func(p, q cssPiece) bool {
		return p.frame == q.frame && max(p.end-q.end, q.end-p.end, p.to-q.to, q.to-p.to) < near
	})
}

// name returns that of some keyframes, and adds them to a style element if they are new.
func (w *cssWriter) name(sheet *Element, body string) string {
	key := sheet.Get("media") + "{" + body
	for w.names[key] == "" {
		w.serial++
		if name := fmt.Sprintf("taper-%d", w.serial); w.taken[name] == nil {
			w.names[key] = name
			w.Append(sheet, Escape("@keyframes "+name+"{"+body+"}")+"\n")
		}
	}
	return w.names[key]
}

// A cssRun is a stretch of the output that lies between the same two keyframes of the source.
type cssRun struct {
	frame int
	stops []cssStop
}

// cssGap is the share of an animation that parts the two keyframes of a jump.
const cssGap = 1e-6

// keyframes returns the inside of a @keyframes that plays some pieces, and the stretch in
// which they apply. Outside that the animation is inactive, so that others show through.
func (t *cssTrack) keyframes(pieces []cssPiece) (body string, start, end float64) {
	var runs []cssRun
	for _, p := range pieces {
		if p.frame == noFrame {
			continue
		} else if len(runs) == 0 || runs[len(runs)-1].frame != p.frame {
			runs = append(runs, cssRun{frame: p.frame})
		}
		run := &runs[len(runs)-1]
		run.stops, end = append(run.stops, cssStop{p.start, p.from}, cssStop{p.end, p.to}), p.end
	}
	if len(runs) == 0 {
		return "", 0, 0
	}
	start = runs[0].stops[0].x
	var out strings.Builder
	reached, open := -cssGap, "" // the last offset written, and the keyframe that the last run still needs
	write := func(offset float64, declarations, easing string) {
		if reached = max(offset, reached+cssGap/8); easing != "" {
			declarations += ";animation-timing-function:" + easing
		}
		fmt.Fprintf(&out, "%s%%{%s}", cssFixed(100*min(1, reached), 6), declarations)
	}
	for i, run := range runs {
		offset, stops := 0.0, thinStops(run.stops)
		if i > 0 {
			offset = min((stops[0].x-start)/max(end-start, cssInstant), 1-cssGap)
		}
		if len(stops) == 1 {
			stops = append(stops, stops[0])
		}
		from, to := t.frames[run.frame].declarations, t.frames[run.frame+1].declarations
		if open != from && (open == to || stops[0].y > stops[len(stops)-1].y) {
			from, to = to, from
			for k := range stops {
				stops[k].y = 1 - stops[k].y
			}
		}
		if i > 0 && open != from {
			write(offset-cssGap, open, "step-end")
		}
		if from == to {
			write(offset, from, "")
		} else {
			write(offset, from, writeEasing(stops))
		}
		open = to
	}
	write(1, open, "")
	return out.String(), start, end
}
