package flags

func (o *Options) columnFlags() []flag {
	return []flag{
		{
			name:     "response",
			short:    "y",
			value:    "COL",
			help:     "the response (default: the last column)",
			common:   true,
			commands: scoring,
			set:      text(&o.Spec.Response),
			onRepeat: "To fit several responses, use --responses",
		},
		{
			name:     "x",
			short:    "x",
			value:    "COL",
			help:     "where each point lies: numbers or dates (default: evenly spaced)",
			common:   true,
			commands: Smooth,
			set:      text(&o.Spec.X),
			fields:   []string{"Series.X"},
		},
		{
			name:     "columns",
			value:    "COLS",
			help:     "the predictors (default: all the others)",
			common:   true,
			commands: regressing,
			set:      list(&o.Spec.Columns),
			adds:     true,
		},
		{
			name:     "drop",
			value:    "COLS",
			help:     "columns to leave out",
			common:   true,
			commands: regressing,
			set:      list(&o.Spec.Drop),
			adds:     true,
		},
		{
			name:     "weights",
			short:    "w",
			value:    "COL",
			help:     "a weight for each row; 0 leaves it out",
			common:   true,
			commands: scoring,
			set:      text(&o.Spec.Weights),
			fields:   []string{"Regression.Weights", "Series.Weights"},
		},
		{
			name:     "unpenalized",
			value:    "COLS",
			help:     "predictors that are not shrunk",
			common:   true,
			commands: regressing,
			set:      list(&o.Spec.Unpenalized),
			adds:     true,
			fields:   []string{"Settings.Unpenalized"},
		},
		{
			name:     "covariates",
			value:    "FILE",
			help:     "a table of further predictors that are not shrunk",
			commands: regressing | Predict,
			set:      text(&o.Spec.Covariates),
			fields:   []string{"Regression.Covariates"},
			ignored:  modelHasNoCovariates,
		},
	}
}

func modelHasNoCovariates(work Work) string {
	if work.Model == nil {
		return ""
	}
	for _, predictor := range work.Model.Predictors {
		if predictor.Covariate {
			return ""
		}
	}
	return "the model has no covariates"
}
