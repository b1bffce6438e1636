package limits

import (
	"math"
	"strings"
	"testing"
)

func TestCheckMemoryRefusesOnlyWhatDoesNotFit(t *testing.T) {
	real := Memory
	defer func() { Memory = real }()
	Memory = func() int64 { return 1e9 }
	if err := CheckMemory(0.9e9); err != nil {
		t.Error(err)
	}
	if err := CheckMemory(2.5e9); err == nil || !strings.Contains(err.Error(), "about 2.5 GB of memory") {
		t.Errorf("2.5 GB in 1 GB gives %v", err)
	}
	if CheckMemory(math.NaN()) == nil {
		t.Error("an estimate that is not a number passes")
	}
}
