package flags

func (o *Options) readingFlags() []flag {
	return []flag{
		{
			name:     "missing",
			value:    "WHAT",
			help:     "for a row with a missing number: drop (default) or error",
			commands: reading,
			set:      o.setMissing,
		},
		{
			name:     "separator",
			value:    "SEP",
			help:     "comma, semicolon, tab, bar, space, none or a mark",
			commands: reading,
			set:      text(&o.Spec.Reading.Separator),
		},
		{
			name:     "decimal",
			value:    "MARK",
			help:     "point or comma",
			commands: reading,
			set:      text(&o.Spec.Reading.Decimal),
		},
		{
			name:     "header",
			value:    "yes|no",
			help:     "whether the first row names the columns",
			commands: reading,
			set:      text(&o.Spec.Reading.Header),
		},
		{
			name:     "skip",
			value:    "N",
			help:     "lines to pass over at the top",
			commands: reading,
			set:      whole(&o.Spec.Reading.Skip, 0),
		},
		{
			name:     "encoding",
			value:    "NAME",
			help:     "utf-8, utf-16, windows-1252 or another IANA name",
			commands: reading,
			set:      text(&o.Spec.Reading.Encoding),
		},
		{
			name:     "categorical",
			value:    "COLS",
			help:     "columns whose values are levels, exactly as spelled",
			common:   true,
			commands: regressing,
			set:      list(&o.Spec.Categorical),
			adds:     true,
		},
	}
}

func (o *Options) setMissing(value string) error {
	action, err := parseChoice(value, "drop", "error")
	o.Spec.RefuseMissing = action == "error"
	return err
}
