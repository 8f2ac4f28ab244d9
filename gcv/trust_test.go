package gcv_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/linsys"
)

func message(r *gcv.Result, code gcv.WarningCode) string {
	for _, w := range r.Warnings {
		if w.Code == code {
			return w.Message
		}
	}
	return ""
}

// streamOf gives the rows in one piece, on each pass for which hasRows says so.
func streamOf(x *mat.Dense, y []float64, hasRows func() bool) linsys.Stream {
	_, cols := x.Dims()
	return linsys.Stream{Cols: cols, Scan: func(_ context.Context, visit func(mat.Matrix, []float64, []float64) error) error {
		if !hasRows() {
			return nil
		}
		return visit(x, y, nil)
	}}
}

func TestUselessSolutionsAreCalledUnstable(t *testing.T) {
	var useless, caught, good, falseAlarms int
	for seed := range uint64(150) {
		a, y, truth := gravity(seed, 32, 0.02)
		s := gcv.Settings{NoIntercept: true, NoFloor: true}
		r := ridge(t, a, y, &s)
		relativeError := func(r *gcv.Result) float64 { return floats.Distance(r.Coefficients, truth, 2) / floats.Norm(truth, 2) }
		advice := message(r, gcv.WarnUnstable)
		switch {
		case relativeError(r) > 1.5:
			useless++
			if advice != "" {
				caught++
			}
		case relativeError(r) < 0.3:
			good++
			if advice != "" {
				falseAlarms++
			}
		}
		if strings.Contains(advice, `Settings.Criterion = "robust"`) {
			s.Criterion = gcv.Robust
			safer := ridge(t, a, y, &s)
			if !strings.HasSuffix(advice, fmt.Sprintf("λ = %.4g", safer.Lambda)) || relativeError(safer) >= relativeError(r) {
				t.Errorf("seed %d: robust gives λ = %g, and the advice was: %s", seed, safer.Lambda, advice)
			}
		}
	}
	if useless < 10 || float64(caught) < 0.85*float64(useless) || good < 50 || falseAlarms > 0 {
		t.Errorf("it caught %d of %d useless answers, and %d of %d good ones", caught, useless, falseAlarms, good)
	}
}

func TestOrdinaryRegressionsAreNotCalledUnstable(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 4))
		signal := []float64{0, 0.05, 0.2, 1}[seed%4]
		x, y := simulate(seed, 30+random.IntN(100), repeat(signal, 2+random.IntN(20)))
		if advice := message(ridge(t, x, y, nil), gcv.WarnUnstable); advice != "" {
			t.Errorf("seed %d: %s", seed, advice)
		}
	}
}

func TestABetterFitUnderTheFloorIsReported(t *testing.T) {
	// Most of the signal is in columns so small that the floor shrinks them away.
	x, y := simulate(5, 80, []float64{1, 1, 1, 4, 4})
	x.Apply(func(_, j int, v float64) float64 { return v * []float64{1, 1, 1, 1e-12, 1e-12}[j] }, x)
	floored := ridge(t, x, y, nil)
	free := ridge(t, x, y, &gcv.Settings{NoFloor: true})
	if floored.Status != gcv.Converged || free.Score > floored.Score/4 {
		t.Fatalf("the problem does not suit the test: %s at %g, and %g without a floor", floored.Status, floored.Score, free.Score)
	}
	if !warns(floored, gcv.WarnLowerUnderFloor) || warns(free, gcv.WarnLowerUnderFloor) {
		t.Errorf("with a floor the warnings are %v, and without %v", floored.Warnings, free.Warnings)
	}
}

func TestChanceMinimaUnderTheFloorAreNotReported(t *testing.T) {
	for seed := range uint64(60) {
		a, y, _ := gravity(seed, 32, 0.02)
		if advice := message(ridge(t, a, y, &gcv.Settings{NoIntercept: true}), gcv.WarnLowerUnderFloor); advice != "" {
			t.Errorf("seed %d: %s", seed, advice)
		}
	}
}

func TestWarningsNameFieldsAndNoFlags(t *testing.T) {
	x, y := readTable("diabetes.csv")
	floored := ridge(t, x, y, &gcv.Settings{Floor: 100})
	cutShort, _ := gcv.Ridge(x, y, &gcv.Settings{Start: []float64{1e4}, MaxIter: 1})

	var all string
	for _, w := range slices.Concat(floored.Warnings, cutShort.Warnings) {
		all += w.Message + "\n"
	}
	if regexp.MustCompile(`--[a-z]`).MatchString(all) {
		t.Errorf("a warning names a flag:\n%s", all)
	}
	for _, field := range []string{"Settings.NoFloor", "Settings.Standardize", "Settings.MaxIter"} {
		if !strings.Contains(all, field) {
			t.Errorf("no warning names %s:\n%s", field, all)
		}
	}
}
