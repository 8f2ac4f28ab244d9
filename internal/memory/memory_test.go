package memory

import (
	"math"
	"testing"
)

func TestLimit(t *testing.T) {
	if got := Limit(12345); got != 12345 {
		t.Errorf("a given limit became %d", got)
	}
	if got := Limit(math.MaxInt64); got >= math.MaxInt {
		t.Errorf("a limit of %d allows sizes that overflow", got)
	}
	limit := Limit(0)
	if limit < 1<<20 {
		t.Errorf("the default limit is only %d bytes", limit)
	}
	if total := usable(); total > 0 && limit > total/4*3 {
		t.Errorf("the default limit, %d, is over three quarters of %d", limit, total)
	}
}

func TestFormat(t *testing.T) {
	for bytes, want := range map[float64]string{
		0: "0 B", 999: "999 B", 1000: "0.977 KiB", 1536: "1.5 KiB", 8 << 30: "8 GiB", 1 << 80: "1.05e+06 EiB",
		999.9 * 1024: "0.976 MiB", // not 1e+03 KiB
	} {
		if got := Format(bytes); got != want {
			t.Errorf("Format(%g) = %q, want %q", bytes, got, want)
		}
	}
}
