// This program uses every name that the first release exported. It runs in the folder above.
package main

import (
	"bytes"
	"fmt"
	"io"
	"log"
	"sort"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/exporters"
	"github.com/taper/taper/importers"
	"github.com/taper/taper/retime"
	"github.com/taper/taper/skeleton"
)

// Signatures, and the fields and constants that main does not need.
var (
	_ func(string, importers.Options) (*anim.Document, error)                      = importers.Open
	_ func(io.Reader, importers.Options) (*anim.Document, error)                   = importers.Read
	_ func(*anim.Document, retime.Options) ([]retime.Report, error)                = retime.Apply
	_ func(*anim.Document, int, retime.Options) (retime.Report, error)             = retime.ApplyClip
	_ func(*anim.Document, string, exporters.Options) (exporters.Result, error)    = exporters.Save
	_ func(io.Writer, *anim.Document, exporters.Options) (exporters.Result, error) = exporters.Write
	_ func([]anim.Node, *anim.Clip, ...int) *skeleton.Rig                          = skeleton.NewRig

	_ = anim.Document{Format: "", Nodes: []anim.Node{}, Clips: []anim.Clip{}, Warnings: []string{}, Source: any(nil)}
	_ = anim.Node{Name: "", Parent: -1, Translation: [3]float64{}, Rotation: [4]float64{}, Scale: [3]float64{}, Control: false}
	_ = anim.Clip{Name: "", FPS: 0.5, Framed: false, Channels: []anim.Channel{}, Warnings: []string{}}
	_ = anim.Channel{Node: 0, Target: "", SourceTimes: []float64{}}
	_ = importers.Options{AllowDirs: []string{}, SourceFPS: 0.5, Paths: []string{}, Orient: true, Tolerance: 0.5}
	_ = exporters.Options{Format: "", InPlace: true, DryRun: true, Clips: []string{}, View: "", StickFigure: true, UnitScale: 0.5, SourceUp: ""}
	_ = exporters.Result{Files: []string{}, Warnings: []string{}}
	_ = retime.Report{Clip: 0, Name: "", SourceDuration: 0.5, Duration: 0.5, SourceKeys: 0, Keys: 0, FPS: 0.5, Warnings: []string{}}
	_ = retime.Model{Coefficients: [][]float64{}, Min: 0.5, Max: 0.5}
	_ = skeleton.Strip{Core: [][2]float64{}, Plus: [][2]float64{}, Minus: [][2]float64{}}
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	model()
	retimes()
	files()
	geometry()
}

func model() {
	fmt.Println([]anim.Interpolation{anim.Linear, anim.Step, anim.Cubic})
	fmt.Println([]anim.Property{anim.Translation, anim.Rotation, anim.Scale, anim.Weights, anim.Other, anim.Discrete})
	doc := &anim.Document{Nodes: []anim.Node{anim.NewNode("box", -1)}, Clips: []anim.Clip{{Name: "slide", Channels: []anim.Channel{{
		Property: anim.Translation, Interpolation: anim.Linear, Width: 3, Times: []float64{0, 2}, Values: []float32{0, 0, 0, 4, 0, 0},
	}}}}}
	clip, c := &doc.Clips[0], &doc.Clips[0].Channels[0]
	fmt.Println(doc.CheckNodes(), doc.CheckClip(0), doc.ClipLabel(0) != "", doc.ChannelLabel(c) != "")
	fmt.Println(clip.Duration(), clip.KeyTimes(), clip.Keys(), c.Stride(), c.Value(1))
	var cursor anim.Cursor = c.Cursor()
	value, slope := make([]float64, 3), make([]float64, 3)
	cursor.At(0.5, value)
	fmt.Println(value)
	key, fraction := cursor.Seek(1)
	cursor.Slope(key, fraction, value, slope)
	fmt.Println(key, fraction, value, slope)
}

func retimes() {
	accel := -0.2
	for _, o := range []retime.Options{
		{Speed: 2, Reverse: true, StartAtZero: true, Clips: []string{"bounce"}},
		{Trim: "15f:", SourceFPS: 30, Duration: "2s", Ease: "ease-in", Interp: "akima"},
		{Profile: []float64{1, 3, 1}, Along: "node:Ball", Tolerance: retime.DefaultTolerance, Reduce: true},
		{Accel: []float64{0.2}, AccelGain: 1.5, Model: retime.DefaultModel(), Pins: []string{"1.3=2"}},
		{Ramp: []string{"1s=1", "2s=0.5"}, Bake: true, KeepRestFrame: false},
		{Spans: []retime.Span{{Time: 1, Distance: 2, Accel: &accel, AccelGain: 1}, {Time: 1, Distance: 1, Ease: "sine-in"}, {Time: 1, Distance: 1, Profile: []float64{1, 2}}}},
	} {
		o.FPS = 10
		doc := must(importers.Open("bounce.gltf", importers.Options{}))
		report := must(retime.Apply(doc, o))[0]
		output, source := report.TimeMap()
		k := sort.SearchFloat64s(output, 0.7)
		shown := source[k-1] + (source[k]-source[k-1])*(0.7-output[k-1])/(output[k]-output[k-1])
		fmt.Printf("%v %s %.2f %.2f %v: 0.7 shows %.2f\n", o.Validate(), report.Name, report.SourceDuration, report.Duration, report.FPS, shown)
	}
	fmt.Printf("%v %.3f\n", len(retime.Eases()) > 0, retime.DefaultModel().Curve(0.2))
}

func files() {
	doc := must(importers.Open("step.bvh", importers.Options{}))
	must(retime.ApplyClip(doc, 0, retime.Options{Speed: 0.5, Bake: true}))
	options := exporters.Options{Format: exporters.FormatOf("a.glb"), UnitScale: 0.01}
	var out bytes.Buffer
	must(exporters.Write(&out, doc, options))
	back := must(importers.Read(&out, importers.Options{}))
	rig := skeleton.NewRig(back.Nodes, &back.Clips[0])
	rig.Pose(0.4)
	fmt.Printf("%v %s %.2f %v %.2f %.2f %.2f\n", options.Validate(), back.Format, back.Clips[0].Duration(), rig.Moves(0), rig.Position(0), rig.Rotation(0), rig.Matrix(0)[1])
	fmt.Println(must(exporters.Save(doc, "unwritten.bvh", exporters.Options{DryRun: true})).Files)
}

func geometry() {
	order, angles := skeleton.Order([]int{2, 0, 1}), []float64{370, 20, 30}
	q := order.Quaternion([]float64{15, 25, 35})
	miss := order.Nearest(q, angles)
	fmt.Printf("%.3f %.1f %.3f\n", q, angles, miss)
	strip := skeleton.NewStrip([][2]float64{{0, 0}, {10, 0}}, 2)
	l, w, inside := strip.Locate([2]float64{4, 1})
	fmt.Printf("%.2f %.2f %v %.2f %d\n", l, w, inside, strip.At(l, w), strip.Fold())
}
