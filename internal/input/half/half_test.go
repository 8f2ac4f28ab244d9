package half

import (
	"math"
	"testing"
)

func TestLandmarksOfTheFormat(t *testing.T) {
	for bits, want := range map[uint16]float64{
		0x0000: 0,
		0x0001: 0x1p-24,
		0x0400: 0x1p-14,
		0x3c00: 1,
		0x3c01: 1 + 0x1p-10,
		0xc000: -2,
		0x7bff: 65504,
		0xfc00: math.Inf(-1),
	} {
		if Float64(bits) != want {
			t.Errorf("%#04x is %v, want %v", bits, Float64(bits), want)
		}
	}
	if !math.IsNaN(Float64(0x7e00)) {
		t.Errorf("0x7e00 is %v, want NaN", Float64(0x7e00))
	}
}
