// Package batch retimes many files: it finds them, pairs each with its output,
// runs them on several cores, and remembers which are up to date.
package batch

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/taper/taper/exporters"
	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/lookup"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/format/gltf"
	"github.com/taper/taper/internal/run/pipeline"
)

// A Request is the files of a command line.
type Request struct {
	// Inputs are files, folders and globs. Listed are files from a list, if HasList.
	Inputs, Listed []string
	HasList        bool
	// Output is a file, a folder, a stream, or "" to replace each input.
	Output  string
	Format  string
	InPlace bool
	Shard   Shard
	// Adds says that --add was given, whose glob a shell may have spread into inputs.
	Adds bool
	// Passed is set by Plan, if it passes over files that could be taken.
	Passed string
}

// A Job is a task, or the reason why what the user named gives none.
type Job struct {
	pipeline.Task
	Err error
	rel string
}

// Many reports whether the request is a batch, however many files it finds.
func (r *Request) Many() bool {
	return r.HasList || len(r.Inputs) > 1 || slices.ContainsFunc(r.Inputs, func(arg string) bool { return files.IsFolder(arg) || isGlob(arg) })
}

// intoFolder reports whether the output is a folder.
func (r *Request) intoFolder() bool {
	if r.Output == "" || r.Output == pipeline.Stream {
		return false
	}
	return os.IsPathSeparator(r.Output[len(r.Output)-1]) || files.IsFolder(r.Output) || r.Many() && exporters.FormatOf(r.Output) == ""
}

// Plan returns the jobs of this shard, in order. It refuses a request in which
// any file, of any shard, would be written twice or over another's input.
func (r *Request) Plan() ([]Job, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	var f finder
	folder := r.intoFolder()
	if folder {
		f.avoid, _ = os.Stat(r.Output) // nil if it is not there yet
	}
	for _, arg := range r.Inputs {
		f.add(arg, filepath.Base(arg))
	}
	f.addListed(r.Listed)
	r.Passed = f.passedOver()
	if !folder && r.Output != "" && len(f.found) > 1 {
		return nil, r.tooMany(f.found)
	}
	jobs := make([]Job, len(f.found))
	for i, in := range f.found {
		job := Job{pipeline.Task{Input: in.path, Output: r.Output, KeepFormat: folder || r.Output == "", Found: in.walked}, in.err, in.rel}
		converts := r.Format != "" && r.Format != exporters.FormatOf(in.path)
		switch {
		case in.err != nil:
			job.Output = ""
		case r.Output == "" && converts:
			return nil, fmt.Errorf("--overwrite would put %s in %s; to convert, name an output with -o", strings.ToUpper(r.Format), in.path)
		case r.Output == "":
			job.Output = in.path
		case folder && converts:
			job.Output = filepath.Join(r.Output, strings.TrimSuffix(in.rel, filepath.Ext(in.rel))+format.Named(r.Format).Extensions[0])
		case folder:
			job.Output = filepath.Join(r.Output, in.rel)
		}
		jobs[i] = job
	}
	jobs, err := r.withoutRepeats(jobs)
	neighbours := &gltf.Neighbours{Owners: shareOut(jobs)}
	for i := range jobs {
		jobs[i].Neighbours = neighbours
	}
	return slices.DeleteFunc(jobs, func(j Job) bool { return !r.Shard.has(j.rel) }), err
}

// tooMany explains several inputs for one output file. Some are often words meant for a flag.
func (r *Request) tooMany(inputs []found) error {
	var names, missing []string
	for _, in := range inputs {
		if names = append(names, strconv.Quote(in.path)); !files.Exists(in.path) {
			missing = append(missing, strconv.Quote(in.path))
		}
	}
	problem := fmt.Sprintf("%d inputs cannot go to one file (%s)", len(inputs), lookup.Some(names, 4))
	switch {
	case missing != nil:
		return fmt.Errorf("there is no file %s, and %s; to choose clips, give --clip before each name", lookup.Some(missing, 4), problem)
	case r.Adds:
		return fmt.Errorf("-o %s: %s; --add takes one word, so quote its glob, as in --add \"clips/*\", or name a folder, as in -o out/", r.Output, problem)
	}
	return fmt.Errorf("-o %s: %s; name a folder, as in -o out/", r.Output, problem)
}

