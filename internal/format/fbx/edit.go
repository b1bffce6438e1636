package fbx

import (
	"errors"
	"slices"

	"github.com/taper/taper/internal/base/files"
)

var errForeignValue = errors.New("a value is missing, or was read from the other form of FBX")

// An Editor gathers changes to a file. It is not safe for concurrent use.
type Editor struct {
	file     *File
	replaced map[*Record][]*Record
	appended map[*Record][]*Record
}

// Edit returns an editor with no changes yet.
func (f *File) Edit() *Editor {
	return &Editor{f, map[*Record][]*Record{}, map[*Record][]*Record{}}
}

// Replace puts some records, or none, in the place of one, and overrules an earlier
// call for it. They may be or hold the file's own, even the old one: those keep their
// bytes, and the edits made within them.
func (e *Editor) Replace(old *Record, with ...*Record) {
	if old != nil && old != e.file.Root {
		e.replaced[old] = slices.Clone(with)
	}
}

// Append adds children after the last of a record's own.
func (e *Editor) Append(parent *Record, children ...*Record) {
	if parent != nil && len(children) > 0 {
		e.appended[parent] = append(e.appended[parent], children...)
	}
}

// Content returns the file with its changes. It shares bytes with the input.
func (e *Editor) Content() (files.Content, error) {
	if e.file.input != nil && len(e.replaced)+len(e.appended) == 0 {
		return files.Content{e.file.input}, nil
	}
	w := &writer{Editor: e, File: e.file, replacing: map[*Record]bool{}}
	for _, edits := range []map[*Record][]*Record{e.replaced, e.appended} {
		for r := range edits {
			if w.owns(r) {
				w.edited = append(w.edited, r.start)
			}
		}
	}
	slices.Sort(w.edited)
	if w.Binary {
		return w.binaryContent()
	}
	return w.textContent()
}

// A writer is what the two forms share in writing a file.
type writer struct {
	*Editor
	*File
	output
	edited    []uint32 // where the edited records start, in order
	replacing map[*Record]bool
	err       error
}

// hasEdits reports whether anything within one of the file's own records is changed.
func (w *writer) hasEdits(r *Record) bool {
	i, _ := slices.BinarySearch(w.edited, r.start)
	return i < len(w.edited) && w.edited[i] < r.end
}

// resolve calls write for each of the records that stand in the place of one.
func (w *writer) resolve(r *Record, write func(*Record)) {
	with, ok := w.replaced[r]
	if !ok || w.replacing[r] {
		write(r)
		return
	}
	w.replacing[r] = true
	for _, other := range with {
		w.resolve(other, write)
	}
	delete(w.replacing, r)
}

// eachChild calls write for each child that a record has once it is edited.
func (w *writer) eachChild(r *Record, write func(*Record)) {
	for _, children := range [][]*Record{r.Children, w.appended[r]} {
		for _, c := range children {
			w.resolve(c, write)
		}
	}
}
