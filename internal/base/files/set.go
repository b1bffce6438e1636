package files

import (
	"io/fs"
	"os"
)

// A Set holds existing files, however their paths are spelt, each with a label.
// The zero value is empty.
type Set struct{ members map[likeness][]member }

// A likeness is equal for two views of one file, and seldom for two files.
type likeness struct{ size, modified int64 }

type member struct {
	info  fs.FileInfo
	label string
}

func likenessOf(info fs.FileInfo) likeness { return likeness{info.Size(), info.ModTime().UnixNano()} }

// Add adds the file at a path, if there is one.
func (s *Set) Add(path, label string) {
	if info, err := os.Stat(path); err == nil {
		s.AddInfo(info, label)
	}
}

// AddInfo adds a file by its description. Streams and folders hold nothing to lose.
func (s *Set) AddInfo(info fs.FileInfo, label string) {
	if s.members == nil {
		s.members = map[likeness][]member{}
	}
	if key := likenessOf(info); IsPlain(info.Mode()) && s.labelOf(info) == "" {
		s.members[key] = append(s.members[key], member{info, label})
	}
}

// Empty reports whether the set has no files.
func (s *Set) Empty() bool { return len(s.members) == 0 }

// Label returns the label of the file that a path leads to, or "" if it is no member.
func (s *Set) Label(path string) string {
	if s.Empty() {
		return ""
	}
	info, err := os.Stat(path)
	if err != nil {
		return ""
	}
	return s.labelOf(info)
}

func (s *Set) labelOf(info fs.FileInfo) string {
	for _, m := range s.members[likenessOf(info)] {
		if os.SameFile(m.info, info) {
			return m.label
		}
	}
	return ""
}
