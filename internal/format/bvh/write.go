package bvh

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/taper/taper/internal/format/number"
)

// Header returns all that comes before the rows, with standard keywords. Names
// and offsets that were read are written as they were.
func Header(joints []Joint, frames int, rate float64) []byte {
	out := []byte("HIERARCHY\n")
	var open []int
	closeTo := func(parent int) {
		for len(open) > 0 && open[len(open)-1] != parent {
			open = open[:len(open)-1]
			out = append(out, strings.Repeat("\t", len(open))+"}\n"...)
		}
	}
	for i := range joints {
		j := &joints[i]
		closeTo(j.Parent)
		indent, keyword := strings.Repeat("\t", len(open)), "JOINT"
		if j.EndSite {
			keyword = "End Site"
		} else if j.Parent < 0 {
			keyword = "ROOT"
		}
		out = fmt.Appendf(out, "%s%s\n%[1]s{\n%[1]s\tOFFSET", indent, strings.TrimSuffix(keyword+" "+j.Name, " "))
		out = append(out, j.offsetText...)
		for axis := 0; axis < 3 && j.offsetText == nil; axis++ {
			out = number.AppendFloat32(append(out, ' '), float32(j.Offset[axis]))
		}
		if !j.EndSite || len(j.Channels) > 0 {
			out = fmt.Appendf(out, "\n%s\tCHANNELS %d", indent, len(j.Channels))
			for _, c := range j.Channels {
				out = append(append(out, ' '), c.String()...)
			}
		}
		out, open = append(out, '\n'), append(open, i)
	}
	closeTo(-1)
	// Ten digits name any rate well within a millionth of any duration.
	step := number.Significant(1/rate, 10)
	return fmt.Appendf(out, "MOTION\nFrames: %d\nFrame Time: %s\n", frames, strconv.FormatFloat(step, 'f', -1, 64))
}
