package retime

import (
	"fmt"
	"testing"

	"github.com/taper/taper/anim"
	"github.com/taper/taper/internal/maths/space"
)

// The expected values in this file were worked out independently, with SciPy.

var referenceAlphas = []float64{0.1, 0.25, 0.5, 0.75, 0.9}

func TestShapesGiveReferenceProgress(t *testing.T) {
	for _, c := range []struct {
		options Options
		want    []float64
	}{
		{Options{Profile: []float64{1, 25, 1}}, []float64{0.0307636, 0.1534091, 0.5, 0.8465909, 0.9692364}},
		{Options{Profile: []float64{25, 25, 1, 25, 25}}, []float64{0.1312421, 0.3157895, 0.5, 0.6842105, 0.8687579}},
		{Options{Profile: []float64{0, 1}}, []float64{0.01, 0.0625, 0.25, 0.5625, 0.81}},
		{Options{Accel: []float64{0.3}}, []float64{0.0865857, 0.2174765, 0.4417387, 0.6907015, 0.8660225}},
		{Options{Accel: []float64{-0.3}}, []float64{0.1293505, 0.3004345, 0.5483363, 0.7766595, 0.9110913}},
		{Options{Accel: []float64{-0.4}}, []float64{0.1440634, 0.3114619, 0.53721, 0.7656119, 0.9088506}},
		{Options{Accel: []float64{0.3}, AccelGain: 7}, []float64{0.0060996, 0.0223354, 0.0921712, 0.3349104, 0.6621572}},
		{Options{Accel: []float64{0.3}, AccelGain: 12}, []float64{0, 0, 0.0020178, 0.1997215, 0.5774404}},
		{Options{Ease: "ease-in-out"}, []float64{0.0197225, 0.1291619, 0.5, 0.8708381, 0.9802775}},
		{Options{Ease: "ease"}, []float64{0.0947963, 0.4085106, 0.8024034, 0.960459, 0.9943165}},
		{Options{Ease: "sine-in-out"}, []float64{0.0244717, 0.1464466, 0.5, 0.8535534, 0.9755283}},
		{Options{Ease: "trapezoid(0.25,0.75)"}, []float64{0.0266667, 0.1666667, 0.5, 0.8333333, 0.9733333}},
	} {
		c.options.FPS = 20
		clip, _ := retimed(t, document(clock(1)), c.options)
		for i, alpha := range referenceAlphas {
			near(t, fmt.Sprintf("%+v at %v", c.options, alpha), valueAt(&clip.Channels[0], alpha)[0], c.want[i], 2e-7)
		}
	}
}

func TestLectureExample(t *testing.T) {
	doc := document(scalar(anim.Linear, []float64{22.0 / 24, 67.0 / 24}, -5, 5))
	clip, _ := retimed(t, doc, Options{Pins: []string{"keys"}, Ease: fmt.Sprintf("trapezoid(%v,%v)", 12.0/45, 28.0/45), FPS: 24})
	for frame, want := range map[int]float64{28: -4.5081967, 34: -3.0327869, 42: -0.4098361, 50: 2.2131148, 60: 4.5274831} {
		near(t, fmt.Sprint("x at frame ", frame), float64(clip.Channels[0].Values[frame]), want, 1e-6)
	}
}

func TestInterpOnIrregularKeys(t *testing.T) {
	doc := document(scalar(anim.Linear, []float64{0, 0.2, 1, 1.5, 3, 4}, 0, 1, 1.5, 4, 3, 3.5))
	for kind, want := range map[string][]float64{
		"catmull-rom":    {0.5546875, 1.25, 2.7903646, 4.2314815, 3.1770833},
		"akima":          {0.609375, 1.278138, 2.8753003, 3.8242761, 3.152185},
		"catmull-rom(0)": {0.5, 1.25, 2.75, 4 - 7.0/27, 3.25},
		"smoothstep":     {0.5, 1.25, 2.75, 4 - 7.0/27, 3.25},
	} {
		clip, _ := retimed(t, doc, Options{Interp: kind})
		if c := clip.Channels[0]; c.Interpolation != anim.Cubic || len(c.Times) != 6 {
			t.Errorf("%s gave %d %s keys", kind, len(c.Times), c.Interpolation)
		}
		for i, at := range []float64{0.1, 0.6, 1.25, 2, 3.5} {
			near(t, fmt.Sprint(kind, " at ", at), valueAt(&clip.Channels[0], at)[0], want[i], 1e-6)
		}
	}
}

// referenceCurve is M0,0 C0,100 20,100 300,0 as one Hermite segment.
func referenceCurve() anim.Channel {
	return travel(0, anim.Cubic, []float64{0, 1}, 0, 0, 0, 0, 0, 0, 0, 300, 0, 840, -300, 0, 300, 0, 0, 0, 0, 0)
}

func TestArcLengthOfReferenceCurve(t *testing.T) {
	doc := document(referenceCurve())
	near(t, "length", originMeasure(doc.Nodes, &doc.Clips[0], []int{0}, 1).total(), 368.243143, 1e-5)
	clip, _ := retimed(t, doc, Options{Along: "node:root"})
	for i, want := range [][]float64{{1.9253003, 36.7421097}, {35.3910134, 74.4394378}, {125.6263619, 59.0455389}, {213.1719627, 30.5940365}, {265.3063292, 12.34417}} {
		near(t, fmt.Sprint("miss at ", referenceAlphas[i]), space.Distance(want, valueAt(&clip.Channels[0], referenceAlphas[i])), 0, 1e-3)
	}
}

func TestRampGivesReferenceTimes(t *testing.T) {
	doc := document(scalar(anim.Step, []float64{1, 1.5, 2, 3}, 1, 2, 3, 4))
	clip, _ := retimed(t, doc, Options{Ramp: []string{"1s=1", "2s=0.25"}})
	sameKeys(t, clip.Channels[0], []float64{1, 1.6266715, 2.8483925, 6.8483925}, 1, 2, 3, 4)

	clip, _ = retimed(t, doc, Options{Ramp: []string{"1s=1", "2s=0.25"}, Speed: 2})
	near(t, "duration at twice the speed", clip.Duration(), 6.8483925/2, 1e-6)
}
