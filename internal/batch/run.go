package batch

import (
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/taper/taper/internal/pipeline"
)

// A Runner does jobs.
type Runner struct {
	Pipeline pipeline.Pipeline
	// Workers is how many files may be in flight.
	Workers int
	// Update skips the files whose outputs this Version made from the same
	// content and options.
	Update  bool
	Version string
	// Finished, if set, is called as each job ends, from any goroutine.
	Finished func()
}

// Run does the jobs and reports on each, in order and one at a time.
func (r *Runner) Run(jobs []Job, report func(*pipeline.Outcome)) {
	var (
		next     atomic.Int64
		group    sync.WaitGroup
		mutex    sync.Mutex
		waiting  = map[int]*pipeline.Outcome{}
		reported int
	)
	work := func() {
		for i := int(next.Add(1)) - 1; i < len(jobs); i = int(next.Add(1)) - 1 {
			out := r.do(jobs[i])
			if r.Finished != nil {
				r.Finished()
			}
			mutex.Lock()
			for waiting[i] = &out; waiting[reported] != nil; reported++ {
				report(waiting[reported])
				delete(waiting, reported)
			}
			mutex.Unlock()
		}
	}
	for range min(r.Workers, len(jobs)) - 1 {
		group.Go(work)
	}
	work()
	group.Wait()
}

func (r *Runner) do(job Job) pipeline.Outcome {
	switch {
	case job.Err != nil:
		return pipeline.Outcome{Task: job.Task, Err: job.Err}
	case !r.Update:
		return r.Pipeline.Run(job.Task)
	}
	u := newUpdate(job.Task, r.Pipeline.Settings, r.Version)
	current, warnings := u.current()
	if current {
		out := pipeline.Outcome{Task: job.Task, Warnings: warnings}
		if job.Rehearse = true; r.Pipeline.TimeMap || r.Pipeline.Plot != "" {
			out = r.Pipeline.Run(job.Task) // the map and the plot must still show this file
		}
		out.Skipped = out.Err == nil
		return out
	}
	if err := u.begin(); err != nil {
		return pipeline.Outcome{Task: job.Task, Err: err}
	}
	out := r.Pipeline.Run(job.Task)
	out.Warnings = append(warnings, out.Warnings...)
	if err := u.finish(&out); err != nil {
		out.Warnings = append(out.Warnings, fmt.Sprintf("--update cannot remember this file: %v", err))
	}
	return out
}
