package pipeline

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/taper/taper/internal/base/hidden"
	"github.com/taper/taper/internal/base/limits"
	"github.com/taper/taper/internal/format/csv"
	"github.com/taper/taper/retime"
)

// TimeMapHeader is the first line of a time map.
const TimeMapHeader = "file,clip,output_time,source_time\n"

// checkTimeMap refuses a map whose row for each baked frame could not be held.
func checkTimeMap(file string, clip retime.Report) error {
	const times, points, copies = 20, 120, 4 // bytes for each row; the text is copied as it grows
	frames, row := clip.Duration*clip.FPS, float64(len(file)+len(clip.Name)+times)
	if err := cmp.Or(limits.CheckFile(frames*row), limits.CheckMemory(frames*(points+copies*row))); err != nil {
		return fmt.Errorf("--time-map: a row for each of %.0f frames %w", frames, err)
	}
	return nil
}

// appendTimeMap appends a clip's map as CSV. An unnamed clip goes by its index.
func appendTimeMap(rows []byte, file string, clip retime.Report) []byte {
	label := append(csv.AppendText(nil, file), ',')
	label = append(csv.AppendText(label, cmp.Or(clip.Name, strconv.Itoa(clip.Clip))), ',')
	output, source := clip.TimeMap()
	for i := range output {
		rows = append(csv.AppendTime(append(rows, label...), output[i]), ',')
		rows = append(csv.AppendTime(rows, source[i]), '\n')
	}
	return rows
}

func withoutMap(r retime.Report) retime.Report {
	bare := retime.Report{
		Clip: r.Clip, Name: r.Name, FPS: r.FPS, Cycle: r.Cycle, MaxError: r.MaxError,
		SourceDuration: r.SourceDuration, Duration: r.Duration, SourceKeys: r.SourceKeys, Keys: r.Keys,
	}
	*hidden.Of(&bare) = *hidden.Of(&r)
	return bare
}
