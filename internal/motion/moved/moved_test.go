package moved

import (
	"slices"
	"testing"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/base/lineage"
)

// scene has children before their parents: 4 holds 2 and 5, 2 holds 3, and 3 holds 0. Node 1 holds 6.
func scene() (nodes []anim.Node) {
	for i, parent := range []int{3, -1, 4, 2, -1, 4, 1} {
		nodes = append(nodes, anim.NewNode(string(rune('a'+i)), parent))
	}
	return nodes
}

func TestNodesAreThoseDrivenAndBelow(t *testing.T) {
	for _, c := range []struct {
		channels []anim.Channel
		want     []int
	}{
		{nil, nil},
		{[]anim.Channel{{Node: 2, Property: anim.Rotation}}, []int{0, 2, 3}},
		{[]anim.Channel{{Node: 4, Property: anim.Scale}, {Node: 3, Property: anim.Rotation}}, []int{0, 2, 3, 4, 5}},
		{[]anim.Channel{{Node: 6, Property: anim.Translation}, {Node: 4, Property: anim.Weights}, {Node: -1, Property: anim.Other}}, []int{6}},
	} {
		if got := Nodes(scene(), c.channels); !slices.Equal(got, c.want) {
			t.Errorf("%+v move %v, want %v", c.channels, got, c.want)
		}
		doc := &anim.Document{Nodes: scene(), Clips: make([]anim.Clip, 100)}
		release := Hold(doc)
		if got := Nodes(doc.Nodes, c.channels); !slices.Equal(got, c.want) || lineage.Of(doc.Nodes) == nil {
			t.Errorf("in a scene that is held, %+v move %v, want %v", c.channels, got, c.want)
		}
		release()
	}
}

func TestAPartKeepsWhatIsDrivenMovedAndAbove(t *testing.T) {
	nodes := scene()
	channels := []anim.Channel{{Node: 3, Property: anim.Rotation}, {Node: 1, Property: anim.Weights}, {Node: -1, Property: anim.Other}}
	for also, want := range map[int][]int{-1: {0, 1, 2, 3, 4}, 6: {0, 1, 2, 3, 4, 6}} {
		p := PartOf(nodes, channels, also)
		if !slices.Equal(p.Origins, want) || p.Index(5) != -1 {
			t.Errorf("with node %d the part has %v, want %v", also, p.Origins, want)
		}
	}
	p := PartOf(nodes, []anim.Channel{{Node: 5, Property: anim.Rotation}, channels[2]}, 6)
	var names string
	var parents []int
	for _, n := range p.Nodes {
		names, parents = names+n.Name, append(parents, n.Parent)
	}
	if names != "befg" || !slices.Equal(parents, []int{-1, -1, 1, 0}) || p.Channels[0].Node != 2 || p.Channels[1].Node != -1 {
		t.Errorf("the part has nodes %q under %v, and channels %+v", names, parents, p.Channels)
	}
	if nodes[5].Parent != 4 || channels[0].Node != 3 {
		t.Error("the whole scene was changed")
	}
}

func TestOnlyASoundHierarchyIsHeldAndOnlyUntilRelease(t *testing.T) {
	doc := &anim.Document{Nodes: scene(), Clips: make([]anim.Clip, 100)}
	release := Hold(doc)
	if part := (&anim.Document{Nodes: doc.Nodes[:3]}); part.CheckNodes() == nil {
		t.Error("a part of the nodes passes for the whole")
	}
	release()
	doc.Nodes[4].Parent = 0
	defer Hold(doc)()
	if doc.CheckNodes() == nil {
		t.Error("a cycle passes")
	}
}
