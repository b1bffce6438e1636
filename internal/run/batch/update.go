package batch

import (
	"encoding/json"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"time"

	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/run/pipeline"
	"github.com/taper/taper/internal/run/settings"
)

// stateFolder stands beside outputs and holds a record for each. With a file to
// each, shards share nothing.
const stateFolder = ".taper"

const recordVersion = 1

// A record says what an output was made from. One that cannot be read means only
// that the output is made again.
//
// The record of a file that replaces its input is written first, since doing that
// twice is not harmless. It therefore has to be true of either content.
type record struct {
	Version int    `json:"version"`
	Taper   string `json:"taper"`
	Options string `json:"options"`
	// Inputs and Outputs give the SHA-256 of each file, or "" for one that could
	// not be read, by its path from the input's or the output's folder.
	Inputs  map[string]string `json:"inputs"`
	Outputs map[string]string `json:"outputs"`
	// InputOptions are those that an input to be replaced was itself made under.
	InputOptions string `json:"input_options,omitempty"`
	// Replacing marks a record that was written first and has no Outputs. It is
	// only read.
	Replacing bool `json:"replacing,omitempty"`
}

func recordPath(output string) string {
	return filepath.Join(filepath.Dir(output), stateFolder, filepath.Base(output)+".json")
}

func readRecord(output string) (r record) {
	data, err := files.Read(recordPath(output))
	if err != nil || json.Unmarshal(data, &r) != nil || r.Version != recordVersion {
		return record{}
	}
	return r
}

func (r *record) entry(output string) files.Entry {
	data, _ := json.MarshalIndent(r, "", "  ") // it holds nothing that JSON cannot
	return files.Entry{Path: recordPath(output), Content: files.Content{data, []byte("\n")}}
}

// optionsBehind returns the options under which a file got some content, or "".
func (r *record) optionsBehind(name, sum string) string {
	switch {
	case sum == "":
	case r.Outputs[name] == sum, r.Replacing && r.Inputs[name] != sum:
		return r.Options
	case r.Inputs[name] == sum:
		return r.InputOptions
	}
	return ""
}

// An update is the bookkeeping of one task under --update.
type update struct {
	pipeline.Task
	now             record
	allowed         []string
	inPlace, dryRun bool
	started         time.Time
}

func newUpdate(task pipeline.Task, stack *settings.Stack, version string) *update {
	u := &update{
		Task: task, allowed: append([]string{filepath.Dir(task.Input), "."}, stack.Base.Read.AllowDirs...),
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

func (u *update) inputDigest() string { return u.now.Inputs[filepath.Base(u.Input)] }

// current reports whether the output is what running the task would make.
func (u *update) current() (current bool, warnings warning.List) {
	if u.inPlace {
		return u.alreadyApplied()
	}
	old, name := readRecord(u.Output), filepath.Base(u.Input)
	if old.Options != u.now.Options || old.Taper != u.now.Taper || old.Inputs[name] != u.inputDigest() || u.inputDigest() == "" {
		return false, nil
	}
	for rel, sum := range old.Inputs {
		if rel != name && digest(u.Input, rel, u.allowed) != sum {
			return false, nil
		}
	}
	for rel, sum := range old.Outputs {
		if u.outputDigest(rel) != sum {
			return false, nil
		}
	}
	return old.Outputs[filepath.Base(u.Output)] != "", nil
}

// alreadyApplied reports whether an input is itself the result of these options,
// under any version. The record is with the file, whatever link leads to it.
func (u *update) alreadyApplied() (applied bool, warnings warning.List) {
	for _, path := range []string{files.Resolve(u.Output), u.Output} {
		old := readRecord(path)
		switch u.now.InputOptions = old.optionsBehind(filepath.Base(path), u.inputDigest()); {
		case u.now.InputOptions == "":
		case u.now.InputOptions != u.now.Options:
			warnings.Add(warning.Update, "it was already retimed in place under other options; these apply on top of that")
			return false, warnings
		case old.Replacing:
			warnings.Add(warning.Update, "a run was stopped just as it replaced this file, so it is taken as done")
			if old.Replacing, old.Outputs = false, map[string]string{filepath.Base(path): u.inputDigest()}; !u.dryRun {
				if err := files.Write(true, old.entry(path)); err != nil {
					warnings.Add(warning.Update, "%v", err)
				}
			}
			return true, warnings
		default:
			return true, nil
		}
	}
	return false, nil
}

// foretell records the content that is about to replace the input.
func (u *update) foretell(claim *files.Claim, content files.Content) error {
	path := files.Resolve(u.Output)
	r, name := u.now, filepath.Base(path)
	r.Inputs, r.Outputs = map[string]string{name: u.inputDigest()}, map[string]string{name: content.Digest()}
	return claim.Write(r.entry(path))
}

// remember records what a task read, and wrote elsewhere.
func (u *update) remember(out *pipeline.Outcome) error {
	sidecars := map[string]string{}
	for _, path := range out.Read[1:] {
		rel := relative(u.Input, path)
		sidecars[rel] = digest(u.Input, rel, u.allowed)
		if info, err := os.Stat(path); err == nil && info.ModTime().After(u.started) && info.ModTime().Before(time.Now()) {
			return errors.New(path + " changed while it was being read")
		}
	}
	maps.Copy(u.now.Inputs, sidecars)
	for _, path := range out.Written {
		rel := relative(u.Output, path)
		u.now.Outputs[rel] = u.outputDigest(rel)
	}
	return files.Write(false, u.now.entry(u.Output))
}

// relative returns a path from another's folder, so that a tree can be moved.
func relative(owner, path string) string {
	folder, _ := filepath.Abs(filepath.Dir(owner)) // without a current folder, nothing was read
	path, _ = filepath.Abs(path)
	rel, _ := filepath.Rel(folder, path) // "" for another drive, which then counts as unreadable
	return filepath.ToSlash(rel)
}