func (r *Request) check() error {
	piped := slices.Contains(r.Inputs, pipeline.Stream)
	switch {
	case len(r.Inputs) == 0 && !r.HasList:
		return errors.New("say what to retime: a file, a folder, a glob or --files-from; see taper help retime")
	case r.Output == "" && !r.InPlace:
		return errors.New("say where to write: -o FILE, -o DIR/ or --overwrite")
	case piped && (r.Many() || r.Output == "" || r.intoFolder()):
		return errors.New("standard input has no name, so it must be the only input, with -o FILE or -o -")
	case r.intoFolder() && files.Exists(filepath.Clean(r.Output)) && !files.IsFolder(r.Output):
		return fmt.Errorf("-o %s: that is a file, not a folder", r.Output)
	case r.Output != "" && r.Output != pipeline.Stream && !r.intoFolder() && r.Format == "" && exporters.FormatOf(r.Output) == "":
		return fmt.Errorf("-o %s: the name gives no format; end it in %s, or in / for a folder, or give --format", r.Output, format.Endings())
	}
	return nil
}

// withoutRepeats drops a file that was named twice, and refuses any other clash.
func (r *Request) withoutRepeats(jobs []Job) (kept []Job, err error) {
	if len(jobs) < 2 {
		return jobs, nil
	}
	folders := map[string]string{}
	identity := func(path string) string {
		folder := filepath.Dir(path)
		if folders[folder] == "" {
			folders[folder] = files.Resolve(folder)
		}
		path = filepath.Join(folders[folder], filepath.Base(path))
		if _, err := os.Readlink(path); err == nil {
			path = files.Resolve(path)
		}
		if runtime.GOOS == "windows" || runtime.GOOS == "darwin" {
			return strings.ToLower(path)
		}
		return path
	}
	inputs, readers, writers := make([]string, len(jobs)), map[string]int{}, map[string]int{}
	for i, job := range jobs {
		inputs[i] = identity(job.Input)
		readers[inputs[i]] = i
	}
	for i, job := range jobs {
		if job.Err == nil {
			output := identity(job.Output)
			first, taken := writers[output]
			switch reader, read := readers[output]; {
			case taken && inputs[first] == inputs[i]:
				continue
			case taken:
				return nil, fmt.Errorf("%s and %s would both be written to %s; give their folder instead, or run them apart", jobs[first].Input, job.Input, job.Output)
			case read && output != inputs[i]:
				return nil, fmt.Errorf("%s would be written over %s, which is an input too; choose another output folder", job.Input, jobs[reader].Input)
			case read && !r.InPlace:
				return nil, fmt.Errorf("%s would be written over itself; to replace it, use --overwrite", job.Input)
			}
			writers[output] = i
		}
		kept = append(kept, job)
	}
	return kept, nil
}

// A Shard is one of Count parts of a batch, from 1. The zero value is the whole.
type Shard struct{ Index, Count int }

// ParseShard reads "I/N".
func ParseShard(text string) (s Shard, err error) {
	index, count, _ := strings.Cut(text, "/")
	if s.Index, err = strconv.Atoi(index); err == nil {
		s.Count, err = strconv.Atoi(count)
	}
	if err != nil || s.Index < 1 || s.Index > s.Count {
		return s, errors.New("want I/N with I from 1 to N, such as 2/8")
	}
	return s, nil
}

// has is fixed for good, since the shards of one batch may run different versions.
func (s Shard) has(rel string) bool {
	if s.Count == 0 {
		return true
	}
	sum := sha256.Sum256([]byte(filepath.ToSlash(rel)))
	return binary.BigEndian.Uint64(sum[:])%uint64(s.Count) == uint64(s.Index-1)
}
