package main

import (
	"math"
	"path/filepath"
	"slices"
	"testing"
	"time"
)

func TestEveryKindOfSeriesGivesOneSmooth(t *testing.T) {
	g := grid(cellsOf(t, textOf(t, "../../testdata/nile.csv")))
	g[40][1] = ""
	smooth := func(t *testing.T, text string, flags ...string) (answer, []float64, []float64) {
		path := filepath.Join(t.TempDir(), "fitted.csv")
		a := answerOf(t, text, append([]string{"smooth", "-", "--fitted", path}, flags...)...)
		return a, columnOf(t, textOf(t, path), 0), columnOf(t, textOf(t, path), 1)
	}
	want, fitted, residuals := smooth(t, g.csv())
	if want.N != 99 || len(fitted) != 100 || math.IsNaN(fitted[39]) || !math.IsNaN(residuals[39]) || math.Abs(fitted[0]+residuals[0]-1120) > 1e-9 {
		t.Fatalf("n is %d, with the fitted values %v and the residuals %v", want.N, fitted, residuals)
	}
	backward, mirrored := slices.Clone(g), slices.Clone(fitted)
	slices.Reverse(backward[1:])
	slices.Reverse(mirrored)
	weekly := g.with("week", func(i int) string { return time.Date(2020, 1, 7*i, 0, 0, 0, 0, time.UTC).Format("02/01/2006") })
	for _, c := range []struct {
		name, text string
		flags      []string
		fitted     []float64
	}{
		{"one column with a blank line", g.columns(1, 2).csv(), nil, fitted},
		{"even x", g.csv(), []string{"-x", "year"}, fitted},
		{"dates", weekly.csv(), []string{"-x", "week"}, fitted},
		{"rows in another order", backward.csv(), []string{"-x", "1"}, mirrored},
		{"a row with no x", slices.Insert(slices.Clone(g), 3, []string{"NA", "900"}).csv(), []string{"-x", "year"}, slices.Insert(slices.Clone(fitted), 2, math.NaN())},
	} {
		t.Run(c.name, func(t *testing.T) {
			got, gotFitted, _ := smooth(t, c.text, c.flags...)
			got.check(t, want)
			if !slices.EqualFunc(gotFitted, c.fitted, func(a, b float64) bool { return math.IsNaN(a) && math.IsNaN(b) || math.Abs(a/b-1) < 1e-6 }) {
				t.Errorf("fitted %v\nwant %v", gotFitted, c.fitted)
			}
		})
	}
}
