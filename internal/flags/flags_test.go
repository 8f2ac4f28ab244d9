package flags

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/linsys"
	"github.com/gcvselect/gcvselect/minimize"
)

func parsed(t *testing.T, id Commands, line string) *Options {
	t.Helper()
	o, err := Parse(Command{ID: id}, strings.Fields(line))
	if err != nil {
		t.Fatal(err)
	}
	return o
}

func TestEntriesAreWhole(t *testing.T) {
	library := map[string]reflect.Type{
		"Settings":    reflect.TypeFor[gcv.Settings](),
		"Series":      reflect.TypeFor[linsys.Series](),
		"Regression":  reflect.TypeFor[linsys.Regression](),
		"Accumulator": reflect.TypeFor[linsys.Accumulator](),
	}
	for f := range new(Options).table() {
		if f.help == "" || f.commands == 0 || f.set == nil {
			t.Errorf("%s lacks its help, its commands or its setter", f.spelling())
		}
		fields := slices.Clone(f.fields)
		for field := range f.implies {
			fields = append(fields, field)
		}
		for _, field := range fields {
			owner, name, _ := strings.Cut(field, ".")
			if library[owner] == nil {
				t.Errorf("%s sets %s, whose type this test does not know", f.spelling(), field)
			} else if _, ok := library[owner].FieldByName(name); !ok {
				t.Errorf("%s sets %s, which does not exist", f.spelling(), field)
			}
		}
	}
}

func TestReword(t *testing.T) {
	const small = "λ is low. Use Settings.NoFloor to search lower. If the values are small, use Settings.Standardize"
	for _, c := range []struct {
		command       Commands
		message, want string
	}{
		{Fit, small, "λ is low. Use --floor 0 to search lower. If the values are small, use --standardize"},
		{Smooth, small, "λ is low. Use --floor 0 to search lower"},
		{Predict, small, "λ is low"},
		{Fit, "rough. Settings.Gamma = 1.4 is smoother. Try Settings.Gamma = 2.", "rough. --gamma 1.4 is smoother. Try --gamma 2."},
		{Fit, `few digits. Settings.Solver = "svd" keeps more`, "few digits. --solver svd keeps more"},
		{Fit, "Settings.Stochastic = true, or Settings.Classic = true", "--edf stochastic, or --classic"},
		{Fit, "Settings.Floor = 1e-12 is low", "--floor 1e-12 is low"},
		{Smooth, "Series.Order is 9. Check Series.X", "--order is 9. Check -x"},
		{Fit, "Series.Order is 9. Check Series.X", "--order is 9"},
		{Fit, "Settings.Progress and Settings.csv", "Settings.Progress and Settings.csv"},
		{Smooth, `no column "Settings.Gamma". Try "a. b --drop"`, `no column "Settings.Gamma". Try "a. b --drop"`},
		{Predict, "no errors. Save one with gcv fit --save", "no errors. Save one with gcv fit --save"},
	} {
		if got := parsed(t, c.command, "").Reword(c.message); got != c.want {
			t.Errorf("got  %s\nwant %s", got, c.want)
		}
	}
}

func TestIgnoredFlags(t *testing.T) {
	newton := Work{Methods: []minimize.Method{minimize.Newton}}
	both := Work{Methods: []minimize.Method{minimize.Newton, minimize.FDNewton}}
	for _, c := range []struct {
		command Commands
		line    string
		work    Work
		want    string // the flags that are warned of
	}{
		{Fit, "--probes 8 --seed 1", newton, "--probes --seed"},
		{Fit, "--probes 8 --seed 1", Work{Estimated: true}, ""},
		{Fit, "--lambda 1 --method brent --fd-step 0.1 --floor 1", Work{}, "--method --fd-step --floor"},
		{Smooth, "--lambda 1 --tol 1 --max-iter 3 --classic --history h", Work{}, "--tol --max-iter --classic --history"},
		{Fit, "--tol 1 --max-iter 3 --classic --fd-step 0.1", newton, ""},
		{Fit, "--fd-step 0.1 --floor 1", newton, "--fd-step"},
		{Compare, "--fd-step 0.1 --floor 1", both, ""},
		{Curve, "--fd-step 0.1 --floor 1", Work{}, "--fd-step"},
		{Curve, "--floor 1 --lambda 1,2", Work{}, "--floor"},
		{Fit, "--gamma 1 --criterion reml", newton, "--gamma"},
		{Fit, "-y a --response b --coef a --coef b", newton, "-y --coef"},
		{Fit, "-y a -y a --json --json", newton, ""},
		{Fit, "--drop a --drop b --penalty ridge:a --penalty ridge:b --start 1 --start 2", newton, ""},
	} {
		var flags []string
		for _, warning := range parsed(t, c.command, c.line).Warnings(c.work) {
			flags = append(flags, strings.Fields(warning.Message)[0])
		}
		if got := strings.Join(flags, " "); got != c.want {
			t.Errorf("%s: warned of %q, want %q", c.line, got, c.want)
		}
	}
}
