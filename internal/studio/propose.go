package studio

import (
	"errors"
	"math"
	"strings"

	"github.com/taper/taper/internal/analysis"
	"github.com/taper/taper/internal/format/csv"
	"github.com/taper/taper/internal/maths/timebase"
	"github.com/taper/taper/internal/motion/clips"
)

// mostProposed keeps the pins of a long capture few enough to correct by eye.
const mostProposed = 40

// propose returns the spans between the key frames of what is kept, each with the
// profile that gives it back along the measure. Neighbours meet at one speed.
func (m *motionStudio) propose(r request) (any, error) {
	_, ruler, err := m.measured(r)
	if err != nil {
		return nil, err
	} else if ruler.Length() == 0 {
		return nil, errors.New("nothing moves in what you watch; choose something else under Watch")
	}
	shown, err := m.preview(r)
	if err != nil {
		return nil, err
	}
	type span struct {
		Start   float64   `json:"start"`
		End     float64   `json:"end"`
		Profile []float64 `json:"profile,omitempty"`
	}
	kept, proposed := shown.(*preview).Kept, []span{}
	fitted, err := analysis.Proposal(m.doc, r.Clip, r.Measure, ruler.Motion, kept[0], kept[1], mostProposed)
	for _, f := range fitted {
		proposed = append(proposed, span(f))
	}
	return map[string]any{"spans": proposed}, err
}

// tracks returns the source's trail as the CSV that taper fit trains on, with a key
// mark at each pin. The pose has no one trail, so its distance stands in as x.
func (m *motionStudio) tracks(r request) (any, error) {
	o, ruler, err := m.measured(r)
	if err != nil {
		return nil, err
	}
	keys := map[int]bool{0: true, len(ruler.Times) - 1: true}
	for _, pin := range o.Pins {
		source, _, _ := strings.Cut(pin, "=")
		if at, err := timebase.ParseMoment(source); err == nil {
			t, _ := at.Seconds(ruler.Duration(), ruler.FPS) // there is a rate
			keys[int(math.Round(t*ruler.FPS))] = true
		}
	}
	table := []byte("trajectory,time,x,y,z,key\n")
	for k, t := range ruler.Times {
		at, key := [3]float64{ruler.Covered[k]}, ",0\n"
		if !ruler.IsPose() && ruler.Trail != nil {
			at = ruler.Trail[k]
		}
		table = csv.AppendText(table, clips.Name(m.doc, r.Clip)+": "+ruler.Subject)
		for _, x := range append([]float64{t}, at[:]...) {
			table = csv.AppendTime(append(table, ','), x)
		}
		if keys[k] {
			key = ",1\n"
		}
		table = append(table, key...)
	}
	return map[string]any{"csv": string(table)}, nil
}
