package flags

import (
	"errors"
	"strconv"
	"strings"
)

type seriesOptions struct {
	Order       int // of the differences
	Spline      bool
	Derivatives bool
	AR1         float64
}

func (o *Options) seriesFlags() []flag {
	return []flag{
		{
			name:     "order",
			value:    "K",
			help:     "of the differences or the derivative that is penalised (default 2)",
			common:   true,
			commands: Smooth,
			set:      whole(&o.Order, 1),
			fields:   []string{"Series.Order"},
		},
		{
			name:     "spline",
			help:     "fit a smoothing spline, which has a value at any x; order 2 is the cubic",
			common:   true,
			commands: Smooth,
			set:      on(&o.Spline),
			fields:   []string{"Series.Spline"},
		},
		{
			name:     "derivatives",
			help:     "give a spline's slope and curvature, as the columns d1 and d2",
			commands: Smooth | Predict,
			set:      on(&o.Derivatives),
			ignored:  o.derivativesAreUnseen,
		},
		{
			name:     "ar1",
			value:    "PHI",
			help:     "allow for noise whose correlation at one mean gap is PHI; auto estimates it",
			common:   true,
			commands: Smooth,
			set:      o.setAR1,
			fields:   []string{"Series.AR1"},
			implies:  map[string]string{"Settings.AutoAR1": "auto"},
		},
	}
}

func (o *Options) setAR1(value string) error {
	o.AR1 = 0
	o.Settings.AutoAR1 = strings.EqualFold(strings.TrimSpace(value), "auto")
	if o.Settings.AutoAR1 {
		return nil
	}
	phi, err := strconv.ParseFloat(value, 64)
	if err != nil || !(phi >= 0 && phi < 1) {
		return errors.New("give a correlation that is at least 0 and under 1, or auto")
	}
	o.AR1 = phi
	return nil
}

// HasAR1 reports whether the noise's correlation was given or estimated.
func (o *Options) HasAR1() bool { return o.isGiven("ar1") }

// checkSeries refuses what only a spline can give.
func (o *Options) checkSeries() error {
	if o.command.ID != Smooth || o.Spline {
		return nil
	}
	const reason = "%s needs --spline: without it the smooth has values only at the data's x"
	switch {
	case o.Derivatives:
		return Usagef(reason, "--derivatives")
	case o.Save != "":
		return Usagef(reason, "--save")
	}
	return nil
}

func (o *Options) derivativesAreUnseen(Work) string {
	if o.command.ID != Smooth || o.Fitted != "" || o.Plot != "" {
		return ""
	}
	return "they are shown by --fitted, --plot and gcv predict --derivatives"
}

func (o *Options) bandIsUnseen(Work) string {
	if o.command.ID != Smooth || o.Fitted != "" || o.Plot != "" || o.Save != "" {
		return ""
	}
	return "a series' standard errors go to --fitted, --plot and --save"
}
