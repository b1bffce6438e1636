package batch

import (
	"encoding/json"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"time"

	"github.com/taper/taper/internal/files"
	"github.com/taper/taper/internal/pipeline"
	"github.com/taper/taper/internal/settings"
)

// stateFolder stands beside outputs and holds a record for each. With a file to
// each, shards share nothing, and a run that is killed loses at most one record.
const stateFolder = ".taper"

const recordVersion = 1

// A record says what an output was made from. One that cannot be read means only
// that the output is made again.
type record struct {
	Version int    `json:"version"`
	Taper   string `json:"taper"`
	Options string `json:"options"`
	// Inputs and Outputs give the SHA-256 of each file, or "" for one that could
	// not be read, by its path from the input's or the output's folder.
	Inputs  map[string]string `json:"inputs"`
	Outputs map[string]string `json:"outputs"`
	// Replacing is set while the input is being replaced in place.
	Replacing bool `json:"replacing,omitempty"`
}

// An update is the bookkeeping of one task under --update.
type update struct {
	pipeline.Task
	now             record
	path            string
	allowed         []string
	inPlace, dryRun bool
	started         time.Time
}

func newUpdate(task pipeline.Task, stack *settings.Stack, version string) *update {
	u := &update{
		Task: task, path: filepath.Join(filepath.Dir(task.Output), stateFolder, filepath.Base(task.Output)+".json"),
		allowed: append([]string{filepath.Dir(task.Input), "."}, stack.Base.Read.AllowDirs...),
		inPlace: files.Same(task.Input, task.Output), dryRun: stack.Base.Write.DryRun, started: time.Now(),
	}
	u.now = record{Version: recordVersion, Taper: version, Options: stack.Fingerprint(task.Input), Inputs: map[string]string{}, Outputs: map[string]string{}}
	name := filepath.Base(task.Input)
	u.now.Inputs[name] = digest(task.Input, name, nil)
	return u
}

// digest hashes a file by its path from another's folder. Unless it is that file
// itself, it must be under one of some folders.
func digest(owner, rel string, allowed []string) string {
	read := func(path string) ([]byte, error) { return files.ReadUnder(path, allowed) }
	if rel == filepath.Base(owner) {
		read = files.Read
	}
	data, err := read(filepath.Join(filepath.Dir(owner), filepath.FromSlash(rel)))
	if err != nil {
		return ""
	}
	return files.Content{data}.Digest()
}

func (u *update) outputDigest(rel string) string {
	return digest(u.Output, rel, append([]string{filepath.Dir(u.Output)}, u.allowed...))
}

// current reports whether the output is what running the task would make.
func (u *update) current() (current bool, warnings []string) {
	var old record
	data, err := files.Read(u.path)
	if err != nil || json.Unmarshal(data, &old) != nil || old.Version != recordVersion {
		return false, nil
	}
	name := filepath.Base(u.Input)
	if old.Options != u.now.Options {
		if u.inPlace && old.Outputs[name] == u.now.Inputs[name] {
			warnings = []string{"it was already retimed in place under other options; these apply on top of that"}
		}
		return false, warnings
	}
	if old.Replacing && u.inPlace && old.Inputs[name] != u.now.Inputs[name] {
		warnings = []string{"a run was stopped just as it replaced this file, so it is taken as done"}
		u.now.Outputs[name] = u.now.Inputs[name]
		if err := u.save(); err != nil {
			warnings = append(warnings, err.Error())
		}
		return true, warnings
	}
	// In place, the input is the earlier output, and doing it again would retime it twice.
	if !u.inPlace && (old.Taper != u.now.Taper || old.Inputs[name] != u.now.Inputs[name] || old.Inputs[name] == "") {
		return false, nil
	}
	for rel, sum := range old.Inputs {
		if rel != name && !u.inPlace && digest(u.Input, rel, u.allowed) != sum {
			return false, nil
		}
	}
	for rel, sum := range old.Outputs {
		if (!u.inPlace || rel == name) && u.outputDigest(rel) != sum {
			return false, nil
		}
	}
	return old.Outputs[filepath.Base(u.Output)] != "", nil
}

// begin notes that an input is about to be replaced, so that a run that is
// stopped before finish does not lead to its being retimed twice.
func (u *update) begin() error {
	if !u.inPlace {
		return nil
	}
	u.now.Replacing = true
	defer func() { u.now.Replacing = false }()
	return u.save()
}

// finish records what a task read and wrote.
func (u *update) finish(out *pipeline.Outcome) error {
	if out.Err != nil || out.Skipped || u.dryRun {
		if u.inPlace && !u.dryRun {
			return os.Remove(u.path)
		}
		return nil
	}
	sidecars := map[string]string{}
	for _, path := range out.Read[1:] {
		rel := relative(u.Input, path)
		sidecars[rel] = digest(u.Input, rel, u.allowed)
		if info, err := os.Stat(path); err == nil && !u.inPlace && info.ModTime().After(u.started) && info.ModTime().Before(time.Now()) {
			return errors.New(path + " changed while it was being read")
		}
	}
	maps.Copy(u.now.Inputs, sidecars)
	for _, path := range out.Written {
		rel := relative(u.Output, path)
		u.now.Outputs[rel] = u.outputDigest(rel)
	}
	return u.save()
}

// relative returns a path from another's folder, so that a tree can be moved.
func relative(owner, path string) string {
	folder, _ := filepath.Abs(filepath.Dir(owner)) // without a current folder, nothing was read
	path, _ = filepath.Abs(path)
	rel, _ := filepath.Rel(folder, path) // "" for another drive, which then counts as unreadable
	return filepath.ToSlash(rel)
}

func (u *update) save() error {
	data, err := json.MarshalIndent(u.now, "", "  ")
	if err != nil || u.dryRun {
		return err
	}
	return files.Write(u.inPlace, files.Entry{Path: u.path, Content: files.Content{data, []byte("\n")}})
}
