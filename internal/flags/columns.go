package flags

func (o *Options) columnFlags() []flag {
	return []flag{
		{
			name:     "response",
			short:    "y",
			value:    "COL",
			help:     "the response (default: the last column)",
			commands: scoring,
			set:      text(&o.Spec.Response),
		},
		{
			name:     "x",
			short:    "x",
			value:    "COL",
			help:     "where each point lies: numbers or dates (default: evenly spaced)",
			commands: Smooth,
			set:      text(&o.Spec.X),
		},
		{
			name:     "columns",
			value:    "COLS",
			help:     "the predictors (default: all the others)",
			commands: regressing,
			set:      list(&o.Spec.Columns),
		},
		{
			name:     "drop",
			value:    "COLS",
			help:     "columns to leave out",
			commands: regressing,
			set:      list(&o.Spec.Drop),
		},
		{
			name:     "weights",
			short:    "w",
			value:    "COL",
			help:     "a weight for each row; 0 leaves it out",
			commands: scoring,
			set:      text(&o.Spec.Weights),
		},
		{
			name:     "unpenalized",
			value:    "COLS",
			help:     "predictors that are not shrunk",
			commands: regressing,
			set:      list(&o.Spec.Unpenalized),
		},
		{
			name:     "covariates",
			value:    "FILE",
			help:     "a table of further predictors that are not shrunk",
			commands: regressing | Predict,
			set:      text(&o.Spec.Covariates),
		},
	}
}
