package exporters

import (
	"errors"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/limits"
	"github.com/taper/taper/internal/format/csv"
	"github.com/taper/taper/internal/format/number"
	"github.com/taper/taper/internal/motion/figure"
	"github.com/taper/taper/skeleton"
)

const quaternionDecimals = 7

var csvColumns = [...]string{".x", ".y", ".z", ".qx", ".qy", ".qz", ".qw"}

// encodeCSV writes a row for each frame, with the world transform of every node.
// Several clips follow one another, and a first column tells them apart.
func (e *export) encodeCSV() error {
	doc, takes, err := e.convert()
	if err != nil {
		return err
	}
	if len(doc.Nodes) == 0 {
		return errors.New("the input has no nodes to list")
	}
	rows, width, names := 0, 1+len(csvColumns)*len(doc.Nodes), make([]string, len(takes))
	for i := range takes {
		rows, names[i] = rows+len(takes[i].frames), takes[i].Name
	}
	if err := limits.CheckNumbers(float64(rows) * float64(width)); err != nil {
		return err
	}
	several := len(takes) > 1
	e.content = files.Content{csvHeader(doc.Nodes, several)}
	for i, name := range distinct(names) {
		t := &takes[i]
		var label []byte
		if several {
			label = append(csv.AppendText(nil, name), ',')
		}
		_, space := figure.Of(doc, &t.Clip).Measure(doc.Nodes, &t.Clip)
		decimals := lengthDecimals(space.Size())
		text, err := inBlocks(len(t.frames), width, func(out []byte, from, to int) []byte {
			rig := skeleton.NewRig(doc.Nodes, &t.Clip)
			for _, time := range t.frames[from:to] {
				rig.Pose(time)
				out = csv.AppendTime(append(out, label...), time)
				for node := range doc.Nodes {
					for _, x := range rig.Position(node) {
						out = number.AppendFixed(append(out, ','), x, decimals)
					}
					for _, x := range rig.Rotation(node) {
						out = number.AppendFixed(append(out, ','), x, quaternionDecimals)
					}
				}
				out = append(out, '\n')
			}
			return out
		})
		if err != nil {
			return err
		}
		e.content = append(e.content, text...)
	}
	return nil
}

func csvHeader(nodes []anim.Node, several bool) []byte {
	out := []byte("time")
	if several {
		out = []byte("clip,time")
	}
	names := make([]string, len(nodes))
	for i := range nodes {
		names[i] = nodeName(nodes, i)
	}
	for _, name := range distinct(names) {
		for _, column := range csvColumns {
			out = csv.AppendText(append(out, ','), name+column)
		}
	}
	return append(out, '\n')
}
