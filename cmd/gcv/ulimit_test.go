//go:build linux && !race

package main

import (
	"os/exec"
	"strings"
	"testing"
)

// The race detector cannot start in so little address space.
func TestUlimitGivesARefusalAndNoCrash(t *testing.T) {
	hollow := saved(t, "%%MatrixMarket matrix coordinate real general\n40000000 2 1\n1 1 1\n")
	for _, limit := range []string{"-v 2000000", "-d 500000"} {
		script := "ulimit " + limit + ` && exec gcv fit "$0"`
		output, _ := exec.CommandContext(t.Context(), "sh", "-c", script, hollow).CombinedOutput()
		if !strings.Contains(string(output), "--max-memory") {
			t.Errorf("under ulimit %s: %.300s", limit, output)
		}
	}
}
