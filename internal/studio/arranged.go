package studio

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/arrange"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/motion/clips"
	"github.com/taper/taper/internal/run/pipeline"
	"github.com/taper/taper/internal/run/settings"
	"github.com/taper/taper/retime"
)

// An arrangement is the clips that a recipe makes of the file's, before any timing.
type arrangement struct {
	how      arrange.Options
	together bool
	// fixed says that the recipe's "clip" chooses what to arrange or to time together, so
	// that no other clip can be timed. Otherwise it names the clips that have settings.
	fixed bool
	// arranged has the clips that a retime sees, and chosen those that it may act on.
	arranged *anim.Document
	chosen   []int
	listed   []listedClip
}

// A listedClip is one that the page can show.
type listedClip struct {
	Name string `json:"name"`
	Keys int    `json:"keys"`
	// Pick chooses it for a split or a scene, unless it was made of others.
	Pick string `json:"pick"`
	// Timed says that it may have settings, and Take that it is what the parts are cut from.
	Timed bool `json:"timed"`
	Take  bool `json:"take"`
	// From is the moment of the take at which a part starts.
	From float64 `json:"from"`
}

func splits(o arrange.Options) bool { return len(o.Split) > 0 || o.SplitFrom != "" }

// arrange gives the document the clips that some options make. Each clip of a scene
// shows the whole scene, and a clip that is split follows the others, to mark parts on.
func (m *motionStudio) arrange(o settings.Options) error {
	a := arrangement{how: o.Arrange, together: o.Retime.Together}
	remade := a.how.Only || a.how.Merge+a.how.Join != ""
	if a.fixed = a.together || remade || splits(a.how) || len(a.how.Add)+len(a.how.Rename) > 0; !a.fixed {
		a.how = arrange.Options{}
	}
	if m.doc != nil && a.together == m.together && reflect.DeepEqual(a.how, m.how) {
		return nil
	}
	a.arranged = pipeline.WithOwnClips(m.input)
	result, err := arrange.Apply(a.arranged, a.how)
	if err != nil {
		return err
	}
	a.chosen = result.Clips
	from := make([]float64, len(a.arranged.Clips))
	for i, clip := range a.arranged.Clips {
		if len(clip.Channels) > 0 && clip.Channels[0].SourceTimes != nil {
			from[i] = clip.Channels[0].SourceTimes[0] - clip.Channels[0].Times[0]
		}
		a.arranged.Clips[i] = untraced(clip)
	}
	doc := pipeline.WithOwnClips(a.arranged)
	for i, clip := range doc.Clips {
		listed := listedClip{Name: cmp.Or(clip.Name, fmt.Sprint("clip ", i)), Keys: clip.Keys(), Timed: slices.Contains(a.chosen, i), From: from[i]}
		if !remade && !splits(a.how) {
			listed.Pick = pickOf(m.input, i)
		}
		a.listed, doc.Clips[i] = append(a.listed, listed), a.inScene(a.arranged, i)
	}
	if splits(a.how) {
		whole := pipeline.WithOwnClips(m.input)
		if result, err = arrange.Apply(whole, arrange.Options{SourceFPS: a.how.SourceFPS, Add: a.how.Add, AllowDirs: a.how.AllowDirs, Clips: a.how.Clips}); err != nil {
			return err
		}
		i := result.Clips[0]
		take := untraced(whole.Clips[i])
		doc.Clips, a.listed = append(doc.Clips, take), append(a.listed, listedClip{Name: cmp.Or(take.Name, fmt.Sprint("clip ", i)), Keys: take.Keys(), Pick: pickOf(m.input, i), Take: true})
	}
	m.arrangement, m.doc, m.ruler = a, doc, nil
	return nil
}

// pickOf is nameOf for an index that may be that of an added clip.
func pickOf(doc *anim.Document, clip int) string {
	if clip >= len(doc.Clips) {
		return strconv.Itoa(clip)
	}
	return nameOf(doc, clip)
}

// untraced returns a clip that is its own source, so that a preview's moments are the clip's.
func untraced(clip anim.Clip) anim.Clip {
	clip.Channels = slices.Clone(clip.Channels)
	for i := range clip.Channels {
		clip.Channels[i].SourceTimes = nil
	}
	return clip
}

func (a *arrangement) shares(clip int) bool {
	return a.together && len(a.chosen) > 1 && slices.Contains(a.chosen, clip)
}

// inScene returns a clip with the others of its scene. If they cannot play at once, it
// only lasts as long as they do.
func (a *arrangement) inScene(doc *anim.Document, index int) anim.Clip {
	clip := doc.Clips[index]
	if !a.shares(index) {
		return clip
	}
	var all []anim.Channel
	for _, i := range a.chosen {
		other := &doc.Clips[i]
		all, clip.FPS, clip.Framed = append(all, other.Channels...), max(clip.FPS, other.FPS), clip.Framed && other.Framed
	}
	if end := (&anim.Clip{Channels: all}).Duration(); clips.Disjoint(doc, a.chosen) {
		clip.Channels = all
	} else if end > clip.Duration() {
		clip.Channels = slices.Concat(clip.Channels, clock(0, []float64{0, end}).Clips[0].Channels)
	}
	return clip
}

