//go:build !linux && !darwin && !windows

package limits

import "math"

func systemMemory() float64 { return math.Inf(1) }
