package main

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"
)

// A dense solver would need gigabytes for these levels. With as many rows for each,
// ridge shrinks every level's mean by the same known share.
func TestManyLevelsAreNeverExpanded(t *testing.T) {
	const levels, each, lambda = 20000, 3, 2.0
	var text strings.Builder
	text.WriteString("g,y\n")
	for i := range levels * each {
		fmt.Fprintf(&text, "%d,%d\n", i%levels, i%levels%7+i/levels-1)
	}
	out := succeed(t, "", "fit", saved(t, text.String()), "--categorical", "g", "--no-intercept",
		"--lambda", fmt.Sprint(lambda), "--max-memory", "200MiB", "--json")
	var fit struct {
		Solver       string
		EDF          float64
		Coefficients []struct {
			Name  string
			Value float64
		}
	}
	if err := json.Unmarshal([]byte(out), &fit); err != nil {
		t.Fatal(err)
	}
	const share = each / (each + lambda)
	if fit.Solver != "sparse" || math.Abs(fit.EDF-share*levels) > 1e-6 || len(fit.Coefficients) != levels {
		t.Fatalf("solver %s gives edf %g and %d coefficients", fit.Solver, fit.EDF, len(fit.Coefficients))
	}
	for _, c := range fit.Coefficients {
		var level int
		if _, err := fmt.Sscanf(c.Name, "g=%d", &level); err != nil || math.Abs(c.Value-share*float64(level%7)) > 1e-12 {
			t.Fatalf("%s is %g", c.Name, c.Value)
		}
	}
}
