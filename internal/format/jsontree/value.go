// Package jsontree holds JSON as a tree that keeps the order of members and the
// spelling of every name, string and number, so that a document can be edited in
// one place and written back the same everywhere else.
package jsontree

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
)

// A Kind is a type of JSON value.
type Kind byte

// The kinds. A nil *Value is Absent, and can be read like an empty object.
const (
	Absent Kind = iota
	Null
	Bool
	Number
	String
	Array
	Object
)

// Invalid is what Int returns for a member that is not a whole number of 0 or more.
const Invalid = math.MinInt32

// Kind returns the value's type.
func (v *Value) Kind() Kind {
	if v == nil {
		return Absent
	}
	return v.kind
}

// Items returns an array's elements, and nothing for any other value.
func (v *Value) Items() []*Value {
	if v.Kind() != Array {
		return nil
	}
	return v.items()
}

// Members returns an object's members, and nothing for any other value.
func (v *Value) Members() []*Value {
	if v.Kind() != Object {
		return nil
	}
	return v.items()
}

// At returns an array's element, or nil if there is none.
func (v *Value) At(i int) *Value {
	if items := v.Items(); i >= 0 && i < len(items) {
		return items[i]
	}
	return nil
}

// Get follows names through nested objects. Of repeated names the last counts.
func (v *Value) Get(names ...string) *Value {
	for _, name := range names {
		i := v.find(name)
		if i < 0 {
			return nil
		}
		v = v.items()[i]
	}
	return v
}

func (v *Value) find(name string) int {
	members := v.Members()
	i := len(members) - 1
	for i >= 0 && members[i].name.text != name {
		i--
	}
	return i
}

// Raw returns a scalar as it was written.
func (v *Value) Raw() string {
	if v == nil {
		return ""
	}
	return v.raw()
}

// Text returns a string's content, and "" for any other value.
func (v *Value) Text() string {
	if v.Kind() != String {
		return ""
	}
	return unquote(v.raw())
}

func unquote(raw string) string {
	if !strings.Contains(raw, `\`) {
		return raw[1 : len(raw)-1]
	}
	text, _ := jsontext.AppendUnquote(nil, raw) // bad escapes become U+FFFD
	return string(text)
}

// Float returns a finite number's value.
func (v *Value) Float() (float64, bool) {
	if v.Kind() != Number {
		return 0, false
	}
	x, err := strconv.ParseFloat(v.raw(), 64)
	return x, err == nil
}

// Index returns a whole number from 0 to 2^31-1, or else Invalid.
func (v *Value) Index() int {
	if v.Kind() != Number {
		return Invalid
	}
	if n, err := strconv.Atoi(v.raw()); err == nil && n >= 0 && n <= math.MaxInt32 {
		return n
	}
	if x, ok := v.Float(); ok && x >= 0 && x <= math.MaxInt32 && x == math.Trunc(x) {
		return int(x)
	}
	return Invalid
}

// Int returns the Index of a member, or a default if it is absent or null.
func (v *Value) Int(name string, absent int) int {
	if member := v.Get(name); member.Kind() > Null {
		return member.Index()
	}
	return absent
}

// Set replaces or adds an object's member, and returns the object. The value is
// a *Value, a string, a bool, an int, a float, or a slice of ints or floats.
func (v *Value) Set(name string, value any) *Value {
	member := New(value)
	member.name = spelt(name)
	if i := v.find(name); i < 0 {
		v.hold(append(v.items(), member))
	} else if member.kind >= Array || v.items()[i].raw() != member.raw() { // an equal scalar stays shared with any clone
		v.items()[i] = member
	}
	return v
}

// Delete removes the members with any of these names.
func (v *Value) Delete(names ...string) {
	if v.Kind() == Object {
		v.hold(slices.DeleteFunc(v.items(), func(m *Value) bool { return slices.Contains(names, m.Name()) }))
	}
}

// Append adds an element to the array that an object holds under a name, making
// the array if need be, and returns the element's index.
func (v *Value) Append(name string, value any) int {
	if v.Get(name).Kind() != Array {
		v.Set(name, newContainer(Array, nil))
	}
	list := v.Get(name)
	list.hold(append(list.items(), New(value)))
	return len(list.items()) - 1
}

// SetItems replaces the elements of the array that an object holds under a name.
// With none, it removes the member.
func (v *Value) SetItems(name string, items []*Value) {
	if v.Set(name, newContainer(Array, items)); len(items) == 0 {
		v.Delete(name)
	}
}

// NewObject returns an empty object.
func NewObject() *Value { return newContainer(Object, nil) }

// New returns the Value for anything that Set takes.
func New(value any) *Value {
	switch x := value.(type) {
	case *Value:
		return x
	case string:
		return newScalar(String, quote(x))
	case bool:
		return newScalar(Bool, strconv.FormatBool(x))
	case int:
		return newScalar(Number, strconv.Itoa(x))
	case float64:
		return newScalar(Number, string(jsontext.AppendFloat(nil, x, 64)))
	case []int:
		return newArray(x)
	case []float64:
		return newArray(x)
	}
	panic("jsontree: no JSON form for this type")
}

func newArray[T any](elements []T) *Value {
	items := make([]*Value, len(elements))
	for i, e := range elements {
		items[i] = New(e)
	}
	return newContainer(Array, items)
}

func quote(text string) string {
	raw, _ := jsontext.AppendQuote(nil, text) // bad UTF-8 becomes U+FFFD
	return string(raw)
}

// Clone returns a copy that can be edited without changing v. Scalars, which no
// method changes, are shared.
func (v *Value) Clone() *Value {
	if v.Kind() < Array {
		return v
	}
	c, items := *v, make([]*Value, len(v.items()))
	for i, item := range v.items() {
		items[i] = item.Clone()
	}
	c.hold(items)
	return &c
}

// Walk calls visit on each value inside v, parents first, and goes into those
// for which it returns true.
func (v *Value) Walk(visit func(parent, child *Value) bool) {
	if v == nil {
		return
	}
	for _, item := range v.items() {
		if visit(v, item) && item.kind >= Array {
			item.Walk(visit)
		}
	}
}
