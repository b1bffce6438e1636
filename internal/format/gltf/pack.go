package gltf

import (
	"bytes"
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/taper/taper/internal/base/files"
	"github.com/taper/taper/internal/base/warning"
	"github.com/taper/taper/internal/format/jsontree"
)

// A Package is a file ready to write.
type Package struct {
	Content files.Content
	// Sidecars are the files that must be written beside it, and are not there yet.
	Sidecars []files.Entry
	// Needs lists the paths of all the sidecars that it names in its own folder.
	Needs []string
}

// Pack edits the file for a new home and returns it as a GLB or as .gltf. With
// no path, it is for a stream, and holds all its data itself. So does a GLB made
// from .gltf. Otherwise, what was a sidecar stays one.
func (f *File) Pack(binary bool, path string, neighbours *Neighbours) Package {
	p := packer{File: f, path: path, neighbours: neighbours, loaded: shelf{}}
	embed := path == "" || binary && !f.Binary
	for _, holder := range f.attachments() {
		p.attach(holder, embed, binary)
	}
	if binary && embed {
		f.mergeBuffers()
	}
	var bin files.Content
	for i, entry := range f.List("buffers") {
		switch b, uri := f.buffers[i], entry.Get("uri").Text(); {
		case b.content == nil:
			p.repoint(entry, b.path)
		case binary && i == 0 && !b.fallback && (embed || uri == ""):
			entry.Delete("uri")
			bin = b.content
		case isData(uri) && !b.changed:
		case isData(uri) || path == "":
			entry.Set("uri", encodeData("application/octet-stream", b.content))
		default:
			p.placeBuffer(entry, b)
		}
	}
	if binary {
		p.Content = joinChunks(f.json(false), bin, f.chunks)
		return p.Package
	}
	if len(f.chunks) > 0 {
		f.Warnings.Add(warning.LeftOut, "a .gltf cannot hold the GLB's %d extra chunks, so they are left out", len(f.chunks))
	}
	p.Content = files.Content{f.json(f.Binary || f.text == nil || bytes.Contains(bytes.TrimSpace(f.text), []byte("\n")))}
	return p.Package
}

// json returns the text as it was read if nothing in it has changed.
func (f *File) json(indent bool) []byte {
	edited := f.parsed == nil || slices.ContainsFunc(f.buffers, func(b buffer) bool { return b.changed })
	if !edited && bytes.Equal(f.Root.Compact(), f.parsed.Compact()) {
		return bytes.TrimRight(f.text, "\x00\x1a")
	}
	if indent {
		return f.Root.Indented()
	}
	return f.Root.Compact()
}

type packer struct {
	*File
	Package
	path       string
	loaded     shelf
	neighbours *Neighbours
}

// attach makes sure that the output finds an image or another named file.
func (p *packer) attach(holder *jsontree.Value, embed, binary bool) {
	uri := holder.Get(uriName(holder)).Text()
	source := p.sidecarPath(uri)
	isImage := slices.Contains(p.List("images"), holder)
	if source == "" && (!isData(uri) || !embed || !binary || !isImage) {
		return
	}
	data, _, err := p.load(uri, p.loaded)
	mediaType := imageType(data)
	if err == nil && isImage && IsLFSPointer(data) {
		p.Warnings.Add(warning.Sidecar, "%s is a Git LFS pointer, not the image; fetch it with git lfs pull", source)
	}
	switch {
	case err != nil && errors.Is(err, files.ErrOutside) && p.path != "":
		if embed || !p.sameFolder() {
			p.Warnings.Add(warning.Sidecar, "%v. It is not copied; the output points to where it is", err)
		}
		p.repoint(holder, source)
	case err != nil:
		p.Warnings.Add(warning.Sidecar, "%v; the output still names it", err)
	case embed && binary && isImage && mediaType != "":
		holder.Delete("uri")
		holder.Set("mimeType", mediaType).Set("bufferView", p.addView(data))
	case source == "":
	case p.path == "" || embed && !isImage:
		mediaType = cmp.Or(mediaType, holder.Get("mimeType").Text(), mediaTypes[strings.ToLower(filepath.Ext(source))], "application/octet-stream")
		holder.Set(uriName(holder), encodeData(mediaType, files.Content{data}))
	default:
		p.placeCopy(holder, source, files.Content{data})
	}
}

// mediaTypes are those of the files that extensions name.
var mediaTypes = map[string]string{".ies": "application/x-ies-lm-63", ".json": "application/json", ".mp3": "audio/mpeg", ".wav": "audio/wav"}

func imageType(data []byte) string {
	for _, kind := range []struct {
		at          int
		magic, name string
	}{
		{0, "\x89PNG", "image/png"}, {0, "\xff\xd8\xff", "image/jpeg"}, {8, "WEBP", "image/webp"},
		{0, "\xabKTX 20", "image/ktx2"}, {4, "ftypavif", "image/avif"}, {0, "DDS ", "image/vnd-ms.dds"},
	} {
		if len(data) > kind.at && bytes.HasPrefix(data[kind.at:], []byte(kind.magic)) {
			return kind.name
		}
	}
	return ""
}