// apply retimes a clip, with the rest of its scene, in a copy of the document.
func (m *motionStudio) apply(clip int, o retime.Options) (*anim.Document, retime.Report, error) {
	doc := pipeline.WithOwnClips(m.doc)
	if !m.shares(clip) {
		report, err := retime.ApplyClip(doc, clip, o)
		return doc, report, err
	}
	scene := pipeline.WithOwnClips(m.arranged)
	o.Together = true
	reports, err := retime.ApplyClips(scene, m.chosen, o)
	if err != nil {
		return nil, retime.Report{}, err
	}
	doc.Clips[clip] = m.inScene(scene, clip)
	own := slices.Index(m.chosen, clip)
	report := reports[own]
	if own > 0 { // the first has those of the whole scene
		report.Warnings, report.WarningKinds = slices.Concat(reports[0].Warnings, report.Warnings), slices.Concat(reports[0].WarningKinds, report.WarningKinds)
	}
	return doc, report, nil
}

// clipList answers which clips some settings of the whole file make.
func (m *motionStudio) clipList(r struct{ File map[string]any }) (any, error) {
	err := m.openFor(r.File)
	return m.listed, err
}

// companions answers which clips can play at once with one, taking each that does not clash with those before.
func (m *motionStudio) companions(r request) (any, error) {
	if _, err := m.options(r); err != nil {
		return nil, err
	}
	if clips.Disjoint(m.arranged, m.chosen) {
		return m.chosen, nil
	}
	scene := []int{r.Clip}
	for _, i := range m.chosen {
		if i != r.Clip && m.listed[r.Clip].Timed && clips.Disjoint(m.arranged, append(scene, i)) {
			scene = append(scene, i)
		}
	}
	slices.Sort(scene)
	return scene, nil
}

// checkTimed refuses settings that no retime could give a clip.
func (a *arrangement) checkTimed(s state) error {
	for _, i := range s.edited() {
		if a.listed[i].Take {
			return errors.New("this is the whole take; choose a part under Clip to time it")
		} else if !a.listed[i].Timed {
			return fmt.Errorf("%s is not among the clips that the recipe arranges or times together", a.listed[i].Name)
		}
	}
	if a.together && !a.alike(s) {
		return errors.New("clips that are timed together need the same settings")
	}
	return nil
}

// alike reports whether the chosen clips have the same settings.
func (a *arrangement) alike(s state) bool {
	return !slices.ContainsFunc(a.chosen, func(i int) bool {
		first := s.Clips[a.chosen[0]]
		return len(first)+len(s.Clips[i]) > 0 && !reflect.DeepEqual(first, s.Clips[i])
	})
}

// needsRules reports whether a state's settings cannot stand at the top of its recipe,
// where they reach every chosen clip, and where a rest frame is also the arrangement's.
func (a *arrangement) needsRules(s state) bool {
	edited := s.edited()
	if !a.fixed || len(edited) == 0 {
		return len(edited) > 1
	}
	return !a.alike(s) || !a.together && (s.Clips[edited[0]]["keep-rest-frame"] == true) != a.how.KeepRestFrame
}

func (m *motionStudio) outputFormat() *format.Format {
	return cmp.Or(format.OfPath(m.Output), format.Named(m.doc.Format))
}

// partsFolder returns where the parts go if the output's format cannot hold them all, or "".
func (m *motionStudio) partsFolder() string {
	if !splits(m.how) || len(m.chosen) < 2 || !m.outputFormat().OneClip {
		return ""
	}
	if stem := strings.TrimSuffix(m.Output, filepath.Ext(m.Output)); stem != m.Output {
		return stem + string(filepath.Separator)
	}
	return m.Output + "-parts" + string(filepath.Separator)
}

// task returns the work of saving, and the path that it writes. It may set the format.
func (m *motionStudio) task(stack *settings.Stack) (task pipeline.Task, path string) {
	task = pipeline.Task{Input: m.Input, Output: m.Output, KeepFormat: format.OfPath(m.Output) == nil}
	folder := m.partsFolder()
	if folder != "" {
		extension := filepath.Ext(m.Input)
		if stack.Base.Write.Format = m.partsFormat(); stack.Base.Write.Format != "" {
			extension = m.outputFormat().Extensions[0]
		}
		task.Output, task.KeepFormat = folder+"part"+extension, true
	}
	return task, cmp.Or(folder, m.Output)
}

// partsFormat returns the --format of parts that are converted, or "".
func (m *motionStudio) partsFormat() string {
	if to := m.outputFormat(); to != format.OfPath(m.Input) {
		return to.Name
	}
	return ""
}
