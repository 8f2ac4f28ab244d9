package flags

import (
	"cmp"
	"errors"
)

type outputOptions struct {
	JSON  bool
	level float64 // of prediction intervals, or 0 for the default

	// The paths of the output files; "" is none.
	Coef    string
	Fitted  string
	History string
	Plot    string
	Save    string
	Output  string // the summary
}

func (o *Options) outputFlags() []flag {
	return []flag{
		{
			name:     "json",
			help:     "report as JSON",
			common:   true,
			commands: searching,
			set:      on(&o.JSON),
		},
		{
			name:     "output",
			short:    "o",
			value:    "FILE",
			help:     "the summary to write",
			common:   true,
			commands: Reduce,
			set:      text(&o.Output),
			writes:   &o.Output,
		},
		{
			name:     "se",
			help:     "give standard errors; for predict, intervals too",
			common:   true,
			commands: Fit | Smooth | Predict,
			set:      on(&o.Settings.SE),
			fields:   []string{"Settings.SE"},
			ignored:  o.bandIsUnseen,
		},
		{
			name:     "level",
			value:    "P",
			help:     "the chance that an interval holds a new observation (default 0.95)",
			common:   true,
			commands: Predict,
			set:      o.setLevel,
			ignored:  o.intervalsAreOff,
		},
		{
			name:     "coef",
			value:    "FILE",
			help:     "write the coefficients as CSV",
			common:   true,
			commands: Fit,
			set:      text(&o.Coef),
			writes:   &o.Coef,
		},
		{
			name:     "fitted",
			value:    "FILE",
			help:     "write each row's fitted value and residual as CSV",
			common:   true,
			commands: Fit | Smooth,
			set:      text(&o.Fitted),
			writes:   &o.Fitted,
		},
		{
			name:     "history",
			value:    "FILE",
			help:     "write the iterates as CSV",
			commands: Fit | Smooth,
			set:      text(&o.History),
			writes:   &o.History,
			ignored:  o.lambdaIsGiven,
		},
		{
			name:     "plot",
			value:    "FILE",
			help:     "draw a picture: .png, .svg or .pdf",
			common:   true,
			commands: searching,
			set:      text(&o.Plot),
			writes:   &o.Plot,
		},
		{
			name:     "save",
			value:    "FILE",
			help:     "save the model for gcv predict",
			common:   true,
			commands: Fit | Smooth,
			set:      text(&o.Save),
			writes:   &o.Save,
		},
	}
}

// Output is a file that a flag asks for.
type Output struct{ Flag, Path string }

// Outputs lists the files to write.
func (o *Options) Outputs() []Output {
	var outputs []Output
	for f := range o.table() {
		if f.writes != nil && *f.writes != "" {
			outputs = append(outputs, Output{Flag: f.spelling(), Path: *f.writes})
		}
	}
	return outputs
}

const defaultLevel = 0.95

// IntervalLevel returns the level of predict's intervals, or 0 if none are wanted.
func (o *Options) IntervalLevel() float64 {
	if !o.Settings.SE {
		return 0
	}
	return cmp.Or(o.level, defaultLevel)
}

func (o *Options) setLevel(value string) error {
	level, err := parseNumber(value)
	if err == nil && !(level > 0 && level < 1) {
		err = errors.New("it must be between 0 and 1, such as 0.95")
	}
	o.level = level
	return err
}

func (o *Options) intervalsAreOff(Work) string {
	if o.Settings.SE {
		return ""
	}
	return "it is the level of the intervals that --se gives"
}
