package flags

import "github.com/gcvselect/gcvselect/linsys"

type solverOptions struct {
	exactEDF bool // it was asked for, and is not just the default
}

var solverChoices = []linsys.Solver{
	linsys.SolverAuto,
	linsys.SolverGram,
	linsys.SolverSVD,
	linsys.SolverSparse,
	linsys.SolverIterative,
}

func (o *Options) solverFlags() []flag {
	return []flag{
		{
			name:     "solver",
			value:    "NAME",
			help:     "auto (default), gram, svd, sparse or iterative",
			commands: scoring | Reduce,
			set:      choice(&o.Settings.Solver, solverChoices...),
			fields:   []string{"Settings.Solver", "Accumulator.Solver"},
		},
		{
			name:     "edf",
			value:    "HOW",
			help:     "exact (default) or stochastic",
			commands: scoring,
			set:      o.setEDF,
			implies:  map[string]string{"Settings.Stochastic": "stochastic"},
		},
		{
			name:     "probes",
			value:    "N",
			help:     "random vectors for a stochastic edf (default 100)",
			commands: scoring,
			set:      whole(&o.Settings.Probes, 2),
			fields:   []string{"Settings.Probes"},
			ignored:  edfIsExact,
		},
		{
			name:     "seed",
			value:    "N",
			help:     "chooses those vectors (default 0)",
			commands: scoring,
			set:      seed(&o.Settings.Seed),
			fields:   []string{"Settings.Seed"},
			ignored:  edfIsExact,
		},
		{
			name:     "max-memory",
			value:    "SIZE",
			help:     "refuse a problem that needs more, such as 8GiB (default: three quarters of the machine's)",
			commands: reading,
			set:      size(&o.Spec.MaxMemory, &o.Settings.MaxMemory),
			fields:   []string{"Settings.MaxMemory"},
		},
	}
}

func (o *Options) setEDF(value string) error {
	how, err := parseChoice(value, "exact", "stochastic")
	o.exactEDF = how == "exact"
	o.Settings.Stochastic = how == "stochastic"
	return err
}

// checkSolver refuses what the library cannot see, since it has no setting for
// an exact edf.
func (o *Options) checkSolver() error {
	if o.exactEDF && o.Settings.Solver == linsys.SolverIterative {
		return Usagef("--solver iterative can only estimate edf; leave out --edf exact, or use --solver sparse")
	}
	return nil
}

func edfIsExact(work Work) string {
	if work.Estimated {
		return ""
	}
	return "edf is exact here, so no random vectors are drawn. For an estimate, use --edf stochastic"
}
