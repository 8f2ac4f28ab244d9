package flags

import "github.com/gcvselect/gcvselect/linsys"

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
			help:     "exact or stochastic (default: exact, unless that would take over a minute)",
			commands: scoring,
			set:      o.setEDF,
			implies:  map[string]string{"Settings.Stochastic": "stochastic", "Settings.Exact": "exact"},
		},
		{
			name:     "probes",
			value:    "N",
			help:     "random vectors for a stochastic edf (default 100; for --solver iterative, as many as λ needs)",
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
	o.Settings.Exact = how == "exact"
	o.Settings.Stochastic = how == "stochastic"
	return err
}

func edfIsExact(work Work) string {
	if work.Estimated {
		return ""
	}
	return "edf is exact here, so no random vectors are drawn. For an estimate, use --edf stochastic"
}
