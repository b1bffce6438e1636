package arrange_test

import (
	"slices"
	"testing"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/arrange"
	"github.com/taper/taper/retime"
)

func TestAJoinHasAReferencePoseOnlyInFront(t *testing.T) {
	for _, keep := range []bool{false, true} {
		// The hand is at 50 in frame 0, and near 1 after it.
		hand := anim.Channel{Node: 1, Property: anim.Translation, Interpolation: anim.Linear, Width: 3, Times: []float64{0}, Values: []float32{0, 50, 0}}
		for k := 1; k <= 20; k++ {
			hand.Times, hand.Values = append(hand.Times, float64(k)/10), append(hand.Values, 0, 1+float32(k)/100, 0)
		}
		doc := &anim.Document{
			Nodes: []anim.Node{anim.NewNode("hips", -1), anim.NewNode("hand", 0)},
			Clips: []anim.Clip{{Name: "take", FPS: 10, Framed: true, Channels: []anim.Channel{hand}}},
		}
		result := apply(t, doc, arrange.Options{Clips: []string{"0", "0", "0"}, Join: "go", KeepRestFrame: keep})
		if warned := slices.Equal(result.WarningKinds, []string{"rest-frame"}); warned == keep {
			t.Errorf("keep %v: warnings %q", keep, result.Warnings)
		}
		options := retime.Options{Bake: true}
		if keep {
			options.KeepRestFrame, options.Speed = true, 0.5
		}
		report, err := retime.ApplyClip(doc, 0, options)
		if err != nil || len(report.Warnings) > 0 {
			t.Fatal(err, report.Warnings)
		}
		c := &doc.Clips[0].Channels[0]
		for k := range c.Times {
			if y := c.Value(k)[1]; (y > 2) != (k == 0) {
				t.Errorf("keep %v: frame %d has the hand at %v", keep, k, y)
			}
		}
	}
}
