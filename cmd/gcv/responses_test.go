package main

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// threeResponses returns a table of numbers, levels, weights and the responses a, b and "c,d".
// Row 5 lacks a predictor, and if gap is set, row 9 lacks b.
func threeResponses(t *testing.T, gap bool) string {
	random := rand.New(rand.NewPCG(1, 2))
	text := "u,v,kind,w,a,b,\"c,d\"\n"
	for i := range 40 {
		u, v := random.NormFloat64(), random.NormFloat64()
		cells := []string{fmt.Sprint(u), fmt.Sprint(v), []string{"x", "y", "z"}[i%3], fmt.Sprint(1 + i%2)}
		for k := range 3 {
			cells = append(cells, fmt.Sprint(u+float64(k)*v+float64(i%3)+random.NormFloat64()))
		}
		switch {
		case i == 5:
			cells[1] = "NA"
		case i == 9 && gap:
			cells[5] = ""
		}
		text += strings.Join(cells, ",") + "\n"
	}
	return saved(t, text)
}

// named returns the column of CSV text that has the name.
func named(t *testing.T, text, name string) []float64 {
	t.Helper()
	j := slices.Index(cellsOf(t, text)[0], name)
	if j < 0 {
		t.Fatalf("there is no column %q in %v", name, cellsOf(t, text)[0])
	}
	return columnOf(t, text, j)
}

func closeValues(a, b []float64) bool {
	return len(a) > 0 && slices.EqualFunc(a, b, func(x, y float64) bool {
		return math.Abs(x-y) <= 1e-6*(1+math.Abs(y)) || math.IsNaN(x) && math.IsNaN(y)
	})
}

func TestEachOutputOfAListEqualsThatOfItsResponseAlone(t *testing.T) {
	data := threeResponses(t, false)
	// outputs returns the texts of --coef, --fitted and predict.
	outputs := func(args ...string) (coef, fitted, predicted string) {
		path := func(name string) string { return filepath.Join(t.TempDir(), name) }
		coef, fitted, model := path("coef"), path("fitted"), path("model")
		succeed(t, "", append([]string{"fit", data, "-w", "w", "--se", "--coef", coef, "--fitted", fitted, "--save", model}, args...)...)
		return textOf(t, coef), textOf(t, fitted), succeed(t, "", "predict", model, data, "--se", "--level", "0.8")
	}
	coefs, fitteds, predicteds := outputs("--responses", "5-")
	for _, name := range []string{"a", "b", "c,d"} {
		coef, fitted, predicted := outputs("-y", name, "--columns", "1-3")
		for _, c := range []struct{ all, suffix, alone, column string }{
			{coefs, "", coef, "value"},
			{coefs, ".se", coef, "se"},
			{fitteds, "", fitted, "fitted"},
			{fitteds, ".se", fitted, "se"},
			{fitteds, ".leverage", fitted, "leverage"},
			{predicteds, "", predicted, "predicted"},
			{predicteds, ".lower", predicted, "lower"},
			{predicteds, ".upper", predicted, "upper"},
			{fitteds, ".se", predicted, "se"},
		} {
			if !closeValues(named(t, c.all, name+c.suffix), named(t, c.alone, c.column)) {
				t.Errorf("%s differs from %s alone", name+c.suffix, c.column)
			}
		}
	}
}

func TestAGapLeavesARowOutOfAFitButNotOfASmooth(t *testing.T) {
	data := threeResponses(t, true)
	for command, want := range map[string][]int{"fit": {38, 38}, "smooth": {40, 39}} {
		var report struct{ Fits []struct{ N int } }
		if err := json.Unmarshal([]byte(succeed(t, "", command, data, "--responses", "a,b", "--json")), &report); err != nil {
			t.Fatal(err)
		}
		if len(report.Fits) != 2 || report.Fits[0].N != want[0] || report.Fits[1].N != want[1] {
			t.Errorf("%s uses %v rows, want %v", command, report.Fits, want)
		}
	}
}

func TestASummaryGivesTheResponsesAndErrorsOfItsRows(t *testing.T) {
	data := threeResponses(t, true)
	summary := filepath.Join(t.TempDir(), "summary")
	succeed(t, "", "reduce", data, "--responses", "5-", "-w", "w", "-o", summary)
	coefficients := func(args ...string) string {
		path := filepath.Join(t.TempDir(), "coef")
		succeed(t, "", append([]string{"fit", "--se", "--coef", path}, args...)...)
		return textOf(t, path)
	}
	got, want := coefficients(summary), coefficients(data, "--responses", "5-", "-w", "w")
	for _, name := range []string{"a", "c,d", "b.se"} {
		if !closeValues(named(t, got, name), named(t, want, name)) {
			t.Errorf("column %s differs", name)
		}
	}
}

func TestLeveragesBesideAMatrixSumToEDF(t *testing.T) {
	covariates := "z\n"
	for i := range strings.Count(textOf(t, "../../testdata/grid-y.csv"), "\n") - 1 {
		covariates += fmt.Sprintln(i * i % 7)
	}
	fitted := filepath.Join(t.TempDir(), "fitted")
	text := succeed(t, "", "fit", "../../testdata/grid-X.mtx", "../../testdata/grid-y.csv", "--covariates", saved(t, covariates),
		"--solver", "sparse", "--lambda", "0.5", "--se", "--json", "--fitted", fitted)
	var report struct{ EDF float64 }
	if err := json.Unmarshal([]byte(text), &report); err != nil {
		t.Fatal(err)
	}
	var sum float64
	for _, leverage := range named(t, textOf(t, fitted), "leverage") {
		sum += leverage
	}
	if !(math.Abs(sum-report.EDF) < 1e-8*report.EDF) {
		t.Errorf("the leverages sum to %g, and edf is %g", sum, report.EDF)
	}
}
