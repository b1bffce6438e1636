package studio

import (
	"math"
	"testing"

	"github.com/taper/taper/internal/maths/space"
)

func TestAStrideGivesTheNextPassOfTheRealRetime(t *testing.T) {
	for input, recipe := range map[string]string{
		"take.bvh": `{"trim":"30f:66f","keep-rest-frame":true,"loop":true,"repeat":2}`,
		"pip.glb":  `{"trim":"3f:27f","reverse":true,"loop":true,"repeat":2}`,
	} {
		p := ask[struct {
			Duration, Lead float64
			Film           film
			Seam           seam
		}](t, opened(t, fixture(input)), "preview", `{"state":{"file":{},"clips":[`+recipe+`]},"measure":"pose"}`)
		positions, joints := floatsIn(p.Film.Positions), len(p.Seam.Joints)
		at := func(joint int, time float64) space.Vec {
			return space.Vec(positions[3*(joints*int(math.Round(time/p.Film.Duration*float64(p.Film.Count-1)))+joint):])
		}
		if len(p.Seam.Strides) != 1 || joints == 0 {
			t.Fatalf("%s: %d strides for %d joints", input, len(p.Seam.Strides), joints)
		}
		for joint, carrier := range p.Seam.Joints {
			s := p.Seam.Strides[carrier]
			if got, want := s.Turn.Rotate(at(joint, p.Lead+0.2)).Add(s.Shift), at(joint, p.Duration+0.2); got.Sub(want).Len() > 1e-3*s.Shift.Len() {
				t.Errorf("%s: joint %d is carried to %v, but the second pass has it at %v", input, joint, got, want)
			}
		}
	}
}
