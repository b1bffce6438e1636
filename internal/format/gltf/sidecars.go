package gltf

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"

	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/limits"
	"github.com/taper/taper/internal/format/jsontree"
	"github.com/taper/taper/internal/format/textenc"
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

// LockSidecars keeps other writers from adding or removing the buffers that are
// named for a path.
func LockSidecars(path string) *files.Lock {
	return files.NewLock(filepath.Dir(path), "sidecars "+stem(path))
}

// SidecarsOf returns the paths of the files that the glTF at a path names,
// without reading them. A file that is not sound glTF names none.
func SidecarsOf(path string) []string {
	text := jsonAt(path)
	if !bytes.Contains(text, []byte(`ri"`)) { // of "uri" and "schemaUri"
		return nil
	}
	root, err := jsontree.Parse([]byte(textenc.Legible(string(text))))
	if err != nil {
		return nil
	}
	return (&File{Root: root, place: Place{Path: path}}).Inputs()[1:]
}

// stampsIn returns the endings, such as ".3fa2c1d9.bin", that a file mentions.
func stampsIn(path string) (stamps []string) {
	for _, found := range stampPattern().FindAll(jsonAt(path), -1) {
		stamps = append(stamps, string(found))
	}
	return stamps
}

// jsonAt returns the JSON of a .gltf or a GLB. Of any other file it reads only the
// start, and returns nothing, as it does for a file that cannot be read.
func jsonAt(path string) []byte {
	if files.LeadsToStream(path) {
		return nil
	}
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
