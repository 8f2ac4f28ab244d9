package main

import (
	"math"
	"testing"
)

func TestCells(t *testing.T) {
	var missing readings
	for want, got := range map[string]string{
		"≤ 0.5, met":        verdict(0.5, 0.5, figure),
		"≤ 0.5, **missed**": verdict(0.5001, 0.5, figure),
		"≤ 0.5":             verdict(1/missing.of("numpy"), 0.5, figure),
		"≤ 4 GiB, met":      verdict(1<<30, gridBytes, size),
		"12.3 ms":           seconds(0.01234),
		"1235 s":            seconds(1234.6),
		absent:              seconds(math.NaN()),
		"1,000,020×103":     shape{1_000_020, 103}.String(),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
