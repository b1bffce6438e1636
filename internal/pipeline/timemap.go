package pipeline

import (
	"cmp"
	"strconv"

	"github.com/taper/taper/internal/sheet"
)

// TimeMapHeader is the first line of a time map.
const TimeMapHeader = "file,clip,output_time,source_time\n"

// TimeMapRows returns the map of each clip as CSV. An unnamed clip goes by its index.
func (o *Outcome) TimeMapRows() (rows []byte) {
	for _, clip := range o.Clips {
		label := append(sheet.AppendText(nil, o.Input), ',')
		label = append(sheet.AppendText(label, cmp.Or(clip.Name, strconv.Itoa(clip.Clip))), ',')
		output, source := clip.TimeMap()
		for i := range output {
			rows = append(sheet.AppendTime(append(rows, label...), output[i]), ',')
			rows = append(sheet.AppendTime(rows, source[i]), '\n')
		}
	}
	return rows
}
