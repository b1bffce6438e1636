package importers

import (
	"cmp"
	"errors"
	"slices"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/hugemem"
	"github.com/taper/taper/internal/base/limits"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format/bvh"
	"github.com/taper/taper/internal/format/original"
	"github.com/taper/taper/internal/format/textenc"
	"github.com/taper/taper/internal/maths/space"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/skeleton"
)

func readBVH(in input) (*anim.Document, warning.List, error) {
	f, err := bvh.Parse(in.data)
	if err != nil {
		return nil, nil, err
	}
	doc := &anim.Document{Nodes: bvhNodes(f.Joints)}
	channels, err := bvhChannels(f, doc.Nodes)
	if err != nil {
		return nil, nil, err
	}
	if f.Rate == 0 && f.Frames() > 1 && !(in.SourceFPS > 0) {
		return nil, nil, errors.New("the Frame Time is not a usable time above 0; give the frame rate with --source-fps")
	}
	f.Rate = cmp.Or(f.Rate, timebase.ExactRate(in.SourceFPS), timebase.DefaultRate)
	times := make([]float64, f.Frames())
	for k := range times {
		times[k] = float64(k) / f.Rate
	}
	for i := range channels {
		channels[i].Times = times
	}
	doc.Clips = []anim.Clip{{Name: in.clipName(), FPS: f.Rate, Framed: true, Channels: channels}}
	doc.Source = &original.BVH{File: f, Path: in.path, Channels: slices.Clone(channels)}
	return doc, f.Warnings, nil
}

func bvhNodes(joints []bvh.Joint) []anim.Node {
	nodes := make([]anim.Node, len(joints))
	names := make([]string, len(joints))
	for i, j := range joints {
		names[i] = j.Name
	}
	names = textenc.LegibleNames(names)
	for i, j := range joints {
		nodes[i] = anim.NewNode(names[i], j.Parent)
		nodes[i].Translation = j.Offset
		if j.EndSite && j.Name == "" {
			nodes[i].Name = nodes[j.Parent].Name + "_End"
		}
	}
	return nodes
}

// A feed turns some columns of each row into the value of a channel.
type feed struct {
	columns, axes []int
	rest          [3]float64 // the components that have no column
	values        []float32
	rotation      bool
}

// bvhChannels reads the rows. The channels have no times yet.
func bvhChannels(f *bvh.File, nodes []anim.Node) ([]anim.Channel, error) {
	var channels []anim.Channel
	var feeds []feed
	width := 0
	for i := range f.Joints {
		for kind, property := range original.BVHProperties {
			columns, axes := f.Joints[i].Columns(bvh.Kind(kind))
			if columns == nil {
				continue
			}
			c := anim.Channel{Node: i, Property: property, Interpolation: anim.Linear, Width: 3}
			fd := feed{columns: columns, axes: axes, rest: nodes[i].Translation, rotation: property == anim.Rotation}
			if fd.rotation {
				c.Width = 4
			} else if property == anim.Scale {
				fd.rest = nodes[i].Scale
			}
			channels, feeds, width = append(channels, c), append(feeds, fd), width+c.Width
		}
	}
	if err := limits.CheckNumbers(float64(width) * float64(f.Frames())); err != nil {
		return nil, err
	}
	lengths := make([]int, len(channels))
	for i := range channels {
		lengths[i] = f.Frames() * channels[i].Width
	}
	for i, values := range hugemem.Split(lengths) {
		feeds[i].values = values
	}
	err := f.ReadRows(func() func(int, []float64) {
		angles := make([]float64, f.Width)
		return func(frame int, row []float64) {
			for i := range feeds {
				feeds[i].read(frame, row, angles)
			}
		}
	})
	if err != nil || f.Frames() == 0 {
		return nil, err
	}
	parallel.For(len(feeds), width*f.Frames(), func(i int) {
		if channels[i].Values = feeds[i].values[:f.Frames()*channels[i].Width]; feeds[i].rotation {
			space.Align(channels[i].Values)
		}
	})
	return channels, nil
}

func (fd *feed) read(frame int, row, angles []float64) {
	if fd.rotation {
		for n, column := range fd.columns {
			angles[n] = row[column]
		}
		space.Quat(skeleton.Order(fd.axes).Quaternion(angles)).Store(fd.values[4*frame:])
		return
	}
	v := fd.rest
	for n, column := range fd.columns {
		v[fd.axes[n]] = row[column]
	}
	out := fd.values[3*frame : 3*frame+3]
	out[0], out[1], out[2] = float32(v[0]), float32(v[1]), float32(v[2])
}
