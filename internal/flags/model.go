package flags

import (
	"github.com/gcvselect/gcvselect/internal/input/design"
)

func (o *Options) modelFlags() []flag {
	return []flag{
		{
			name:     "no-intercept",
			help:     "fit no intercept",
			common:   true,
			commands: regressing,
			set:      on(&o.Settings.NoIntercept),
			fields:   []string{"Settings.NoIntercept"},
		},
		{
			name:     "standardize",
			help:     "divide each penalised column by its standard deviation",
			common:   true,
			commands: regressing,
			set:      on(&o.Settings.Standardize),
			fields:   []string{"Settings.Standardize"},
		},
		{
			name:  "penalty",
			value: "SPEC",
			help: "ridge (default), ridge:COLS, diff:K, operator:L.mtx, matrix:P.mtx or " +
				"fem:R1.mtx,R0.mtx; repeat it for several λ",
			common:   true,
			commands: regressing,
			set:      o.addPenalty,
			adds:     true,
			fields:   []string{"Settings.Penalties"},
		},
		{
			name:     "shape",
			value:    "SIZES",
			help:     "the coefficients are a grid such as 128x128, row by row: diff:K runs along each axis, and --plot shows the picture",
			commands: regressing,
			set:      o.setShape,
			fields:   []string{"Settings.Shape"},
			ignored:  o.nothingUsesShape,
		},
		{
			name:     "lambda",
			value:    "LIST",
			help:     "use this λ, one for each penalty, without a search; for curve, the points",
			common:   true,
			commands: Fit | Curve | Smooth,
			set:      numbers(&o.Settings.Lambdas),
			adds:     true,
			fields:   []string{"Settings.Lambdas"},
		},
	}
}

func (o *Options) addPenalty(spec string) error {
	penalty, err := design.ParsePenalty(spec)
	o.Spec.Penalties = append(o.Spec.Penalties, penalty)
	return err
}
