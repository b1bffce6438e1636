package batch

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/run/pipeline"
	"github.com/taper/taper/internal/run/settings"
)

func TestShardsAreFixedForGood(t *testing.T) {
	// The first eight bytes of each SHA-256, by sha256sum, modulo 8.
	for rel, want := range map[string]int{"walk.bvh": 3, "hero/run.glb": 6, "a/b/c.svg": 7} {
		for index := 1; index <= 8; index++ {
			if got := (Shard{index, 8}).has(filepath.FromSlash(rel)); got != (index == want) {
				t.Errorf("%s in shard %d/8: %t, want it in %d", rel, index, got, want)
			}
		}
	}
}

func TestParseList(t *testing.T) {
	for _, text := range []string{"a b.glb\né.bvh", "\ufeff\"a b.glb\" \r\n\r\n\xc3\xa9.bvh\r\n", "a b.glb\r\xe9.bvh\r", "a b.glb\x00é.bvh\x00",
		"\xff\xfea\x00 \x00b\x00.\x00g\x00l\x00b\x00\r\x00\n\x00\xe9\x00.\x00b\x00v\x00h\x00"} {
		if got := ParseList([]byte(text)); !slices.Equal(got, []string{"a b.glb", "é.bvh"}) {
			t.Errorf("%q gives %q", text, got)
		}
	}
}

// workshop returns a runner that doubles the speed, and a copy of a fixture.
func workshop(t *testing.T) (*Runner, string) {
	var stack settings.Stack
	stack.Base.Write.InPlace = true
	data, err := os.ReadFile(filepath.Join("..", "..", "..", "testdata", "walk.bvh"))
	path := filepath.Join(t.TempDir(), "walk.bvh")
	if err != nil || os.WriteFile(path, data, 0o644) != nil || stack.Flags.Add(settings.Find("speed"), "2") != nil {
		t.Fatal("cannot set up", err)
	}
	return &Runner{Pipeline: pipeline.Pipeline{Settings: &stack}, Update: true, Version: "v1"}, path
}

func TestUpdateMindsTheVersion(t *testing.T) {
	r, path := workshop(t)
	job := Job{Task: pipeline.Task{Input: path, Output: path + ".glb"}}
	for i, version := range []string{"v1", "v1", "v2", "v2"} {
		if r.Version = version; r.do(job).Skipped != (i%2 == 1) {
			t.Errorf("run %d, of %s, should have done the opposite", i, version)
		}
	}
}

func TestAStoppedRunInPlaceNeverRetimesTwice(t *testing.T) {
	// Each leaves the record as it is just before the file is replaced.
	stops := map[string]func(r *Runner, job Job){
		"with both contents": func(r *Runner, job Job) {
			r.Secure = func(*files.Claim, *pipeline.Outcome) error { return errors.New("stopped") }
			r.do(job)
			r.Secure = nil
		},
		"with the old content alone": func(r *Runner, job Job) {
			old := newUpdate(job.Task, r.Pipeline.Settings, r.Version).now
			old.Replacing = true
			if err := files.Write(false, old.entry(job.Output)); err != nil {
				t.Fatal(err)
			}
		},
	}
	for name, stop := range stops {
		for _, replaced := range []bool{false, true} {
			r, path := workshop(t)
			job := Job{Task: pipeline.Task{Input: path, Output: path}}
			if stop(r, job); !files.Exists(recordPath(path)) {
				t.Fatalf("%s: there is no record", name)
			}
			if replaced {
				r.Pipeline.Run(job.Task)
			}
			first, second := r.do(job), r.do(job)
			summary, err := pipeline.Summarise(path, nil, settings.Options{})
			if err != nil || summary.Clips[0].Duration != 2 || first.Skipped != replaced || !second.Skipped || second.Warnings != nil {
				t.Errorf("%s, stopped with the file replaced (%t): %+v, then %+v, gave %+v (%v)", name, replaced, first, second, summary, err)
			}
		}
	}
}

func TestAStoppedRunKeepsWhatTheLastOneDid(t *testing.T) {
	r, path := workshop(t)
	job := Job{Task: pipeline.Task{Input: path, Output: path}}
	r.do(job)
	other, _ := workshop(t)
	other.Secure = func(*files.Claim, *pipeline.Outcome) error { return errors.New("stopped") }
	if other.Pipeline.Settings.Flags.Add(settings.Find("speed"), "3") != nil || other.do(job).Err == nil {
		t.Fatal("the second run was not stopped")
	}
	if out := r.do(job); !out.Skipped {
		t.Errorf("the first run's options were applied again: %+v", out)
	}
}

func TestLinkedFoldersAreFollowedButNotInACircle(t *testing.T) {
	_, path := workshop(t)
	root := t.TempDir()
	if os.Symlink(filepath.Dir(path), filepath.Join(root, "linked")) != nil || os.Symlink(root, filepath.Join(root, "loop")) != nil {
		t.Skip("this system has no symbolic links")
	}
	jobs, err := (&Request{Inputs: []string{root}, Output: "out"}).Plan()
	if err != nil || len(jobs) != 1 || jobs[0].Output != filepath.Join("out", "linked", "walk.bvh") {
		t.Errorf("got %+v, %v", jobs, err)
	}
}
