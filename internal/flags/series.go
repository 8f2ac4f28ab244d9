package flags

import (
	"errors"
	"strconv"
	"strings"
)

type seriesOptions struct {
	Order  int // of the differences
	Spline bool
	AR1    float64
}

func (o *Options) seriesFlags() []flag {
	return []flag{
		{
			name:     "order",
			value:    "K",
			help:     "of the differences that are penalised (default 2)",
			common:   true,
			commands: Smooth,
			set:      whole(&o.Order, 1),
			fields:   []string{"Series.Order"},
		},
		{
			name:     "spline",
			help:     "fit a smoothing spline, which penalises the derivative of that order; 2 is the cubic",
			common:   true,
			commands: Smooth,
			set:      on(&o.Spline),
			fields:   []string{"Series.Spline"},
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
