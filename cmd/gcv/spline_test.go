package main

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

const nile = "../../testdata/nile.csv"

// namedColumns returns a CSV's columns by their names.
func namedColumns(t *testing.T, text string) map[string][]float64 {
	t.Helper()
	columns := map[string][]float64{}
	for j, name := range cellsOf(t, text)[0] {
		columns[name] = columnOf(t, text, j)
	}
	return columns
}

func sameNumbers(t *testing.T, what string, got, want []float64, scale float64) {
	t.Helper()
	near := func(a, b float64) bool {
		return math.IsNaN(a) && math.IsNaN(b) || math.Abs(a-scale*b) <= 1e-6*(1e-3+math.Abs(scale*b))
	}
	if len(want) == 0 || !slices.EqualFunc(got, want, near) {
		t.Errorf("%s is %v,\nwant %g times %v", what, got, scale, want)
	}
}

func TestASavedSplinePredictsItsOwnFitInTheUnitsOfX(t *testing.T) {
	g := grid(cellsOf(t, textOf(t, nile)))
	g[40][1] = ""
	g = g.with("x", func(i int) string { return fmt.Sprint(i) })
	g = g.with("week", func(i int) string { return time.Date(2020, 1, 7*i, 0, 0, 0, 0, time.UTC).Format(time.DateOnly) })
	var byYear map[string][]float64
	for _, c := range []struct {
		flags []string
		gap   float64
	}{{[]string{"-x", "year"}, 1}, {nil, 1}, {[]string{"-x", "week"}, 7}} {
		fitted, model := filepath.Join(t.TempDir(), "fitted.csv"), filepath.Join(t.TempDir(), "model.json")
		flags := strings.Fields("smooth - -y flow --spline --ar1 0.3 --se --derivatives")
		succeed(t, g.csv(), slices.Concat(flags, c.flags, []string{"--fitted", fitted, "--save", model})...)
		fit := namedColumns(t, textOf(t, fitted))
		predicted := namedColumns(t, succeed(t, g.csv(), "predict", model, "-", "--se", "--derivatives"))
		if byYear == nil {
			byYear = fit
		}
		sameNumbers(t, "predicted", predicted["predicted"], byYear["fitted"], 1)
		for name, scale := range map[string]float64{"se": 1, "d1": 1 / c.gap, "d2": 1 / (c.gap * c.gap)} {
			sameNumbers(t, fmt.Sprint(c.flags, " the fit's ", name), fit[name], byYear[name], scale)
			sameNumbers(t, fmt.Sprint(c.flags, " the prediction's ", name), predicted[name], byYear[name], scale)
		}
	}
}

func TestSplinesOfSeveralResponsesAreEachTheirOwn(t *testing.T) {
	g := grid(cellsOf(t, textOf(t, nile)))
	g = g.with("root", func(i int) string { return fmt.Sprint(math.Sqrt(float64(i)) + math.Sin(float64(i*i))) })
	g[40][1] = ""
	const newYears = "year\n1850\n1900.5\nNA\n2000\n"
	predict := func(flags ...string) map[string][]float64 {
		model := filepath.Join(t.TempDir(), "model.json")
		succeed(t, g.csv(), append(flags, "-", "-x", "year", "--spline", "--ar1", "auto", "--se", "--save", model)...)
		return namedColumns(t, succeed(t, newYears, "predict", model, "-", "--se", "--derivatives"))
	}
	both := predict("smooth", "--responses", "flow,root")
	for _, response := range []string{"flow", "root"} {
		alone := predict("smooth", "-y", response)
		sameNumbers(t, response, both[response], alone["predicted"], 1)
		for _, quantity := range []string{"se", "lower", "upper", "d1", "d2"} {
			sameNumbers(t, response+"."+quantity, both[response+"."+quantity], alone[quantity], 1)
		}
		if !math.IsNaN(alone["d1"][2]) || alone["d2"][0] != 0 || alone["d2"][3] != 0 {
			t.Errorf("a missing x has a slope, or the ends are not straight: %v", alone)
		}
	}
}

func TestOrderOneHasASlopeButNoCurvature(t *testing.T) {
	path := filepath.Join(t.TempDir(), "fitted.csv")
	a := answerOf(t, "", "smooth", nile, "--spline", "--order", "1", "--derivatives", "--fitted", path)
	fit := namedColumns(t, textOf(t, path))
	if len(a.Warnings) != 1 || a.Warnings[0].Code != "no-curvature" || !math.IsNaN(fit["d2"][5]) {
		t.Errorf("the warnings are %v, and d2 is %v", a.Warnings, fit["d2"][5])
	}
	sameNumbers(t, "d1", fit["d1"][5:6], []float64{fit["fitted"][6] - fit["fitted"][5]}, 1)
}

func TestWhatOnlyASplineCanDoIsRefusedByName(t *testing.T) {
	spline, dated := filepath.Join(t.TempDir(), "spline.json"), "../../testdata/model-v2-spline.json"
	succeed(t, "", "smooth", nile, "-x", "year", "--spline", "--save", spline)
	for _, c := range []struct{ args, stdin, want string }{
		{"smooth " + nile + " --derivatives", "", "--derivatives needs --spline"},
		{"smooth " + nile + " --save " + spline, "", "--save needs --spline"},
		{"smooth " + nile + " --ar1 1", "", "under 1"},
		{"smooth " + nile + " --ar1 auto --criterion loo", "", "loo cannot go with --ar1"},
		{"smooth " + nile + " --spline --solver svd", "", "--spline needs the banded solver"},
		{"smooth - -x x --ar1 auto", "x,y\n1,1\n2,5\n2,3\n3,4\n5,2\n", "tied values, which --ar1"},
		{"predict " + spline + " " + nile + " --se", "", "gcv smooth --spline --se --save"},
		{"predict " + spline + " -", "day\n3\n", `no column "year"`},
		{"predict " + dated + " -", "day\n3\n4\n", "must hold dates"},
		{"predict ../../testdata/model-v1.json " + nile + " --derivatives", "", "--derivatives needs a spline"},
	} {
		var stdout, stderr strings.Builder
		code := run(t.Context(), strings.Fields(c.args), strings.NewReader(c.stdin), &stdout, &stderr)
		if code == 0 || !strings.Contains(stderr.String(), c.want) {
			t.Errorf("gcv %s: exit %d with %q, want %q", c.args, code, stderr.String(), c.want)
		}
	}
}
