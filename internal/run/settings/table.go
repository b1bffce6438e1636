package settings

import (
	"github.com/taper/taper/internal/base/lookup"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/retime"
)

// Table lists every setting, in the order in which the steps apply.
var Table = []*Setting{
	rate("source-fps", "Read", "the source's frame rate: replaces a wrong BVH header, and gives frame numbers a meaning in glTF",
		func(o *Options, x float64) { o.Read.SourceFPS, o.Arrange.SourceFPS, o.Retime.SourceFPS = x, x, x }).wholeFile(),
	texts("clip", "Read", "NAME", "retime only this clip: a name, a glob or an index from 0; repeatable",
		func(o *Options, v []string) { o.Arrange.Clips, o.Retime.Clips, o.Write.Clips = v, v, v }).wholeFile(),
	texts("path", "Read", "ID", "SVG: follow this shape, by id or Inkscape label; repeatable",
		func(o *Options, v []string) { o.Read.Paths = v }).wholeFile(),
	toggle("orient", "Read", "SVG: turn to face along the path", func(o *Options) *bool { return &o.Read.Orient }).wholeFile(),
	toggle("keep-rest-frame", "Read", "BVH: frame 0 is a reference pose; copy it and retime the rest", func(o *Options) *bool { return &o.Retime.KeepRestFrame }),

	texts("add", "Arrange", "FILE", "take in this file's clips, matching nodes by name; a glob or a folder; repeatable",
		func(o *Options, v []string) { o.Arrange.Add = v }).path().wholeFile().since(2),
	texts("split", "Arrange", "NAME=A:B", "replace the chosen clip by this part of it; repeatable", func(o *Options, v []string) { o.Arrange.Split = v }).
		displacing(clearMakingAndBlend).wholeFile().since(2),
	text("split-from", "Arrange", "FILE", "split by the rows of this table: name, start, end", func(o *Options) *string { return &o.Arrange.SplitFrom }).
		displacing(clearMakingAndBlend).path().wholeFile().since(2),
	text("merge", "Arrange", "NAME", "make the chosen clips one that plays them at once", func(o *Options) *string { return &o.Arrange.Merge }).
		displacing(clearMakingAndBlend).wholeFile().since(2),
	text("join", "Arrange", "NAME", "make the chosen clips one that plays them in turn, in the order of --clip", func(o *Options) *string { return &o.Arrange.Join }).
		displacing(clearMaking).wholeFile().since(2),
	text("blend", "Arrange", "TIME", "with --join, cross-fade each pair for this long", func(o *Options) *string { return &o.Arrange.Blend }).wholeFile().since(2),
	texts("rename", "Arrange", "OLD=NEW", "rename a clip; repeatable", func(o *Options, v []string) { o.Arrange.Rename = v }).wholeFile().since(2),
	toggle("only", "Arrange", "drop the clips that were not chosen", func(o *Options) *bool { return &o.Arrange.Only }).wholeFile().since(2),
	toggle("together", "Arrange", "time the chosen clips as one scene, by one map", func(o *Options) *bool { return &o.Retime.Together }).wholeFile().since(2),

	text("trim", "Cut", "A:B", "keep this part; either side may be left out", func(o *Options) *string { return &o.Retime.Trim }),
	toggle("start-at-zero", "Cut", "drop the wait before the first key", func(o *Options) *bool { return &o.Retime.StartAtZero }),
	text("cycle", "Cut", "auto|MIN:MAX", "keep the stretch whose ends match best: one period of the motion, or one of a length in this range",
		func(o *Options) *string { return &o.Retime.Cycle }).offering("auto").since(2),
	toggle("reverse", "Cut", "play backward", func(o *Options) *bool { return &o.Retime.Reverse }),

	text("interp", "Curve", "KIND", "join the keys anew: linear, step, smoothstep, catmull-rom, catmull-rom(S) or akima; with --fps, step holds each frame",
		func(o *Options) *string { return &o.Retime.Interp }).offering(lookup.Interps...),

	positive("speed", "Length", "X", "play X times as fast", func(o *Options) *float64 { return &o.Retime.Speed }).displacing(clearLength),
	text("duration", "Length", "TIME", "make it last this long", func(o *Options) *string { return &o.Retime.Duration }).displacing(clearLength),
	positive("ground-speed", "Length", "V", "play so that the figure covers V of the output's units a second",
		func(o *Options) *float64 { return &o.Retime.GroundSpeed }).displacing(clearLength).since(2),

	texts("hold", "Hold", "SRC=TIME", "stand still on this source moment for this long; repeatable", func(o *Options, v []string) { o.Retime.Holds = v }).since(2),

	numbers("profile", "Shape", "V0,V1,...", "relative speeds, spread evenly over the output and joined by a B-spline",
		func(o *Options) *[]float64 { return &o.Retime.Profile }).displacing(clearShapeAndGain),
	numbers("accel", "Shape", "A[,A...]", "a hand-animated ease, from -0.4 (slowing) to 0.4 (speeding up); one value, or one for each span",
		func(o *Options) *[]float64 { return &o.Retime.Accel }).displacing(clearShape),
	positive("accel-gain", "Shape", "G", "strengthen --accel (default 1)", func(o *Options) *float64 { return &o.Retime.AccelGain }),
	text("model", "Shape", "FILE", "shape --accel by this model, from taper fit, in place of the built-in one", func(*Options) *string { return new(string) }),
	text("ease", "Shape", "NAME", "linear, ease, ease-in, ease-out, ease-in-out, smoothstep, cubic-bezier(a,b,c,d), trapezoid(t1,t2), "+
		"or sine, quad, cubic, quart, quint, expo or circ with -in, -out or -in-out",
		func(o *Options) *string { return &o.Retime.Ease }).offering(retime.Eases()...).displacing(clearShapeAndGain),
	texts("ramp", "Shape", "TIME=RATE,...", "playback rate at source moments, linear between them; the duration follows; with --pin, the rates are relative",
		func(o *Options, v []string) { o.Retime.Ramp = splitPlain(v) }).displacing(clearForRamp),

	text("along", "Measure", "WHAT", "what the shape paces: time (default), pose, surface, node:NAME or each; alone, it evens the speed out",
		func(o *Options) *string { return &o.Retime.Along }).offering(lookup.Measures...).displacing(clearRamp),

	texts("pin", "Pins", "SRC[=DST]", "land this source moment on this output time; 'keys' pins every key; a shape restarts in each span; repeatable",
		func(o *Options, v []string) { o.Retime.Pins = splitPlain(v) }).offering("keys"),

	toggle("loop", "Close", "make the end meet the start, in pose and in velocity", func(o *Options) *bool { return &o.Retime.Loop }).since(2),
	count("repeat", "Close", "play it N times, the root going on from where it was", func(o *Options) *int { return &o.Retime.Repeat }).since(2),
	text("root-motion", "Close", "WHAT", "keep (default), or remove to run on the spot", func(o *Options) *string { return &o.Retime.RootMotion }).
		offering(lookup.RootMotions...).since(2),
	text("root", "Close", "NAME", "the node that travels (default: the topmost that does)", func(o *Options) *string { return &o.Retime.Root }).since(2),

	rate("fps", "Sample", "bake keys at this frame rate", func(o *Options, x float64) { o.Retime.FPS = x }),
	count("on", "Sample", "hold each pose for N frames: 2 is on twos", func(o *Options) *int { return &o.Retime.On }).since(2),
	positive("tolerance", "Sample", "E", "the error allowed at any instant (default 0.001)", func(o *Options) *float64 { return &o.Retime.Tolerance }),
	text("max-error", "Sample", "D", "let no point of a node or mesh stray farther than this: in the output's units, or with mm, cm or m",
		func(o *Options) *string { return &o.Retime.MaxError }).since(2),
	toggle("reduce", "Sample", "also drop keys that the tolerance does not need", func(o *Options) *bool { return &o.Retime.Reduce }),

	text("view", "Write", "SIDE", "the view of an SVG line test: front (default), side or top", func(o *Options) *string { return &o.Write.View }).offering(lookup.Views...).wholeFile(),
	toggle("stick-figure", "Write", "give a bare skeleton a mesh of bones when converting to glTF", func(o *Options) *bool { return &o.Write.StickFigure }).wholeFile(),
	toggle("compress", "Write", "glTF: store the clips with meshopt compression, within the error allowed", func(o *Options) *bool { return &o.Write.Compress }).wholeFile().since(2),
	positive("unit-scale", "Write", "X", "multiply lengths by X when converting; 0.01 turns centimetres into metres",
		func(o *Options) *float64 { return &o.Write.UnitScale }).wholeFile(),
	text("source-up", "Write", "AXIS", "the source's up axis, for converting and for finding the ground: y (default) or z", func(o *Options) *string { return &o.Write.SourceUp }).offering(lookup.UpAxes...).wholeFile(),
}

func rate(name, group, help string, set func(*Options, float64)) *Setting {
	return &Setting{Name: name, Group: group, Value: "N", Help: help, Kind: Rate, set: func(o *Options, values []string) error {
		x, err := timebase.ParseRate(last(values))
		set(o, x)
		return err
	}}
}

func clearMaking(o *Options) {
	a := &o.Arrange
	a.Split, a.SplitFrom, a.Merge, a.Join = nil, "", "", ""
}

func clearMakingAndBlend(o *Options) {
	clearMaking(o)
	o.Arrange.Blend = ""
}

func clearLength(o *Options) { o.Retime.Speed, o.Retime.Duration, o.Retime.GroundSpeed = 0, "", 0 }

func clearRamp(o *Options) { o.Retime.Ramp = nil }

func clearShape(o *Options) {
	r := &o.Retime
	r.Profile, r.Accel, r.Ease, r.Ramp, r.Spans = nil, nil, "", nil, nil
}

func clearShapeAndGain(o *Options) {
	clearShape(o)
	o.Retime.AccelGain = 0
}

func clearForRamp(o *Options) {
	clearShapeAndGain(o)
	o.Retime.Along = ""
}
