package main

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func sameValues(a, b []float64) bool {
	return floats.EqualFunc(a, b, func(a, b float64) bool { return math.IsNaN(a) && math.IsNaN(b) || math.Abs(a-b) <= 1e-9 })
}

func TestSaveThenPredictEqualsFitted(t *testing.T) {
	g := diabetes(t)
	mixed := g.with("site", func(i int) string { return []string{"north", "South", "", "south"}[i%4] }).with("w", func(i int) string { return strconv.Itoa(i % 3) })
	mixed[5][4] = "NA"
	reversed := mixed.with("extra", func(i int) string { return fmt.Sprint("note ", i) }).rows(func(_ int, row []string) []string {
		slices.Reverse(row)
		return row
	})
	covariates := []string{"--covariates", saved(t, g.columns(0, 2).csv())}
	for _, c := range []struct {
		name, train, fresh     string
		fitFlags, predictFlags []string
	}{
		{name: "levels, a gap and another order", train: mixed.csv(), fresh: reversed.csv(), fitFlags: []string{"-w", "w", "--standardize", "--categorical", "sex"}},
		{name: "no header", train: g[1:].csv(), fresh: g[1:].columns(0, 10).csv(), fitFlags: []string{"--no-intercept"}},
		{name: "covariates beside the data", train: g.columns(2, 11).csv(), fresh: g.csv(), fitFlags: covariates},
		{name: "a matrix and covariates", train: g.columns(2, 11).matrixMarket(), fresh: g.columns(2, 10).matrixMarket(), fitFlags: covariates, predictFlags: covariates},
		{name: "two penalties", train: g.csv(), fresh: g.csv(), fitFlags: []string{"--penalty", "ridge:1-4", "--penalty", "ridge:5-10"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			model, fitted := filepath.Join(t.TempDir(), "model.json"), filepath.Join(t.TempDir(), "fitted.csv")
			succeed(t, c.train, append([]string{"fit", "-", "--save", model, "--fitted", fitted}, c.fitFlags...)...)
			got := columnOf(t, succeed(t, c.fresh, append([]string{"predict", model, "-"}, c.predictFlags...)...), 0)
			if want := columnOf(t, textOf(t, fitted), 0); len(got) != len(g)-1 || !sameValues(got, want) {
				t.Errorf("predicted %v\nfitted %v", got, want)
			}
		})
	}
}

// The residuals of the file must be those whose squares the solver summed.
func TestResidualsGiveTheScore(t *testing.T) {
	g := diabetes(t)
	for _, text := range []string{g.csv(), g.matrixMarket()} {
		path := filepath.Join(t.TempDir(), "fitted.csv")
		succeed(t, text, "fit", "-", "--lambda", "50", "--fitted", path)
		residuals := columnOf(t, textOf(t, path), 1)
		rss := columnOf(t, succeed(t, text, "curve", "-", "--lambda", "50"), 3)[0]
		if got := floats.Dot(residuals, residuals); !(math.Abs(got/rss-1) < 1e-9) {
			t.Errorf("the squares of the residuals sum to %v, but RSS is %v", got, rss)
		}
	}
}
