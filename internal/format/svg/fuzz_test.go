package svg

import (
	"math"
	"testing"

	"github.com/taper/taper/internal/maths/plane"
)

func FuzzPathData(f *testing.F) {
	f.Add("m10.5.5.5.5 2e1-1E+1h-5v+5zl5 30")
	f.Add("M1 1c1-2 3 2 4 0s2-2 3 0Q6 3 7 1t2 0a2 1 30 1020 5A0 4 0 0 0 1 0")
	f.Fuzz(func(t *testing.T, data string) {
		path, err := parsePath(data)
		if err != nil || len(path) == 0 {
			return
		}
		ruler, chords := plane.NewRuler(path), 0.0
		for i := range path {
			chords += path[i].P[3].Sub(path[i].P[0]).Len()
			if i > 0 && !path[i].Starts && path[i].P[0] != path[i-1].P[3] {
				t.Fatalf("segment %d does not start where the one before ends", i)
			}
		}
		middle := ruler.At(ruler.Length() / 2)
		if !(ruler.Length() >= chords*(1-1e-6)-1e-100) || math.IsNaN(middle.X+middle.Y) {
			t.Fatalf("the length is %v, the chords make %v and the middle is %v", ruler.Length(), chords, middle)
		}
	})
}
