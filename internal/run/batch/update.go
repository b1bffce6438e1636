package batch

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format"
	"github.com/taper/taper/internal/format/gltf"
	"github.com/taper/taper/internal/run/pipeline"
	"github.com/taper/taper/internal/run/settings"
)

// stateFolder stands beside outputs and holds a record for each. With a file to
// each, shards share nothing.
const stateFolder = ".taper"

const recordVersion = 1

// A record says what an output was made from.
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
	// TimeMap has the rows of a replaced input, which cannot be worked out again.
	TimeMap string `json:"time_map,omitempty"`
	// Replacing marks a record that was written first and has no Outputs. It is
	// only read.
	Replacing bool `json:"replacing,omitempty"`
}

func recordPath(output string) string {
	return filepath.Join(filepath.Dir(output), stateFolder, filepath.Base(output)+".json")
}

// readRecord returns an empty record if there is none, or none that can be read.
func readRecord(output string) (r record, damaged bool) {
	data, err := files.Read(recordPath(output))
	if err != nil || json.Unmarshal(data, &r) != nil || r.Version != recordVersion {
		return record{}, files.Exists(recordPath(output))
	}
	return r, false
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
	// alike are the fingerprints of the same options with and without a needless --format.
	alike []string
	// rows are those stored for an input that is already replaced.
	rows    string
	started time.Time
}

func newUpdate(task pipeline.Task, stack *settings.Stack, version string) *update {
	u := &update{
		Task: task, allowed: append([]string{filepath.Dir(task.Input), "."}, stack.Base.Read.AllowDirs...),
		inPlace: files.Same(task.Input, task.Output), dryRun: stack.Base.Write.DryRun, started: time.Now(),
	}
	u.now = record{Version: recordVersion, Taper: version, Options: stack.Fingerprint(task.Input), Inputs: map[string]string{}, Outputs: map[string]string{}}
	taken := takenIn(task.Input, stack)
	u.now.Options += taken
	for _, name := range []string{"", format.OfPath(task.Input).Name} {
		if spelt := *stack; u.inPlace {
			spelt.Base.Write.Format = name
			u.alike = append(u.alike, spelt.Fingerprint(task.Input)+taken)
		}
	}
	name := filepath.Base(task.Input)
	u.now.Inputs[name] = digest(task.Input, name, nil)
	return u
}

// takenIn returns a digest of the names and the content of the files that an input takes in, or "".
func takenIn(input string, stack *settings.Stack) string {
	options := stack.ForFile(input)
	var all files.Content
	for _, path := range options.TakenIn() {
		if files.Same(path, input) {
			continue
		}
		all = append(all, []byte(filepath.Base(path)+digest(path, filepath.Base(path), nil)))
		for _, sidecar := range gltf.SidecarsOf(path) {
			all = append(all, []byte(digest(path, relative(path, sidecar), append([]string{filepath.Dir(path), "."}, options.Read.AllowDirs...))))
		}
	}
	if all == nil {
		return ""
	}
	return " " + all.Digest()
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
func (u *update) current() (current bool, warnings warning.List, err error) {
	if u.inPlace {
		return u.alreadyApplied()
	}
	return u.alreadyMade(), nil, nil
}

func (u *update) alreadyMade() bool {
	old, _ := readRecord(u.Output) // making it again does no harm
	name := filepath.Base(u.Input)
	if old.Options != u.now.Options || old.Taper != u.now.Taper || old.Inputs[name] != u.inputDigest() || u.inputDigest() == "" {
		return false
	}
	for rel, sum := range old.Inputs {
		if rel != name && digest(u.Input, rel, u.allowed) != sum {
			return false
		}
	}
	for rel, sum := range old.Outputs {
		if u.outputDigest(rel) != sum {
			return false
		}
	}
	return len(old.Outputs) > 0 && !slices.Contains(slices.Collect(maps.Values(old.Outputs)), "") || old.Outputs[filepath.Base(u.Output)] != ""
}

// alreadyApplied reports whether an input is itself the result of these options,
// under any version. The record is with the file, whatever link leads to it.
func (u *update) alreadyApplied() (applied bool, warnings warning.List, err error) {
	for _, path := range []string{files.Resolve(u.Output), u.Output} {
		old, damaged := readRecord(path)
		name := filepath.Base(path)
		switch u.now.InputOptions = old.optionsBehind(name, u.inputDigest()); {
		case damaged:
			return false, nil, fmt.Errorf("%s: %s is damaged or too new, so Taper cannot tell whether it is already retimed; delete that to retime it", u.Input, recordPath(path))
		case u.now.InputOptions == "" && old.Version != 0 && old.Inputs[name] != u.inputDigest() && warnings == nil:
			warnings.Add(warning.Update, "it has changed since it was retimed in place, so it is taken as new")
		case u.now.InputOptions == "":
		case !slices.Contains(u.alike, u.now.InputOptions):
			return false, warning.List{{Kind: warning.Update, Text: "it was already retimed in place under other options; these apply on top of that"}}, nil
		case old.Replacing:
			warnings.Add(warning.Update, "a run was stopped just as it replaced this file, so it is taken as done")
			if old.Replacing, old.Outputs = false, map[string]string{name: u.inputDigest()}; !u.dryRun {
				err = files.Write(true, old.entry(path))
			}
			return true, warnings, err
		default:
			if old.Outputs[name] == u.inputDigest() {
				u.rows = old.TimeMap
			}
			return true, nil, nil
		}
	}
	return false, warnings, nil
}

// foretell records the content that is about to replace the input.
func (u *update) foretell(claim *files.Claim, content files.Content, rows []byte) error {
	path := files.Resolve(u.Output)
	r, name := u.now, filepath.Base(path)
	r.Inputs, r.Outputs = map[string]string{name: u.inputDigest()}, map[string]string{name: content.Digest()}
	r.TimeMap = string(rows)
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
