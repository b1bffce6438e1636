package jsontree

import (
	"strings"
	"sync"
	"unsafe"
)

// A Value is any JSON value. A glTF of many clips has hundreds of thousands, so one
// takes 32 bytes: a scalar's text and a container's items lie in the same fields.
type Value struct {
	data   unsafe.Pointer
	name   *name // of a member
	size   uint32
	room   uint32
	offset uint32
	kind   Kind
}

// A name is shared by the members that have it.
type name struct{ text, raw string }

// newNames has those that Set has given. Only the first few are kept, since some come from files.
var newNames struct {
	sync.Mutex
	known map[string]*name
}

func spelt(text string) *name {
	newNames.Lock()
	defer newNames.Unlock()
	n := newNames.known[text]
	if n == nil {
		if n = (&name{strings.Clone(text), quote(text)}); newNames.known == nil {
			newNames.known = map[string]*name{}
		}
		if len(newNames.known) < 256 {
			newNames.known[n.text] = n
		}
	}
	return n
}

func newScalar(kind Kind, raw string) *Value {
	v := &Value{kind: kind}
	v.spell(raw)
	return v
}

func newContainer(kind Kind, items []*Value) *Value {
	v := &Value{kind: kind}
	v.hold(items)
	return v
}

// Name returns the value's name in the object that holds it.
func (v *Value) Name() string {
	if v.name == nil {
		return ""
	}
	return v.name.text
}

// Offset returns where the value began in the text that was parsed.
func (v *Value) Offset() int { return int(v.offset) }

// raw returns a scalar's text. Of a container, that is empty.
func (v *Value) raw() string {
	if v.kind >= Array {
		return ""
	}
	return unsafe.String((*byte)(v.data), v.size)
}

// items returns an array's elements or an object's members. A scalar has none.
func (v *Value) items() []*Value {
	if v.kind < Array {
		return nil
	}
	return unsafe.Slice((**Value)(v.data), v.room)[:v.size]
}

func (v *Value) spell(raw string) {
	v.data, v.size = unsafe.Pointer(unsafe.StringData(raw)), uint32(len(raw))
}

func (v *Value) hold(items []*Value) {
	if v.kind >= Array {
		v.data, v.size, v.room = unsafe.Pointer(unsafe.SliceData(items)), uint32(len(items)), uint32(cap(items))
	}
}
