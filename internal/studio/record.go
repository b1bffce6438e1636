package studio

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/taper/taper/internal/base/files"
)

// A record lies hidden beside an output, and says what the studio saved there and from
// what. Its paths are from the output's folder, so that the folder can move.
type record struct {
	Version int       `json:"version"`
	Saved   time.Time `json:"saved"`
	Input   string    `json:"input"`
	Digest  string    `json:"digest"` // of the input and its sidecars
	// The work is in a recipe or, for key drawings, in a list of edits.
	Recipe   string        `json:"recipe,omitempty"`
	Drawings *drawingState `json:"drawings,omitempty"`
	// Written has the digest of each file as the studio left it.
	Written map[string]string `json:"written"`
}

const recordVersion = 1

// The folder is the one in which batches keep their records.
const recordFolder, recordEnding = ".taper", ".studio"

func recordPath(output string) string {
	return filepath.Join(filepath.Dir(output), recordFolder, filepath.Base(output)+recordEnding)
}

// readRecord returns an output's record, or nil if there is none of this version that still leads to any work.
func readRecord(output string) *record {
	var r record
	if !holdsData(recordPath(output)) {
		return nil
	} else if data, err := files.Read(recordPath(output)); err != nil || json.Unmarshal(data, &r) != nil || r.Version != recordVersion || r.Written == nil {
		return nil
	}
	if r.Drawings != nil && holdsData(output) || r.Recipe != "" && holdsData(beside(output, r.Recipe)) {
		return &r
	}
	return nil
}

func (r *record) entry(output string) files.Entry {
	data, _ := json.MarshalIndent(r, "", "  ") // it came from JSON, or is text
	return files.Entry{Path: recordPath(output), Content: files.Content{data, []byte("\n")}, Here: true}
}

// beside returns the path that an output's record means.
func beside(output, path string) string {
	if path = filepath.FromSlash(path); filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(output), path)
}

// holdsData reports whether a path leads to something that writing would lose, unlike
// an empty file or a device.
func holdsData(path string) bool {
	info, err := os.Stat(path)
	return err == nil && files.IsPlain(info.Mode()) && info.Size() > 0
}

// digest sums up what some files hold, as far as they can be read.
func digest(paths ...string) string {
	sum := sha256.New()
	for _, path := range paths {
		if !holdsData(path) {
			continue
		} else if f, err := os.Open(path); err == nil {
			_, _ = io.Copy(sum, f) // a part has another digest than the whole
			_ = f.Close()
		}
	}
	return hex.EncodeToString(sum.Sum(nil))
}
