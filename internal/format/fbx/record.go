package fbx

import "github.com/taper/taper/internal/base/limits"

// A Record is a name with values and children.
type Record struct {
	Name     string
	Values   []Value
	Children []*Record

	span
}

// A span is where a record was read. Its children lie from open to shut, and what
// closes their list, if anything does, from shut to end.
type span struct {
	file                   *File
	self                   *Record
	start, open, shut, end uint32
}

// NewRecord returns a record without children.
func NewRecord(name string, values ...Value) *Record { return &Record{Name: name, Values: values} }

// With appends children to a new record and returns it. Given none, it still makes
// the record one that has a list of children, which text shows as braces.
func (r *Record) With(children ...*Record) *Record {
	if r.Children = append(r.Children, children...); r.Children == nil {
		r.Children = []*Record{}
	}
	return r
}

// Child returns the first child of a name, or nil. The record may be nil.
func (r *Record) Child(name string) *Record {
	if r != nil {
		for _, c := range r.Children {
			if c.Name == name {
				return c
			}
		}
	}
	return nil
}

// Value returns a value, or the zero Value if there is none. The record may be nil.
func (r *Record) Value(i int) Value {
	if r == nil || i < 0 || i >= len(r.Values) {
		return Value{}
	}
	return r.Values[i]
}

// isBlock reports whether a new record has a list of children, even an empty one.
// Autodesk's reader passes over stacks and layers that lack it.
func (r *Record) isBlock() bool {
	return r.Children != nil || len(r.Values) == 0 || r.Name == "AnimationStack" || r.Name == "AnimationLayer"
}

// An arena allocates the records of one file in blocks.
type arena struct {
	records []Record
	values  []Value
	lists   []*Record
	pending []*Record // the children so far of the records being read
	names   map[string]string
	made    int // records and values since memory was last checked
}

func take[T any](block *[]T, n int) []T {
	const blockSize = 512
	if n > len(*block) {
		if n > blockSize/4 {
			return make([]T, n)
		}
		*block = make([]T, blockSize)
	}
	taken := (*block)[:n:n]
	*block = (*block)[n:]
	return taken
}

// reserve checks, now and then, that memory has room for more records or values.
func (a *arena) reserve(n int) error {
	const batch, bytesEach = 1 << 19, 128
	if a.made += n; a.made < batch {
		return nil
	}
	n, a.made = a.made, 0
	return limits.CheckMemory(float64(n) * bytesEach)
}

func (a *arena) record(f *File, name []byte, start int) *Record {
	r := &take(&a.records, 1)[0]
	r.Name, r.file, r.self, r.start = a.intern(name), f, r, uint32(start)
	return r
}

func (a *arena) intern(name []byte) string {
	if len(name) == 1 { // P and C, most of a file, need no allocation
		return string(name)
	}
	known, ok := a.names[string(name)]
	if !ok {
		if a.names == nil {
			a.names = map[string]string{}
		}
		known = string(name)
		a.names[known] = known
	}
	return known
}

// adopt gives a record the children that have been pending since there were first.
func (a *arena) adopt(r *Record, first int) {
	if n := len(a.pending) - first; n > 0 {
		r.Children = take(&a.lists, n)
		copy(r.Children, a.pending[first:])
		a.pending = a.pending[:first]
	}
}
