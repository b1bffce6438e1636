package exporters

import (
	"slices"
	"strconv"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/format/svg"
)

// A stackWriter writes the animation of each attribute anew, as an element for each
// stretch in which the same layers show.
type stackWriter struct {
	*original.SVG
	editor   *svg.Editor
	clip     *anim.Clip
	duration float64
	backward bool
	loops    int
	// reached is the latest end of an element so far.
	reached float64
}

// A stretch is when one epoch plays in the output.
type stretch struct {
	start, end float64
	layers     []int
}

// microsecond is the finest time that browsers tell apart.
const microsecond = 1e-6

// nudge sets one begin after another, by enough to outlast a later change of speed.
const nudge = 40 * microsecond

// stretches returns those of a pass. Only the last of a pass that then holds can take no time.
func (w *stackWriter) stretches(p *original.Pass, holds bool) (all []stretch) {
	c := &w.clip.Channels[p.Channel]
	for k, start := range c.Times {
		s := stretch{start, w.duration, p.Epochs[min(max(int(c.Value(k)[0]), 0), len(p.Epochs)-1)]}
		if k == 0 {
			s.start = 0
		}
		if k+1 < len(c.Times) {
			s.end = c.Times[k+1]
		}
		switch n := len(all); {
		case n > 0 && slices.Equal(all[n-1].layers, s.layers):
			all[n-1].end = s.end
		case s.end-s.start >= microsecond || holds && k+1 == len(c.Times):
			all = append(all, s)
		}
	}
	return all
}

func (w *stackWriter) write(stack *original.Stack) {
	passes := stack.Passes
	if w.backward {
		passes = passes[len(passes)-1:] // a loop has no lead-in to play backward
	}
	pieces := make([][]string, len(stack.Layers))
	for n := range passes {
		repeats := stack.Loops && n+1 == len(passes)
		stretches := w.stretches(&passes[n], !stack.Loops)
		for k, s := range stretches {
			for rank, i := range s.layers {
				begin := float64(n)*w.duration + s.start
				if !slices.IsSorted(s.layers) {
					begin += nudge * float64(rank) // of two that begin at once, the later in the file is on top
				}
				ed, e := w.Edit(), stack.Layers[i].Element
				w.setValues(ed, &stack.Layers[i], &passes[n], i, s)
				w.setTimes(ed, e, s, begin, len(pieces[i]) == 0, repeats, !stack.Loops && k+1 == len(stretches))
				pieces[i], w.reached = append(pieces[i], ed.Markup(e)), max(w.reached, s.end)
			}
		}
	}
	for i, layer := range stack.Layers {
		if pieces[i] == nil {
			w.editor.Remove(layer.Element)
			continue
		}
		w.editor.Replace(layer.Element, pieces[i][0])
		for _, piece := range pieces[i][1:] {
			w.editor.Beside(layer.Element, true, piece)
		}
	}
}

// pad adds, beside an element, one that shows nothing and lasts as long as the clip.
func (w *stackWriter) pad(e *svg.Element) {
	w.editor.Beside(e, true, "<"+e.Parent.Prefix()+`set attributeName="data-taper-wait" to="0" dur="`+svg.ClockValue(w.duration)+`"/>`)
}

func (w *stackWriter) setTimes(ed *svg.Editor, e *svg.Element, s stretch, begin float64, first, repeats, holds bool) {
	ed.Unset(e, "end", "repeatDur", "min", "max", "restart")
	cues, whole := svg.ClockValue(begin), s.end-s.start > w.duration-2*microsecond
	if repeats && !whole {
		id := "loop"
		for ; id == "loop" || w.ByID(id) != nil; w.loops++ {
			id = "loop" + strconv.Itoa(w.loops+1)
		}
		ed.Set(e, "id", id)
		cues += ";" + id + ".begin+" + svg.ClockValue(w.duration)
	} else if !first {
		ed.Unset(e, "id")
	}
	if begin > 0 || e.Get("begin") != "" || repeats && !whole {
		ed.Set(e, "begin", cues)
	}
	ed.Set(e, "dur", svg.ClockValue(max(s.end-s.start, microsecond)))
	if repeats && whole {
		ed.Set(e, "repeatCount", "indefinite")
	} else {
		ed.Unset(e, "repeatCount")
	}
	if holds && e.Get("fill") != "freeze" {
		ed.Set(e, "fill", "freeze")
	} else if !holds && (!repeats || !whole) {
		ed.Unset(e, "fill")
	}
}

func (w *stackWriter) setValues(ed *svg.Editor, layer *original.Layer, p *original.Pass, i int, s stretch) {
	e, c := layer.Element, &w.clip.Channels[p.Channel+1+i]
	if e.Name == "set" {
		return
	}
	ed.Unset(e, "accumulate")
	if e.Adds() && e.Get("additive") != "sum" {
		ed.Set(e, "additive", "sum")
	} else if !e.Adds() {
		ed.Unset(e, "additive")
	}
	steps := layer.Motion == nil && c.Interpolation == anim.Step
	line := lineOf(c, steps).between(s.start, s.end, steps)
	mode, splines, leeway := "discrete", "", w.LeewayOf(c)
	if !steps {
		mode = "linear"
		line.times, line.values, splines = svg.FitSplines(line.times, line.values, leeway)
	}
	if splines != "" {
		mode = "spline"
	}
	if ed.Set(e, "calcMode", mode); splines != "" {
		ed.Set(e, "keySplines", splines)
	} else {
		ed.Unset(e, "keySplines")
	}
	ed.Set(e, "keyTimes", line.keyTimes(s.start, s.end))
	if layer.Motion == nil {
		var values []byte
		for _, value := range layer.Values.Rounded(line.values, leeway) {
			values = layer.Values.AppendText(append(values, ';'), value)
		}
		ed.Unset(e, "from", "to", "by")
		ed.Set(e, "values", string(values[1:]))
		return
	}
	t := &p.Travels[i]
	if ed.Set(e, "keyPoints", line.keyPoints(t.Distance())); t.Listed {
		// Browsers agree on what keyPoints mean only along a path.
		ed.Unset(e, "values", "from", "to", "by")
		ed.Set(e, "path", pathData(t.Path))
		for _, child := range e.Children {
			if child.Name == "mpath" {
				ed.Remove(child)
			}
		}
	}
	if w.Oriented[e] {
		ed.Set(e, "rotate", "auto")
	}
}
