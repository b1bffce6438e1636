package gltf

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/taper/taper/internal/files"
	"github.com/taper/taper/internal/limits"
	"github.com/taper/taper/internal/textenc"
)

// The buffers that Taper writes are named for their file and their content, as
// hero.3fa2c1d9.bin. New data therefore never overwrites old, and replacing the
// JSON switches from one whole state to the next.

const stampLength = 8

var stampPattern = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\.[0-9a-f]{8}\.bin`) })

func stamp(content files.Content) string { return content.Digest()[:stampLength] }

// stamped puts the stamp of some content before a name's extension.
func stamped(name string, content files.Content) string {
	return stem(name) + "." + stamp(content) + filepath.Ext(name)
}

func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

func ownSidecar(owner string, content files.Content) string {
	return stamped(stem(owner)+".bin", content)
}

func isOwnSidecar(path string) bool {
	return stampPattern().MatchString(path[max(0, len(path)-stampLength-len("..bin")):])
}

// OwnSidecars returns the buffers that Taper wrote for the .gltf now at a path.
func OwnSidecars(path string) (sidecars []string) {
	for _, suffix := range stampsIn(path) {
		sidecars = append(sidecars, filepath.Join(filepath.Dir(path), stem(path)+suffix))
	}
	return sidecars
}

// RemoveUnused removes those of some buffers, all in one folder, that are as
// Taper wrote them and that no glTF in the folder names. A glTF is known by its
// content, so that a copy kept as hero.gltf.bak counts.
func RemoveUnused(sidecars []string) {
	if len(sidecars) == 0 {
		return
	}
	folder := filepath.Dir(sidecars[0])
	entries, err := os.ReadDir(folder)
	if err != nil {
		return
	}
	var named []string
	for _, entry := range entries {
		if !isOwnSidecar(entry.Name()) {
			named = append(named, stampsIn(filepath.Join(folder, entry.Name()))...)
		}
	}
	for _, path := range sidecars {
		if slices.ContainsFunc(named, func(suffix string) bool { return strings.HasSuffix(path, suffix) }) {
			continue
		}
		if data, err := files.Read(path); err == nil && strings.HasSuffix(path, "."+stamp(files.Content{data})+".bin") {
			_ = os.Remove(path) // a leftover harms nothing
		}
	}
}

// scanned remembers stampsIn, so that a batch reads each neighbour once.
var scanned sync.Map

type scan struct {
	info   os.FileInfo
	stamps []string
}

// stampsIn returns the endings, such as ".3fa2c1d9.bin", that a file mentions.
func stampsIn(path string) (stamps []string) {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	if known, ok := scanned.Load(path); ok {
		if s := known.(scan); os.SameFile(s.info, info) && s.info.ModTime().Equal(info.ModTime()) && s.info.Size() == info.Size() {
			return s.stamps
		}
	}
	for _, found := range stampPattern().FindAll(jsonAt(path), -1) {
		stamps = append(stamps, string(found))
	}
	// A file changed within the clock's step could change again unnoticed.
	if time.Since(info.ModTime()) > 50*time.Millisecond {
		scanned.Store(path, scan{info, stamps})
	}
	return stamps
}

// jsonAt returns the JSON of a .gltf or a GLB. Of any other file it reads only the
// start, and returns nothing, as it does for a file that cannot be read.
func jsonAt(path string) []byte {
	f, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer f.Close() //nolint:errcheck // nothing was written
	head := make([]byte, 256)
	n, _ := f.ReadAt(head, 0)
	start, _ := textenc.Narrow(head[:n])
	size := int64(limits.FileBytes)
	if IsBinary(head) {
		size = min(size, headerSize+8+int64(le.Uint32(head[headerSize:])))
	} else if !bytes.HasPrefix(bytes.TrimSpace(start), []byte("{")) {
		return nil
	}
	text, _ := io.ReadAll(io.LimitReader(f, size))
	text, _ = textenc.Narrow(text)
	return text
}