// addView appends bytes to a buffer, as a view of their own.
func (f *File) addView(data []byte) int {
	index := f.homeBuffer(nil)
	b := &f.buffers[index]
	offset := b.content.Len() + len(padding(b.content.Len()))
	b.content, b.changed = append(slices.Clip(b.content), padding(b.content.Len()), data), true
	f.List("buffers")[index].Set("byteLength", b.content.Len())
	return f.Root.Append("bufferViews", jsontree.NewObject().Set("buffer", index).Set("byteOffset", offset).Set("byteLength", len(data)))
}

// mergeBuffers joins the buffers that have data into a first one, the only one
// that a GLB can hold. Placeholders follow it.
func (f *File) mergeBuffers() {
	if len(f.buffers) < 2 || f.references().rawBuffers {
		return
	}
	entries := f.List("buffers")
	home := f.homeBuffer(nil)
	joined := buffer{content: files.Content{}, changed: true}
	buffers, kept := []buffer{{}}, []*jsontree.Value{f.List("buffers")[home]}
	indices, offsets := make([]int, len(entries)), make([]int, len(entries))
	for i, entry := range entries {
		if b := f.buffers[i]; b.content == nil {
			indices[i], buffers, kept = len(buffers), append(buffers, b), append(kept, entry)
		} else {
			joined.content = append(joined.content, make([]byte, -joined.content.Len()&7))
			offsets[i], joined.content = joined.content.Len(), append(joined.content, b.content...)
		}
	}
	for _, view := range f.List("bufferViews") {
		for _, holder := range []*jsontree.Value{view, compression(view)} {
			if r, err := f.regionOf(holder); err == nil {
				setOffset(holder.Set("buffer", indices[r.buffer]), r.start+offsets[r.buffer])
			}
		}
	}
	buffers[0], f.buffers = joined, buffers
	f.Root.SetItems("buffers", kept)
	f.settleBuffers()
}

func (p *packer) folder() string { return filepath.Dir(p.path) }

func (p *packer) sameFolder() bool { return files.Same(p.folder(), filepath.Dir(p.place.Path)) }

// repoint makes a URI lead from the output to a file that stays where it is.
func (p *packer) repoint(holder *jsontree.Value, source string) {
	if source == "" || p.path == "" || p.sameFolder() {
		return
	}
	if rel, err := filepath.Rel(files.Resolve(p.folder()), files.Resolve(source)); err == nil {
		holder.Set(uriName(holder), relativeURI(rel))
	}
}

// placeBuffer gives a buffer a sidecar. Changed data never takes the old name,
// which other files may use, and which the old JSON needs until it is replaced.
func (p *packer) placeBuffer(entry *jsontree.Value, b buffer) {
	if !b.changed && b.path != "" && !isOwnSidecar(b.path) {
		p.placeCopy(entry, b.path, b.content)
		return
	}
	like := ""
	if files.Same(p.path, p.place.Path) {
		like = b.path
	}
	p.placeAs(entry, ownSidecar(p.path, b.content), b.content, like)
}

// placeCopy keeps a sidecar's place beside the output, unless that is outside
// the output's folder or holds something else.
func (p *packer) placeCopy(holder *jsontree.Value, source string, content files.Content) {
	rel, err := filepath.Rel(files.Resolve(filepath.Dir(p.place.Path)), filepath.Join(files.Resolve(filepath.Dir(source)), filepath.Base(source)))
	if err == nil && p.sameFolder() {
		p.setURI(holder, rel)
		p.Needs = append(p.Needs, source)
		return
	}
	if err != nil || !filepath.IsLocal(rel) || !p.available(rel, content) {
		rel = stamped(filepath.Base(source), content)
	}
	p.placeAs(holder, rel, content, "")
}

// available reports whether a place under the output's folder is empty, or holds
// just this content.
func (p *packer) available(rel string, content files.Content) bool {
	path := filepath.Join(p.folder(), rel)
	if path == filepath.Clean(p.path) || !p.neighbours.leave(path, content) || !files.Under(files.Resolve(filepath.Dir(path)), files.Resolve(p.folder())) {
		return false
	}
	if i := slices.IndexFunc(p.Sidecars, func(e files.Entry) bool { return e.Path == path }); i >= 0 {
		return bytes.Equal(p.Sidecars[i].Content.Bytes(), content.Bytes())
	}
	return !files.Exists(path) || content.IsAt(path)
}

func (p *packer) placeAs(holder *jsontree.Value, rel string, content files.Content, like string) {
	p.setURI(holder, rel)
	path := filepath.Join(p.folder(), rel)
	if slices.Contains(p.Needs, path) {
		return
	}
	p.Needs = append(p.Needs, path)
	if !content.IsAt(path) {
		// A stamped name that holds other bytes is a damaged copy, and is mended.
		damaged := files.Exists(path) && strings.Contains(rel, stamp(content))
		p.Sidecars = append(p.Sidecars, files.Entry{Path: path, Content: content, New: !damaged, Here: true, Like: like})
	}
}

// setURI names a path relative to the output, in its old spelling if that is sound.
func (p *packer) setURI(holder *jsontree.Value, rel string) {
	old := holder.Get(uriName(holder)).Text()
	sound := !strings.ContainsAny(old, `\: `) && !strings.HasPrefix(old, "/") && (!strings.Contains(rel, "%") || old == relativeURI(rel))
	if !sound || p.sidecarPath(old) != filepath.Join(filepath.Dir(p.place.Path), rel) {
		holder.Set(uriName(holder), relativeURI(rel))
	}
}
