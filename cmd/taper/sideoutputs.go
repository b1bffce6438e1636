package main

import (
	"cmp"
	"io"
	"maps"
	"os"
	"slices"

	"github.com/taper/taper/internal/base/fault"
	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/run/pipeline"
)

// sideOutputs gather the time map and the plot of a retime. What they say of a
// replaced input cannot be worked out again, so that is stored before it goes.
type sideOutputs struct {
	console       *console
	timeMap, plot string

	rows    files.Content
	picture []byte
	log     files.Log
	claim   *files.Claim // on the log
	// stream, if set, takes the rows as each input is replaced, one file at a time.
	stream io.Writer
}

func (s *sideOutputs) reserved() pipeline.Reserved {
	return pipeline.Reserved{"--time-map": s.timeMap, "--plot": s.plot}
}

// open finds out, before any work, whether the files can be written.
func (s *sideOutputs) open(c *console, overwriting bool) (err error) {
	s.console, s.rows = c, files.Content{[]byte(pipeline.TimeMapHeader)}
	s.log.Path, s.log.Header = s.timeMap, s.rows[0]
	if overwriting && s.timeMap == pipeline.Stream {
		s.stream = c.stdout
	} else if overwriting && files.LeadsToStream(s.timeMap) {
		s.stream, err = os.OpenFile(s.timeMap, os.O_WRONLY, 0) // closed as the process ends
		err = fault.In(s.timeMap, err)
	} else if overwriting && s.timeMap != "" {
		s.claim = files.NewClaim(s.timeMap)
	}
	reserved := s.reserved()
	for _, flag := range slices.Sorted(maps.Keys(reserved)) {
		if path := reserved[flag]; path != "" && path != pipeline.Stream {
			err = cmp.Or(err, fault.In(flag, files.CheckWritable(path)))
		}
	}
	return err
}

func (s *sideOutputs) release() {
	if s.claim != nil {
		s.claim.Release()
	}
}

// secure stores what a file adds, just before it replaces its input.
func (s *sideOutputs) secure(claim *files.Claim, out *pipeline.Outcome) error {
	if out.Plot != nil && !files.LeadsToStream(s.plot) {
		if err := claim.Write(files.Entry{Path: s.plot, Content: files.Content{out.Plot}}); err != nil {
			return err
		}
	}
	switch {
	case s.timeMap == "":
		return nil
	case s.stream == nil:
		return s.log.Append(out.TimeMap)
	}
	s.rows = append(s.rows, out.TimeMap)
	return s.flush(s.stream)
}

func (s *sideOutputs) flush(w io.Writer) error {
	_, err := s.rows.WriteTo(w)
	s.rows = nil
	return fault.In("--time-map "+s.timeMap, err)
}

// add takes in a file that is done. Files come in order.
func (s *sideOutputs) add(out *pipeline.Outcome) {
	if s.picture = out.Plot; s.stream == nil || !out.Replaced {
		s.rows = append(s.rows, out.TimeMap)
	}
}

// close writes the files in full, with the rows in the order of the inputs.
func (s *sideOutputs) close(durable bool) error {
	var entries []files.Entry
	if s.stream != nil || s.timeMap == pipeline.Stream {
		if err := s.flush(cmp.Or(s.stream, s.console.stdout)); err != nil {
			return err
		}
	} else if s.timeMap != "" {
		entries = append(entries, files.Entry{Path: s.timeMap, Content: s.rows})
	}
	if s.picture != nil {
		entries = append(entries, files.Entry{Path: s.plot, Content: files.Content{s.picture}})
	}
	return files.Write(durable, entries...)
}
