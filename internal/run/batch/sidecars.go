package batch

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/parallel"
	"github.com/taper/taper/internal/format/gltf"
	"github.com/taper/taper/internal/run/pipeline"
)

// sidecarsOf returns the sidecars that the input of each job names.
func sidecarsOf(jobs []Job) [][]string {
	const numbersPerFile = 10_000
	sidecars := make([][]string, len(jobs))
	parallel.For(len(jobs), numbersPerFile*len(jobs), func(i int) {
		if job := &jobs[i]; job.Err == nil && job.Input != pipeline.Stream {
			sidecars[i] = gltf.SidecarsOf(job.Input)
		}
	})
	return sidecars
}

// shareOut says whose sidecar gets each path that several might be copied to: the
// first input's, however the work is timed or sharded.
func shareOut(jobs []Job) (owners map[string]string) {
	owners = map[string]string{}
	roots := map[string]bool{}
	for _, job := range jobs {
		if job.Err == nil && job.Input != job.Output {
			owners[filepath.Clean(job.Output)] = ""
			roots[strings.TrimSuffix(filepath.Clean(job.Input), job.rel)] = true
		}
	}
	if len(roots) < 2 {
		return owners // one tree is mirrored, and in it no two files share a path
	}
	for i, sidecars := range sidecarsOf(jobs) {
		for _, sidecar := range sidecars {
			rel := filepath.FromSlash(relative(jobs[i].Input, sidecar))
			path := filepath.Join(filepath.Dir(jobs[i].Output), rel)
			if _, taken := owners[path]; !taken && filepath.IsLocal(rel) {
				owners[path] = sidecar
			}
		}
	}
	return owners
}

// CheckSidecars refuses jobs whose outputs, or the reserved files, would replace a
// sidecar of any of their inputs.
func CheckSidecars(jobs []Job, reserved pipeline.Reserved) error {
	var replaced files.Set
	for flag, path := range reserved {
		replaced.Add(path, flag+" "+path)
	}
	for _, job := range jobs {
		if len(jobs) > 1 && job.Input != job.Output { // a lone export guards its own
			replaced.Add(job.Output, job.Output)
		}
	}
	if replaced.Empty() {
		return nil
	}
	for i, sidecars := range sidecarsOf(jobs) {
		if n := slices.IndexFunc(sidecars, func(path string) bool { return replaced.Label(path) != "" }); n >= 0 {
			return fmt.Errorf("%s: that is an input (a sidecar of %s), and would be lost; choose another name", replaced.Label(sidecars[n]), jobs[i].Input)
		}
	}
	return nil
}
