package scene

import (
	"math"
	"slices"
	"strings"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/motion/surface"
)

// Drives makes the test for the channel of a property, or of one component of it.
type Drives func(property Link, component string) func(*anim.Channel) bool

func (d Drives) value(property Link, component string, rest float64) surface.Value {
	if !slices.ContainsFunc(property.Sources, func(l Link) bool { return l.Property == property.Property }) {
		return surface.Fixed(rest)
	}
	drives := d(property, component)
	return surface.Value{Rest: rest, DrivenBy: func(c *anim.Channel) (int, float64) {
		if drives(c) {
			return 0, 1
		}
		return -1, 0
	}}
}

func (d Drives) number(o *Object, name string, otherwise float64) surface.Value {
	return d.value(Link{o, name}, "", o.Number(name, otherwise))
}

func (d Drives) vector(o *Object, name string, otherwise float64) (values []surface.Value) {
	for i, rest := range o.Vector(name, space.Vec{otherwise, otherwise, otherwise}) {
		values = append(values, d.value(Link{o, name}, "XYZ"[i:i+1], rest))
	}
	return values
}

// Visible returns what shows or hides the node: its own property, and those that it inherits.
func (n *Node) Visible(drives Drives) surface.Value {
	chain := []surface.Value{drives.number(n.Object, "Visibility", 1)}
	for ; n.Parent != nil && n.Number("Visibility Inheritance", 1) != 0; n = n.Parent {
		chain = append(chain, drives.number(n.Parent.Object, "Visibility", 1))
	}
	return surface.Least(chain...)
}

// Cameras returns the nodes that are, but for the views of the program that wrote the file.
func (s *Scene) Cameras(drives Drives) (cameras []surface.Camera) {
	for _, n := range s.Nodes {
		if n.Kind != "Camera" && n.Kind != "CameraStereo" || strings.HasPrefix(n.Title, "Producer ") {
			continue
		}
		// Before version 7, the node has the camera's properties itself.
		c := s.camera(append(Linked(n.Sources, "NodeAttribute"), n.Object)[0], drives)
		c.Node = n.Index
		for _, l := range n.Sources {
			if l.Property == "LookAtProperty" && l.node != nil {
				c.Target = l.node.Index
			}
		}
		cameras = append(cameras, c)
	}
	return cameras
}

// camera returns one whose picture is the whole film back.
func (s *Scene) camera(o *Object, drives Drives) surface.Camera {
	const inch = 25.4 // the film is in inches, and the focal length in millimetres
	number := func(name string, otherwise float64) surface.Value { return drives.number(o, name, otherwise) }
	slope := func(degrees float64) float64 { return math.Tan(degrees * math.Pi / 360) }
	height := number("FilmHeight", 0.612)
	c := surface.Camera{Sideways: true, Target: -1, Parallel: o.Number("CameraProjectionType", 0) == 1, Near: number("NearPlane", 0), Far: number("FarPlane", 0)}
	c.Aspect = surface.Derived(func(x []float64) float64 { return x[0] * x[1] / x[2] }, number("FilmWidth", 0.816), number("FilmSqueezeRatio", 1), height)
	switch mode := o.Number("ApertureMode", 2); {
	case c.Parallel:
		width := 30.0 // at a zoom of 1; Blender writes metres instead
		if s.onlyLines {
			width = 1 / s.Metres
		}
		c.Half = surface.Derived(func(x []float64) float64 { return width * x[0] / 2 / max(1, x[1]) }, number("OrthoZoom", 1), c.Aspect)
	case mode == 0:
		c.Half = surface.Derived(func(x []float64) float64 { return slope(x[0]) }, number("FieldOfViewY", 40))
		c.Aspect = surface.Derived(func(x []float64) float64 { return slope(x[0]) / x[1] }, number("FieldOfViewX", 40), c.Half)
	case mode == 1:
		c.Half = surface.Derived(func(x []float64) float64 { return slope(x[0]) / x[1] }, number("FieldOfView", 25.115), c.Aspect)
	case mode == 2:
		c.Half = surface.Derived(func(x []float64) float64 { return slope(x[0]) }, number("FieldOfView", 25.115))
	default:
		c.Half = surface.Derived(func(x []float64) float64 { return inch * x[0] / 2 / x[1] }, height, number("FocalLength", 34.893))
	}
	for i, name := range []string{"FilmOffsetX", "FilmOffsetY"} {
		c.Shift[i] = surface.Derived(func(x []float64) float64 { return 2 * x[0] / x[1] * x[2] }, number(name, 0), height, c.Half)
	}
	return c
}
