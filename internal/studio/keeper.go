package studio

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/taper/taper/internal/base/fault"
	"github.com/taper/taper/internal/base/files"
)

// A work is what one of the pages edits.
type work interface {
	// resume starts from what was saved earlier.
	resume(*earlier) error
	// reread reads the input again, and starts from a state of the page. On an error it changes nothing.
	reread(state json.RawMessage) error
	// inputs are the input and its sidecars.
	inputs() []string
}

// A keeper saves work so that a later start finds it, and so that nothing else is lost.
type keeper struct {
	*Config
	work work
	// read is the digest of the inputs as the page shows them.
	read string
	// written has the digests of the files that are this work's own, as a record has.
	written map[string]string
	earlier *earlier
	// unsaved says that the state to start from is in no file.
	unsaved bool
}

func newKeeper(c *Config, w work, e *earlier) *keeper {
	return &keeper{Config: c, work: w, read: digest(w.inputs()...), written: map[string]string{}, earlier: e}
}

// serve gives a server the keeper's routes, and the names that it may write.
func (k *keeper) serve(s *Server) *Server {
	maps.Copy(s.routes, map[string]route{"offer": handle(k.offer), "go-on": handle(k.goOn), "check": handle(k.check), "reread": handle(k.reread)})
	if e := k.earlier; e != nil {
		s.Earlier = []string{e.output, e.recipeOut}[:len(s.Writes)]
	}
	return s
}

// A question stops a save until the user has answered it.
type question struct {
	// Input says that the input has changed. Otherwise Files are in the way.
	Input bool       `json:"input"`
	Files []obstacle `json:"files"`
}

type obstacle struct {
	Path string `json:"path"`
	// Changed tells a file that the work wrote from one that it never did.
	Changed bool   `json:"changed"`
	Digest  string `json:"digest"`
	// Aside is the name that it gets if it is kept.
	Aside string `json:"aside"`
}

func (q *question) Error() string {
	if q.Input {
		return "the input has changed since the studio read it, so nothing is saved"
	}
	return q.Files[0].Path + " holds something else, so nothing is saved"
}

// A consent is the answer about some files, by their digests, so that it does not
// cover what they hold later.
type consent struct {
	Replace []string `json:"replace"`
	Keep    bool     `json:"keep"`
}

// check answers whether the input is no longer what the page shows, with a digest of what it is.
func (k *keeper) check(struct{}) (any, error) {
	now := digest(k.work.inputs()...)
	return map[string]any{"changed": now != k.read && holdsData(k.Input), "digest": now}, nil
}

func (k *keeper) checkInput() error {
	if digest(k.work.inputs()...) != k.read && holdsData(k.Input) {
		return &question{Input: true}
	}
	return nil
}

func (k *keeper) reread(r struct{ State json.RawMessage }) (any, error) {
	if err := k.work.reread(r.State); err != nil {
		return nil, fmt.Errorf("the page still shows the file as it was, since the work does not fit it now: %w", err)
	}
	k.read, k.unsaved, k.earlier = digest(k.work.inputs()...), true, nil
	return struct{}{}, nil
}

func (k *keeper) key(path string) string { return relativeTo(filepath.Dir(k.Output), path) }

// replacing runs a write to some paths, once any that hold something else have been asked about.
func (k *keeper) replacing(paths []string, c consent, write func() error) (kept []string, err error) {
	var q question
	for _, path := range paths {
		if own, now := k.written[k.key(path)], digest(path); holdsData(path) && now != own {
			q.Files = append(q.Files, obstacle{path, own != "", now, newName(path, "-old", filepath.Ext(path))})
		}
	}
	if slices.ContainsFunc(q.Files, func(o obstacle) bool { return !slices.Contains(c.Replace, o.Digest) }) {
		return nil, &q
	}
	for _, o := range q.Files {
		if !c.Keep {
			break
		} else if err := os.Rename(o.Path, o.Aside); err != nil {
			return nil, fmt.Errorf("%s cannot be renamed: %w", o.Path, fault.Cause(err))
		}
		kept = append(kept, o.Aside)
		defer func() {
			if err != nil && !files.Exists(o.Path) {
				err = errors.Join(err, os.Rename(o.Aside, o.Path))
			}
		}()
	}
	return kept, write()
}

// wrote notes files as the work's own.
func (k *keeper) wrote(paths ...string) {
	for _, path := range paths {
		k.written[k.key(path)] = digest(path)
	}
}

// remember writes the record, and returns a warning if it cannot.
func (k *keeper) remember(r record) (warnings []string) {
	k.earlier, k.unsaved = nil, false
	r.Version, r.Saved, r.Input, r.Digest, r.Written = recordVersion, time.Now(), k.key(k.Input), k.read, k.written
	if files.LeadsToStream(k.Output) {
		return nil
	} else if err := files.Write(false, r.entry(k.Output)); err != nil {
		return []string{"the next start will not find this work: " + err.Error()}
	}
	return nil
}

// saved is the answer to a save.
type saved struct {
	Path     string    `json:"path"`
	Recipe   string    `json:"recipe,omitempty"`
	Kept     []string  `json:"kept"`
	Warnings pageTexts `json:"warnings"`
}
