package main

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// awkwardTable has all that a piece cannot judge from its own rows: levels that come
// late or in two spellings, labels, columns that are empty for a stretch, a large
// offset, missing numbers and weights of 0.
func awkwardTable(rng *rand.Rand, rows int) grid {
	g := grid{{"id", "day", "site", "code", "late", "patchy", "never", "far", "w", "y"}}
	for i := range rows {
		site := rng.IntN(2 + 3*i/rows)
		code := rng.IntN(3)
		patchy := rng.NormFloat64()
		far := 1e7 + float64(i)/20 + rng.NormFloat64()
		y := 1.5*float64(site) - float64(code) + patchy + 0.2*(far-1e7) + 2*rng.NormFloat64()
		cells := map[string]string{
			"id":     fmt.Sprint("plot-", i),
			"day":    fmt.Sprintf("2024-03-%02d", 1+i%28),
			"site":   []string{"north", "south", "east", "west", ""}[site],
			"code":   strconv.Itoa(code),
			"patchy": fmt.Sprintf("%.4f", patchy),
			"far":    fmt.Sprintf("%.4f", far),
			"w":      strconv.Itoa(rng.IntN(9) % 4),
			"y":      fmt.Sprintf("%.4f", y),
		}
		if rng.IntN(10) == 0 {
			cells["site"] = strings.ToUpper(cells["site"])
		}
		if i > rows/2 {
			cells["late"] = []string{"on", "off"}[rng.IntN(2)]
		}
		if i%40 < 12 {
			cells["patchy"] = "NA"
		}
		if rng.IntN(15) == 0 {
			cells["y"] = "NA"
		}
		var row []string
		for _, name := range g[0] {
			row = append(row, cells[name])
		}
		g = append(g, row)
	}
	return g
}

// cutAtRandom returns pieces of a few rows or of many, each with its columns in an order of its own.
func cutAtRandom(rng *rand.Rand, g grid) []grid {
	var pieces []grid
	for rest := g[1:]; len(rest) > 0; {
		size := min(1+rng.IntN([]int{4, 60}[rng.IntN(2)]), len(rest))
		order := rng.Perm(len(g[0]))
		pieces = append(pieces, slices.Concat(g[:1], rest[:size]).rows(func(_ int, row []string) []string {
			var shuffled []string
			for _, j := range order {
				shuffled = append(shuffled, row[j])
			}
			return shuffled
		}))
		rest = rest[size:]
	}
	return pieces
}

func reduced(t *testing.T, args ...string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "summary")
	succeed(t, "", slices.Concat([]string{"reduce", "-o", path}, args)...)
	return path
}

// checkSameFit compares the fits of two DATA, whose coefficients may be in any order.
func checkSameFit(t *testing.T, got, want []string) {
	t.Helper()
	type fit struct {
		answer
		Coefficients []struct {
			Name  string
			Value float64
		}
	}
	fitOf := func(args []string) (fit, map[string]float64) {
		var f fit
		if err := json.Unmarshal([]byte(succeed(t, "", slices.Concat([]string{"fit", "--json"}, args)...)), &f); err != nil {
			t.Fatal(err)
		}
		byName := map[string]float64{}
		for _, c := range f.Coefficients {
			byName[c.Name] = c.Value
		}
		return f, byName
	}
	gotFit, gotValues := fitOf(got)
	wantFit, wantValues := fitOf(want)
	gotFit.check(t, wantFit.answer)
	for name, value := range wantValues {
		if !(math.Abs(gotValues[name]-value) < 1e-6) {
			t.Errorf("the coefficient %s is %v, want %v", name, gotValues[name], value)
		}
	}
	if !slices.Equal(gotFit.Warnings, wantFit.Warnings) {
		t.Errorf("warnings %v, want %v", gotFit.Warnings, wantFit.Warnings)
	}
}

func TestPiecesMergedInAnyOrderFitLikeTheWhole(t *testing.T) {
	for seed := range uint64(8) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(seed, 16))
			g := awkwardTable(rng, 200)
			roles := []string{"-y", "y", "-w", "w", "--categorical", "code", "--solver", []string{"gram", "svd"}[seed%2]}
			var summaries []string
			for _, piece := range cutAtRandom(rng, g) {
				summaries = append(summaries, reduced(t, append(roles, saved(t, piece.csv()))...))
			}
			for len(summaries) > 1 {
				rng.Shuffle(len(summaries), func(i, j int) { summaries[i], summaries[j] = summaries[j], summaries[i] })
				count := min(2+rng.IntN(2), len(summaries))
				summaries = append(summaries[count:], reduced(t, summaries[:count]...))
			}
			model := [][]string{nil, {"--standardize"}, {"--unpenalized", "far", "--criterion", "reml"}, {"--penalty", "ridge:site,late,code"}}[seed/2]
			checkSameFit(t, append(summaries, model...), slices.Concat([]string{saved(t, g.csv())}, roles, model))
		})
	}
}

// Each piece keeps its labels as levels, until together they are too many for that.
func TestLabelsThatShowOnlyInTheMergeAreDropped(t *testing.T) {
	g := awkwardTable(rand.New(rand.NewPCG(1, 16)), 1100)
	first := reduced(t, saved(t, g[:551].csv()))
	merged := reduced(t, first, saved(t, slices.Concat(g[:1], g[551:]).csv()))
	checkSameFit(t, []string{merged}, []string{saved(t, g.csv())})
	if size := len(textOf(t, merged)); size > 4000 {
		t.Errorf("the summary has %d bytes, so it still holds the labels", size)
	}
}

func TestSummaryVersion1StillOpens(t *testing.T) {
	checkSameFit(t, []string{"../../testdata/summary-v1.sum"}, []string{"../../testdata/crops.csv"})
}
