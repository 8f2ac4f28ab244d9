package main

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// inFormats has random numbers, as pandas, DuckDB, NumPy and SciPy saved them.
// Each file has a twin in CSV.
const inFormats = "../../testdata/formats/"

func TestEveryFormatOfTableReadsAsItsTwin(t *testing.T) {
	const twin = inFormats + "table.csv"
	model := filepath.Join(t.TempDir(), "model.json")
	fit := answerOf(t, "", "fit", twin, "--save", model)
	predicted := succeed(t, "", "predict", model, twin)
	smooth := answerOf(t, "", "smooth", twin, "-x", "day", "--lambda", "3")
	levels := answerOf(t, "", "fit", twin, "--categorical", "count")

	for _, name := range []string{"table.xlsx", "table.parquet"} {
		t.Run(name, func(t *testing.T) {
			path := inFormats + name
			answerOf(t, "", "fit", path).check(t, fit)
			answerOf(t, textOf(t, path), "fit", "-").check(t, fit)
			answerOf(t, "", "fit", path, "--categorical", "count").check(t, levels)
			score := answerOf(t, "", "smooth", path, "-x", "day", "--lambda", "3").Score
			if !(math.Abs(score/smooth.Score-1) < 1e-9) {
				t.Errorf("over the dates the score is %v, want %v", score, smooth.Score)
			}
			if succeed(t, "", "predict", model, path) != predicted {
				t.Error("the predictions differ")
			}
		})
	}
}

func TestEveryFormatOfMatrixReadsAsItsTwin(t *testing.T) {
	const arrays = inFormats + "arrays.npz"
	want := answerOf(t, "", "fit", inFormats+"matrix.csv", "--penalty", "diff:1")
	for _, x := range []string{arrays + ":X", inFormats + "sparse.npz"} {
		answerOf(t, "", "fit", x, arrays+":y", "--penalty", "operator:"+arrays+":L").check(t, want)
	}
}

func TestPartsOfAnyFormatsKeepTheirOrder(t *testing.T) {
	folder := t.TempDir()
	lines := strings.SplitAfter(textOf(t, inFormats+"table.csv"), "\n")
	header, rows := lines[0], strings.Join(lines[1:], "")
	reversed := slices.Clone(lines[1:])
	slices.Reverse(reversed)
	last := strings.Join(reversed, "")
	for name, content := range map[string]string{
		"part-1":   header + rows,
		"part-2":   textOf(t, inFormats+"table.parquet"),
		"part-9":   textOf(t, inFormats+"table.xlsx"),
		"part-10":  header + last,
		"_SUCCESS": "",
	} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	fitted := func(data string) []float64 {
		path := filepath.Join(t.TempDir(), "fitted.csv")
		succeed(t, "", "fit", data, "--columns", "a,count,ok,soil", "--fitted", path)
		return columnOf(t, textOf(t, path), 0)
	}
	want := fitted(saved(t, header+rows+rows+rows+last))
	for _, data := range []string{folder, filepath.Join(folder, "part-*")} {
		if !sameValues(fitted(data), want) {
			t.Errorf("%s: the fitted values differ from those of one file", data)
		}
	}
}
