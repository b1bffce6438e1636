package gltf

import (
	"bytes"
	"encoding/json"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/taper/taper/internal/base/files"
)

// Neighbours is what the files of one batch know of each other's sidecars. It is
// safe for concurrent use. A nil one stands for a file that is written alone.
type Neighbours struct {
	// Owners gives, for a path that several inputs' sidecars could be copied to,
	// the one that gets it, or "" if it is an output's.
	Owners map[string]string

	mutex   sync.Mutex
	folders map[string]*census
}

// leave reports whether the neighbours leave a path to some content.
func (n *Neighbours) leave(path string, content files.Content) bool {
	if n == nil {
		return true
	}
	owner, owned := n.Owners[path]
	return !owned || content.IsAt(owner)
}

// A census lists, for the name of each stamped buffer, the files of a folder that may use it.
type census struct {
	namers  map[string][]string
	expires time.Time
}

// censusLife is how long a census serves, in multiples of the time it took. A
// batch so spends a fixed share of its time on them, however large the folder.
const censusLife = 20

// censusName is a name in a form that no spelling of its URI, and no file
// system's folding of case or accents, can change.
func censusName(path string) string {
	return strings.Map(func(r rune) rune {
		if r = unicode.ToLower(r); r >= 'a' && r <= 'z' || r >= '0' && r <= '9' {
			return r
		}
		return -1
	}, norm.NFD.String(filepath.Base(path)))
}

// stampedIn returns the census names of the stamped buffers that a file mentions.
func stampedIn(path string) (names []string) {
	text := jsonAt(path)
	for _, at := range stampPattern().FindAllIndex(text, -1) {
		uri := string(text[bytes.LastIndexByte(text[:at[0]], '"')+1 : at[1]])
		_ = json.Unmarshal([]byte(`"`+uri+`"`), &uri) // it stays as it is if that fails
		decoded, _ := url.PathUnescape(uri)
		for _, spelling := range []string{uri, decoded} {
			names = append(names, censusName(spelling[strings.LastIndexAny(spelling, `/\`)+1:]))
		}
	}
	return slices.Compact(names)
}

func takeCensus(folder string) (*census, error) {
	start, c := time.Now(), &census{namers: map[string][]string{}}
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		if path := filepath.Join(folder, entry.Name()); !isOwnSidecar(path) && !strings.HasPrefix(entry.Name(), ".taper-") {
			for _, name := range stampedIn(path) {
				c.namers[name] = append(c.namers[name], path)
			}
		}
	}
	c.expires = time.Now().Add(censusLife * time.Since(start))
	return c, err
}

// Wrote notes a file, and the sidecars that it names.
func (n *Neighbours) Wrote(paths []string) {
	if n == nil {
		return
	}
	n.mutex.Lock()
	defer n.mutex.Unlock()
	for _, sidecar := range paths[1:] {
		if c := n.folders[filepath.Dir(sidecar)]; c != nil && isOwnSidecar(sidecar) {
			c.namers[censusName(sidecar)] = append(c.namers[censusName(sidecar)], paths[0])
		}
	}
}

func (n *Neighbours) namers(sidecar string) ([]string, error) {
	n.mutex.Lock()
	defer n.mutex.Unlock()
	folder := filepath.Dir(sidecar)
	if c := n.folders[folder]; c == nil || time.Now().After(c.expires) {
		c, err := takeCensus(folder)
		if err != nil {
			return nil, err
		}
		if n.folders == nil {
			n.folders = map[string]*census{}
		}
		n.folders[folder] = c
	}
	return slices.Clone(n.folders[folder].namers[censusName(sidecar)]), nil
}

// RemoveUnused removes those of some buffers that are as Taper wrote them and
// that no glTF in their folder names. A glTF is known by its content, so that a
// copy kept as hero.gltf.bak counts.
func (n *Neighbours) RemoveUnused(sidecars []string) {
	if n == nil {
		n = &Neighbours{}
	}
	for _, path := range sidecars {
		namers, err := n.namers(path)
		if err != nil || slices.ContainsFunc(namers, func(namer string) bool { return slices.Contains(stampedIn(namer), censusName(path)) }) {
			continue
		}
		if data, err := files.Read(path); err == nil && strings.HasSuffix(path, "."+stamp(files.Content{data})+".bin") {
			_ = os.Remove(path) // a leftover harms nothing
		}
	}
}
