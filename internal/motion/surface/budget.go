package surface

import (
	"errors"
	"math"

	"github.com/taper/taper/internal/base/limits"
)

// A Budget counts the numbers that reading a file's meshes makes, so that a
// wrong count is refused before it is allocated.
type Budget struct{ spent float64 }

// Spend accounts for some more four-byte numbers, or refuses them.
func (b *Budget) Spend(numbers float64) error {
	if err := limits.CheckNumbers(b.spent + numbers); err != nil {
		return err
	}
	if err := limits.CheckMemory(4 * numbers); err != nil {
		return err
	}
	b.spent += numbers
	return nil
}

// ErrNotFinite refuses a mesh that has no place in the world.
var ErrNotFinite = errors.New("it has a number that is not finite")

// CheckFinite refuses NaN and infinity.
func CheckFinite[F float32 | float64](numbers []F) error {
	for _, x := range numbers {
		if !(math.Abs(float64(x)) <= math.MaxFloat32) {
			return ErrNotFinite
		}
	}
	return nil
}
