package flags

import (
	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/input/design"
)

type modelOptions struct {
	Order int // of the differences
}

func (o *Options) modelFlags() []flag {
	return []flag{
		{
			name:     "order",
			value:    "K",
			help:     "of the differences that are penalised (default 2)",
			commands: Smooth,
			set:      whole(&o.Order, 1),
		},
		{
			name:     "no-intercept",
			help:     "fit no intercept",
			commands: regressing,
			set:      on(&o.Settings.NoIntercept),
		},
		{
			name:     "standardize",
			help:     "divide each penalised column by its standard deviation",
			commands: regressing,
			set:      on(&o.Settings.Standardize),
		},
		{
			name:     "gamma",
			value:    "G",
			help:     "the cost of a degree of freedom; more is smoother (default 1)",
			commands: scoring,
			set:      positive(&o.Settings.Gamma),
		},
		{
			name:     "criterion",
			value:    "NAME",
			help:     "gcv (default), loo or reml",
			commands: scoring,
			set:      choice(&o.Settings.Criterion, gcv.GCV, gcv.LOO, gcv.REML),
		},
		{
			name:  "penalty",
			value: "SPEC",
			help: "ridge (default), ridge:COLS, diff:K, operator:L.mtx, matrix:P.mtx or " +
				"fem:R1.mtx,R0.mtx; repeat it for several λ",
			commands: regressing,
			set:      o.addPenalty,
		},
		{
			name:     "lambda",
			value:    "LIST",
			help:     "use this λ, one for each penalty, without a search; for curve, the points",
			commands: Fit | Curve | Smooth,
			set:      numbers(&o.Settings.Lambdas),
		},
	}
}

func (o *Options) addPenalty(spec string) error {
	penalty, err := design.ParsePenalty(spec)
	o.Spec.Penalties = append(o.Spec.Penalties, penalty)
	return err
}
