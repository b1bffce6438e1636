package inbetween

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/limits"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format/svg"
	"github.com/taper/taper/internal/maths/plane"
	"github.com/taper/taper/internal/motion/clips"
	"github.com/taper/taper/retime"
	"github.com/taper/taper/skeleton"
)

// defaultFPS is the rate of a film that is given none.
const defaultFPS = 24

// Options say how to inbetween. The zero value is even timing and Akima curves.
type Options struct {
	// Timing returns the options of a cel, which is a clip of the document that it
	// is given: its shape between keys, and its Interp for skeletons.
	Timing func(cels *anim.Document, cel int) retime.Options
	// Cels are the names or globs of those that Timing and Motion are for, or none for all.
	Cels  []string
	Rigid bool
	// Motion is a cel, of any file, whose skeletons' motion takes the place of theirs.
	Motion *Cel
	FPS    float64
}

// A Film is key drawings, ready to draw at any frame. It is safe for concurrent use.
type Film struct {
	// First and Last are the frames of the earliest and the latest group.
	First, Last int
	FPS         float64
	Canvas      svg.Canvas
	Layers      []*Layer

	drawings *Drawings
	camera   *camera
	swings   []swings
}

// A Layer is a cel in motion.
type Layer struct {
	*Cel
	pace
	// before is the element in front of which it is drawn.
	before   *svg.Place
	controls []*control
	ids      []string   // of its slots
	tweens   [][]*tween // for each interval between keys, each stroke's, or nil
	// A layer is dressed if any stroke is. Its movers are laid out as its tweens are.
	dressed bool
	movers  [][]*mover
	images  []*prop
}

// Film matches the keys and joins the control frames.
func (s *Drawings) Film(o Options) (*Film, error) {
	f := &Film{First: lastFrame, FPS: cmp.Or(o.FPS, defaultFPS), drawings: s}
	cels := &anim.Document{}
	for _, cel := range s.Cels {
		cels.Clips = append(cels.Clips, anim.Clip{Name: cel.Name})
	}
	chosen, err := clips.Select(cels, o.Cels...)
	if err == nil && o.Motion != nil && len(chosen) == len(s.Cels) && len(o.Cels) == 0 {
		if _, err = s.MotionOf(""); err != nil {
			err = fmt.Errorf("--motion needs --clip: %w", err)
		}
	}
	if err = cmp.Or(err, f.frame(), s.checkPaces()); err != nil {
		return nil, err
	}
	for i, cel := range s.Cels {
		own, timing := Options{Rigid: o.Rigid}, retime.Options{}
		if slices.Contains(chosen, i) {
			if own = o; o.Timing != nil {
				timing = o.Timing(cels, i)
			}
		}
		if err := f.add(cel, timing, own); err != nil {
			return nil, err
		}
	}
	if len(f.Layers) == 0 && f.camera == nil {
		return nil, ErrNoKeys
	}
	shareHinges(f.swings)
	return f, f.checkSize()
}

// frame sets the canvas: the file's own, or else one around all that is drawn.
func (f *Film) frame() error {
	var stated bool
	if f.Canvas, stated = f.drawings.Doc.Canvas(); stated {
		return nil
	}
	var all plane.Path
	for _, p := range f.drawings.drawn {
		if path, err := p.Outline(); err == nil {
			all = append(all, path.Transformed(p.Matrix)...)
		}
	}
	low, high := all.Bounds()
	margin := 0.1 * high.Sub(low).Len()
	if !(margin > 0 && margin < 1e15) {
		return errors.New("the drawing has no size; give the <svg> a viewBox")
	}
	f.Canvas.Corner, f.Canvas.Size = low.Sub(plane.Point{X: margin, Y: margin}), high.Sub(low).Add(plane.Point{X: 2 * margin, Y: 2 * margin})
	f.Canvas.Pixels = f.Canvas.Size.X
	return nil
}

func (f *Film) include(first, last int) { f.First, f.Last = min(f.First, first), max(f.Last, last) }

func (f *Film) add(cel *Cel, timing retime.Options, o Options) (err error) {
	keys := cel.Keys.Groups
	if len(keys) == 0 {
		g := cel.Skeletons[0].Groups[0]
		g.Warn(warning.NoMotion, "%s moves nothing, since there is no %s.FRAME", g.Title(), cel.Keys.Name)
		return nil
	}
	f.include(keys[0].Frame, keys[len(keys)-1].Frame)
	l := &Layer{Cel: cel}
	if l.pace, err = newPace(cel, timing); err != nil {
		return err
	}
	if cel.Name == CameraCel {
		f.camera, err = newCamera(cel, l.pace)
		return err
	}
	if o.Motion != nil && len(o.Cels) > 0 && len(cel.Skeletons) == 0 {
		return keys[0].fail("--motion drives skeletons, and this cel has none; add %s.skeleton.%d", cel.Name, keys[0].Frame)
	}
	drawnOn, err := l.connect(timing.Interp, o)
	if err != nil {
		return err
	}
	for _, c := range l.controls {
		f.include(c.first, c.last)
	}
	// It takes the place of its first key in the document, outside any other group and anything hidden.
	l.before = f.drawings.groups[slices.IndexFunc(f.drawings.groups, func(g *Group) bool { return g.track == &cel.Keys })].Place
	for p := l.before.Outer; p.Outer != nil; p = p.Outer {
		if name, _, _ := parseName(p.Element); name != "" || p.Hidden || p.Matrix.Determinant() == 0 {
			l.before = p
		}
	}
	f.Layers = append(f.Layers, l)
	return f.match(l, drawnOn, o.Rigid)
}

