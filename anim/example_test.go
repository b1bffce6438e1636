package anim_test

import (
	"fmt"

	"github.com/taper/taper/anim"
)

// A cursor plays a channel, which holds its last value after its last key.
func Example() {
	slide := anim.Channel{
		Property: anim.Translation, Interpolation: anim.Linear, Width: 3,
		Times:  []float64{0, 2},
		Values: []float32{0, 0, 0, 10, 4, 0},
	}
	cursor, position := slide.Cursor(), make([]float64, slide.Width)
	for _, t := range []float64{0, 0.5, 3} {
		cursor.At(t, position)
		fmt.Println(t, position)
	}
	// Output:
	// 0 [0 0 0]
	// 0.5 [2.5 1 0]
	// 3 [10 4 0]
}
