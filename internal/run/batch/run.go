package batch

import (
	"sync"
	"sync/atomic"

	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/run/pipeline"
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
	// Secure, if set, is called just before an output replaces its input, from any
	// goroutine and as the claim's Before.
	Secure func(*files.Claim, *pipeline.Outcome) error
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
	out := pipeline.Outcome{Task: job.Task, Err: job.Err}
	if job.Err != nil {
		return out
	}
	write := &r.Pipeline.Settings.Base.Write
	overwrites := write.InPlace && files.Same(job.Input, job.Output)
	var claim *files.Claim
	if !write.DryRun && (overwrites || r.Update) {
		claim = files.NewClaim(job.Output)
		defer claim.Release()
	}
	var u *update
	var warnings warning.List
	if r.Update {
		u = newUpdate(job.Task, r.Pipeline.Settings, r.Version)
		if out.Skipped, warnings, out.Err = u.current(); out.Err != nil {
			return out
		} else if out.Skipped {
			return r.skip(u, warnings)
		}
	}
	if claim != nil && overwrites {
		claim.Before = func(content files.Content) error { return r.beforeReplacing(claim, u, &out, content) }
	}
	switch r.Pipeline.Fill(&out); {
	case out.Err != nil || out.Skipped:
		return out
	case claim == nil:
	case overwrites && !claim.Held():
		warnings.Add(warning.Update, "its folder takes no locks, so a run that overlaps this one could retime it again")
	case !overwrites:
		if err := u.remember(&out); err != nil {
			warnings.Add(warning.Update, "--update cannot remember this file: %v", err)
		}
	}
	out.Warnings = append(warnings, out.Warnings...)
	return out
}

// skip reports on a file that is up to date. The map and the plot must still show it.
func (r *Runner) skip(u *update, warnings warning.List) pipeline.Outcome {
	task := u.Task
	out := pipeline.Outcome{Task: task, Warnings: warnings}
	switch task.Rehearse = true; {
	case u.inPlace && r.Pipeline.TimeMap:
		if out.TimeMap = []byte(u.rows); u.rows == "" {
			out.Warnings.Add(warning.Update, "it has no rows in the time map, since the run that replaced it made none")
		}
	case r.Pipeline.TimeMap || r.Pipeline.Plot != "":
		out = r.Pipeline.Run(task)
	}
	out.Skipped = out.Err == nil
	return out
}

func (r *Runner) beforeReplacing(claim *files.Claim, u *update, out *pipeline.Outcome, content files.Content) (err error) {
	if u != nil {
		err = u.foretell(claim, content, out.TimeMap)
	}
	if err == nil && r.Secure != nil {
		err = r.Secure(claim, out)
	}
	out.Replaced = err == nil
	return err
}
