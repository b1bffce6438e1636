package figure

import (
	"fmt"
	"strings"
	"testing"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/importers"
)

func TestSidesFollowNames(t *testing.T) {
	for want, names := range map[Side][]string{
		Left:   {"LeftArm", "mixamorig:LeftFoot", "upper_arm.L", "l_hand", "lShldr", "LHipJoint", "Bip01 L Thigh", "mHipLeft"},
		Right:  {"RightArm", "hand_r", "rFoot", "RThumb", "leg_joint_R_1", "right_knee"},
		Centre: {"Root", "LowerBack", "Tail", "pelvis", "upright", "cleft", "ROOT", "LOD0", ""},
	} {
		for _, name := range names {
			if got := sideOf(name); got != want {
				t.Errorf("%q is %v, want %v", name, got, want)
			}
		}
	}
}

func TestStrokes(t *testing.T) {
	node := func(name string, parent int, y float64) anim.Node {
		n := anim.NewNode(name, parent)
		n.Translation[1] = y
		return n
	}
	bob := &anim.Clip{Channels: []anim.Channel{{
		Node: 1, Property: anim.Translation, Interpolation: anim.Linear, Width: 3,
		Times: []float64{0, 1}, Values: []float32{0, 1, 0, 0, 0.9, 0},
	}}}
	body := []anim.Node{node("floor", -1, 0), node("hips", 0, 1), node("spine", 1, 1), node("head", 2, 1), node("leg.L", 1, -1), node("foot", 4, -1)}
	for _, c := range []struct {
		name  string
		nodes []anim.Node
		clip  *anim.Clip
		want  string
	}{
		{"a fixed link is a bone", body, &anim.Clip{}, "[[0 1 2 3] [1 4 5]]"},
		{"a root that carries the hips is not drawn", body, bob, "[[1 2 3] [1 4 5]]"},
		{"a body of no size is a lone node", []anim.Node{node("a", -1, 1), node("b", 0, 0)}, &anim.Clip{}, "[[1]]"},
	} {
		if got := fmt.Sprint(Of(&anim.Document{Nodes: c.nodes}, c.clip).Strokes()); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestAVRMAsHumanoidIsItsSkeleton(t *testing.T) {
	// Only the hips turn, and there is no skin.
	doc, err := importers.Read(strings.NewReader(`{"asset":{"version":"2.0"},
		"extensions":{"VRMC_vrm_animation":{"humanoid":{"humanBones":{"hips":{"node":0},"spine":{"node":1}}}}},
		"nodes":[{"children":[1,2]},{"translation":[0,1,0]},{"translation":[1,0,0]}]}`), importers.Options{})
	if err != nil {
		t.Fatal(err)
	}
	turn := &anim.Clip{Channels: []anim.Channel{{Property: anim.Rotation, Interpolation: anim.Linear, Width: 4, Times: []float64{0, 1}, Values: []float32{0, 0, 0, 1, 0, 0, 1, 0}}}}
	if got := fmt.Sprint(Of(doc, turn).Nodes()); got != "[0 1]" {
		t.Errorf("the figure has nodes %s, want [0 1]", got)
	}
}
