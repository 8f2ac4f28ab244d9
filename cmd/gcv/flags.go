package main

import (
	"slices"
	"strings"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/input/design"
	"github.com/gcvselect/gcvselect/linsys"
	"github.com/gcvselect/gcvselect/minimize"
)

// flag is an option of the command line. It is a switch if it has no value.
type flag struct {
	name, short, value, help string
	set                      setter
}

func (f flag) spelling() string {
	if f.name == f.short {
		return "-" + f.short
	}
	return "--" + f.name
}

type flagGroup struct {
	title string
	flags []flag
}

// The flags that several commands share.
const (
	formatFlags  = "missing separator decimal header skip encoding max-memory "
	scoreFlags   = formatFlags + "response weights gamma criterion fd-step floor solver edf probes seed "
	problemFlags = scoreFlags + "columns drop unpenalized covariates categorical no-intercept standardize penalty "
	searchFlags  = "method start tol max-iter classic json plot "
)

func flagNames(lists ...string) []string { return strings.Fields(strings.Join(lists, " ")) }

// flagGroups returns every flag, bound to o.
func (o *options) flagGroups() []flagGroup {
	spec, s := &o.spec, &o.settings
	return []flagGroup{
		{"Columns", []flag{
			{"response", "y", "COL", "the response (default: the last column)", text(&spec.Response)},
			{"x", "x", "COL", "where each point lies: numbers or dates (default: evenly spaced)", text(&spec.X)},
			{"columns", "", "COLS", "the predictors (default: all the others)", columns(&spec.Columns)},
			{"drop", "", "COLS", "columns to leave out", columns(&spec.Drop)},
			{"weights", "w", "COL", "a weight for each row; 0 leaves it out", text(&spec.Weights)},
			{"unpenalized", "", "COLS", "predictors that are not shrunk", columns(&spec.Unpenalized)},
			{"covariates", "", "FILE", "a table of further predictors that are not shrunk", text(&spec.Covariates)},
		}},
		{"Reading (guessed unless given)", []flag{
			{"missing", "", "WHAT", "for a row with a missing number: drop (default) or error", choice(func(v string) { spec.RefuseMissing = v == "error" }, "drop", "error")},
			{"separator", "", "SEP", "comma, semicolon, tab, bar, space, none or a mark", text(&spec.Reading.Separator)},
			{"decimal", "", "MARK", "point or comma", text(&spec.Reading.Decimal)},
			{"header", "", "yes|no", "whether the first row names the columns", text(&spec.Reading.Header)},
			{"skip", "", "N", "lines to pass over at the top", whole(&spec.Reading.Skip, 0)},
			{"encoding", "", "NAME", "utf-8, utf-16, windows-1252 or another IANA name", text(&spec.Reading.Encoding)},
			{"categorical", "", "COLS", "columns whose values are levels, exactly as spelled", columns(&spec.Categorical)},
		}},
		{"Model", []flag{
			{"order", "", "K", "of the differences that are penalised (default 2)", whole(&o.order, 1)},
			{"no-intercept", "", "", "fit no intercept", on(&s.NoIntercept)},
			{"standardize", "", "", "divide each penalised column by its standard deviation", on(&s.Standardize)},
			{"gamma", "", "G", "the cost of a degree of freedom; more is smoother (default 1)", positive(&s.Gamma)},
			{"criterion", "", "NAME", "gcv (default), loo or reml", choice(func(v gcv.Criterion) { s.Criterion = v }, gcv.GCV, gcv.LOO, gcv.REML)},
			{"penalty", "", "SPEC", "ridge (default), ridge:COLS, diff:K, operator:L.mtx, matrix:P.mtx or fem:R1.mtx,R0.mtx; repeat it for several λ", o.addPenalty},
			{"lambda", "", "LIST", "use this λ, one for each penalty, without a search; for curve, the points", numbers(&s.Lambdas)},
		}},
		{"Search", []flag{
			{"method", "", "NAME", "newton (default), fd-newton, secant, broyden, dh-backward, dh-central, gradient-descent, aitken or brent; for compare, a list (default: all)", o.addMethods},
			{"fd-step", "", "H", "the step of finite differences (default 4e-6)", positive(&s.FDStep)},
			{"floor", "", "L", "the least λ to try (default: H); 0 goes as low as the arithmetic allows", o.setFloor},
			{"start", "", "LIST", "start from this λ, one for each penalty, without a grid", numbers(&s.Start)},
			{"tol", "", "T", "stop when log λ moves less (default 1e-7)", positive(&s.Tol)},
			{"max-iter", "", "N", "the most iterations from each start", whole(&s.MaxIter, 1)},
			{"classic", "", "", "textbook newton or fd-newton: in λ itself, with no safeguard but the floor, until the slope is under T (default 5e-2)", on(&s.Classic)},
		}},
		{"Solver", []flag{
			{"solver", "", "NAME", "auto (default), gram, svd, sparse or iterative", choice(func(v linsys.Solver) { s.Solver = v },
				linsys.SolverAuto, linsys.SolverGram, linsys.SolverSVD, linsys.SolverSparse, linsys.SolverIterative)},
			{"edf", "", "HOW", "exact (default) or stochastic", choice(func(v string) { o.exactEDF, s.Stochastic = v == "exact", v != "exact" }, "exact", "stochastic")},
			{"probes", "", "N", "random vectors for a stochastic edf (default 100)", whole(&s.Probes, 2)},
			{"seed", "", "N", "chooses those vectors (default 0)", seed(&s.Seed)},
			{"max-memory", "", "SIZE", "refuse a problem that needs more, such as 8GiB (default: three quarters of the machine's)", size(&spec.MaxMemory, &s.MaxMemory)},
		}},
		{"Output", []flag{
			{"json", "", "", "report as JSON", on(&o.json)},
			{"coef", "", "FILE", "write the coefficients as CSV", text(&o.coef)},
			{"fitted", "", "FILE", "write each row's fitted value and residual as CSV", text(&o.fitted)},
			{"history", "", "FILE", "write the iterates as CSV", text(&o.history)},
			{"plot", "", "FILE", "draw a picture: .png, .svg or .pdf", text(&o.plot)},
			{"save", "", "FILE", "save the model for gcv predict", text(&o.save)},
		}},
	}
}

func (o *options) addPenalty(spec string) error {
	p, err := design.ParsePenalty(spec)
	o.spec.Penalties = append(o.spec.Penalties, p)
	return err
}

func (o *options) addMethods(list string) error {
	add := choice(func(m minimize.Method) {
		if !slices.Contains(o.methods, m) {
			o.methods = append(o.methods, m)
		}
	}, minimize.Methods(1)...)
	for name := range strings.SplitSeq(list, ",") {
		if err := add(name); err != nil {
			return err
		}
	}
	return nil
}

func (o *options) setFloor(value string) (err error) {
	o.settings.Floor, err = parseNumber(value)
	o.settings.NoFloor = o.settings.Floor == 0
	return err
}
