// Package hidden gives a public struct fields that only this module can reach, for
// what its packages tell each other and no release should promise.
package hidden

// Fields is embedded under an unexported alias, so that it adds nothing to the API.
type Fields[T any] struct{ value T }

func (f *Fields[T]) hidden() *T { return &f.value }

// Of returns the hidden fields of a struct.
func Of[T any](holder interface{ hidden() *T }) *T { return holder.hidden() }
