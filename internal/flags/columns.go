package flags

func (o *Options) columnFlags() []flag {
	return []flag{
		{
			name:     "response",
			short:    "y",
			value:    "COL",
			help:     "the response (default: the last column)",
			common:   true,
			commands: scoring | Reduce,
			set:      text(&o.Spec.Response),
			onRepeat: "To fit several responses, use --responses",
		},
		{
			name:     "responses",
			value:    "COLS",
			help:     "several responses in place of -y, each with its own λ; 5- runs to the last column",
			commands: Fit | Smooth | Reduce,
			set:      list(&o.Spec.Responses),
			adds:     true,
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
			commands: regressing | Reduce,
			set:      list(&o.Spec.Columns),
			adds:     true,
		},
		{
			name:     "drop",
			value:    "COLS",
			help:     "columns to leave out",
			common:   true,
			commands: regressing | Reduce,
			set:      list(&o.Spec.Drop),
			adds:     true,
			ignored:  nothingToDrop,
		},
		{
			name:     "weights",
			short:    "w",
			value:    "COL",
			help:     "a weight for each row; 0 leaves it out",
			common:   true,
			commands: scoring | Reduce,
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
			ignored:  nothingToFree,
		},
		{
			name:     "covariates",
			value:    "FILE",
			help:     "a table of further predictors that are not shrunk",
			commands: regressing | Predict,
			set:      text(&o.Spec.Covariates),
			fields:   []string{"Regression.Covariates"},
		},
	}
}

func nothingToDrop(work Work) string {
	if work.Idle.Drop {
		return "--columns already leaves out every column that it names"
	}
	return ""
}

func nothingToFree(work Work) string {
	if work.Idle.Unpenalized {
		return "no --penalty covers the columns that it names"
	}
	return ""
}

func nothingIsCategorical(work Work) string {
	if work.Idle.Categorical {
		return "no column that it names is a predictor"
	}
	return ""
}
