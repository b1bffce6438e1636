// Package lineage remembers a hierarchy for as long as its holder promises not to change it.
// The public functions take bare nodes, and must go through them all on each call. This
// spares that to a run that makes a call for each of thousands of clips.
package lineage

import (
	"sync"
	"unsafe"
)

// Children lists those of each node.
type Children [][]int

type identity struct {
	first unsafe.Pointer
	count int
}

var held sync.Map

func identityOf[N any](nodes []N) identity {
	return identity{unsafe.Pointer(unsafe.SliceData(nodes)), len(nodes)}
}

// Hold promises that some nodes form a sound hierarchy, which stays as it is until release.
func Hold[N any](nodes []N, parent func(*N) int) (release func()) {
	children := make(Children, len(nodes))
	for i := range nodes {
		if p := parent(&nodes[i]); p >= 0 {
			children[p] = append(children[p], i)
		}
	}
	held.Store(identityOf(nodes), children)
	return func() { held.Delete(identityOf(nodes)) }
}

// Of returns nil unless the very same nodes are being held.
func Of[N any](nodes []N) Children {
	found, _ := held.Load(identityOf(nodes))
	children, _ := found.(Children)
	return children
}