// connect sets the skeletons that drive the layer, and returns those that its keys were drawn on.
func (l *Layer) connect(interp string, o Options) (own []*control, err error) {
	driven := 0
	for _, t := range l.Skeletons {
		c, err := newControl(t, interp, o.Rigid)
		if own = append(own, c); err == nil && o.Motion != nil && o.Motion.partnerOf(l.Cel, t) != nil {
			var other *control
			if other, err = newControl(o.Motion.partnerOf(l.Cel, t), interp, o.Rigid); err != nil {
				return nil, fmt.Errorf("--motion: %w", err)
			}
			c, err = c.drivenBy(other)
			driven++
		}
		if l.controls = append(l.controls, c); err != nil {
			return nil, err
		}
	}
	if o.Motion != nil && driven == 0 && len(own) > 0 {
		return nil, fmt.Errorf("--motion: no skeleton of %q has the name of one of %q", o.Motion.Name, l.Name)
	}
	return own, nil
}

func poseOf(controls []*control, frame int) (p pose) {
	for _, c := range controls {
		p = append(p, c.figure(frame))
	}
	return p
}

func (f *Film) match(l *Layer, controls []*control, rigid bool) (err error) {
	keys, slack := l.Keys.Groups, 1e-4*f.Canvas.Size.Len()
	drawings, poses := make([][]Stroke, len(keys)), make([]pose, len(keys))
	for k, g := range keys {
		if drawings[k], err = f.read(l, g); err != nil {
			return err
		}
		poses[k] = poseOf(controls, g.Frame)
		if len(controls) > 0 { // the canvas may be a speck beside the bones
			slack = max(slack, 1e-3*poses[k].grain())
		}
		for i, s := range poses[k] {
			if bone := s.fold(); bone >= 0 {
				return g.fail("%s is folded at bone %d on its way through this frame; add a control frame here, or use --rigid", controls[i].name, bone+1)
			}
		}
	}
	slots, links := stack(drawings)
	for _, s := range slots {
		l.ids = append(l.ids, s.id)
	}
	for k, links := range links {
		next := min(k+1, len(keys)-1)
		ends, own, paired := [2][]Stroke{drawings[k], drawings[next]}, make([]*tween, len(links)), make([]bool, len(links))
		parallel.For(len(links), 2000*len(links), func(i int) {
			var pair [2]*Stroke
			for side, index := range links[i].strokes {
				if index >= 0 {
					pair[side] = &ends[side][index]
				}
			}
			own[i], paired[i] = newTween(pair, [2]pose{poses[k], poses[next]}, slack)
		})
		warnOfLone([2]*Group{keys[k], keys[next]}, ends, links, paired)
		if rigid && len(controls) == 0 {
			findTurns(own)
			f.swings = append(f.swings, swingsOf(own, keys[k].Frame, keys[next].Frame))
		}
		if len(controls) == 0 {
			carryLone(own)
		}
		tweens := make([]*tween, len(slots))
		for i, t := range own {
			links[i].put(t, tweens)
		}
		l.tweens = append(l.tweens, tweens)
		l.outfit([2]pose{poses[k], poses[next]}, slack, rigid && len(controls) == 0)
	}
	return nil
}

func (f *Film) checkSize() error {
	points := 10.0 // for the frame itself
	for _, l := range f.Layers {
		most := 0
		for _, tweens := range l.tweens {
			count := 0
			for _, t := range tweens {
				if t != nil {
					count += t.points()
				}
			}
			most = max(most, count)
		}
		points += float64(most + 4*len(l.ids))
	}
	return f.drawings.tooLong(limits.CheckNumbers(2 * points * float64(f.Frames())))
}

// Frames returns the number of frames.
func (f *Film) Frames() int { return f.Last - f.First + 1 }

// Pose returns the cel's skeletons at a frame, in the order of Skeletons.
func (l *Layer) Pose(frame int) (strips []skeleton.Strip) {
	for _, c := range l.controls {
		strips = append(strips, c.at(frame))
	}
	return strips
}

// Folded reports whether one of the cel's skeletons is folded at a frame.
func (l *Layer) Folded(index, frame int) bool { return l.controls[index].figure(frame).fold() >= 0 }

// Strokes calls draw with each stroke that shows at a frame. The path is reused.
func (l *Layer) Strokes(frame int, draw func(*Stroke)) {
	interval, u := l.at(frame)
	p := poseOf(l.controls, frame)
	var s Stroke
	for _, t := range l.tweens[interval] {
		if t.shows(u) {
			s = Stroke{ID: t.id, Path: t.at(s.Path[:0], u, p), Paint: blendPaint(&t.paints[0], &t.paints[1], u)}
			draw(&s)
		}
	}
}

// decimals returns how many give a point to a fiftieth of a pixel on a large screen.
func (f *Film) decimals() int {
	return int(min(max(math.Ceil(5.3-math.Log10(f.Canvas.Size.Len())), 3), 9))
}
