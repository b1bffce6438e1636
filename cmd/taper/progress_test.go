package main

import (
	"testing"
	"time"
)

func TestTheProgressBarCountsEstimatesAndFitsItsTerminal(t *testing.T) {
	for _, c := range []struct {
		done, columns int
		elapsed       time.Duration
		want          string
	}{
		{0, 80, 5 * time.Second, "[                              ] 0/300"},
		{100, 80, time.Second / 2, "[##########                    ] 100/300"},
		{100, 80, 40 * time.Second, "[##########                    ] 100/300, 1m20s left"},
		{100, 52, 40 * time.Second, "100/300, 1m20s left"},
		{300, 8, 40 * time.Second, "300/300"},
	} {
		if got := progressLine(c.done, 300, c.elapsed, c.columns); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}
