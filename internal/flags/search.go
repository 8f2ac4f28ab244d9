package flags

import (
	"slices"
	"strings"

	"github.com/gcvselect/gcvselect/minimize"
)

type searchOptions struct {
	Methods []minimize.Method // without repeats
}

func (o *Options) searchFlags() []flag {
	return []flag{
		{
			name:  "method",
			value: "NAME",
			help: "newton (default), fd-newton, secant, broyden, dh-backward, dh-central, " +
				"gradient-descent, aitken or brent; for compare, a list (default: all)",
			commands: searching,
			set:      o.addMethods,
			adds:     true,
			fields:   []string{"Settings.Method"},
			ignored:  o.lambdaIsGiven,
		},
		{
			name:     "fd-step",
			value:    "H",
			help:     "the step of finite differences (default 4e-6)",
			commands: scoring,
			set:      positive(&o.Settings.FDStep),
			fields:   []string{"Settings.FDStep"},
			ignored:  o.stepIsUnused,
		},
		{
			name:     "floor",
			value:    "L",
			help:     "the least λ to try (default: --fd-step, 4e-6); 0 goes as low as the arithmetic allows",
			common:   true,
			commands: scoring,
			set:      o.setFloor,
			fields:   []string{"Settings.Floor"},
			implies:  map[string]string{"Settings.NoFloor": "0"},
			ignored:  o.lambdaIsGiven,
		},
		{
			name:     "start",
			value:    "LIST",
			help:     "start from this λ, one for each penalty, without a grid",
			commands: searching,
			set:      numbers(&o.Settings.Start),
			adds:     true,
			fields:   []string{"Settings.Start"},
		},
		{
			name:     "tol",
			value:    "T",
			help:     "stop when log λ moves less (default 1e-7)",
			commands: searching,
			set:      positive(&o.Settings.Tol),
			fields:   []string{"Settings.Tol"},
			ignored:  o.lambdaIsGiven,
		},
		{
			name:     "max-iter",
			value:    "N",
			help:     "the most iterations from each start",
			commands: searching,
			set:      whole(&o.Settings.MaxIter, 1),
			fields:   []string{"Settings.MaxIter"},
			ignored:  o.lambdaIsGiven,
		},
		{
			name: "classic",
			help: "textbook newton or fd-newton: in λ itself, with no safeguard but the floor, until " +
				"the slope is under T (default 5e-2)",
			commands: searching,
			set:      on(&o.Settings.Classic),
			fields:   []string{"Settings.Classic"},
			ignored:  o.lambdaIsGiven,
		},
	}
}

func (o *Options) addMethods(list string) error {
	for name := range strings.SplitSeq(list, ",") {
		method, err := parseChoice(name, minimize.Methods(1)...)
		if err != nil {
			return err
		}
		if !slices.Contains(o.Methods, method) {
			o.Methods = append(o.Methods, method)
		}
	}
	return nil
}

// setFloor takes 0 for no floor, where the library would take it for the default.
func (o *Options) setFloor(value string) error {
	floor, err := parseNumber(value)
	o.Settings.Floor = floor
	o.Settings.NoFloor = floor == 0
	return err
}

// ChooseMethod puts the method in Settings, for a command that runs only one.
func (o *Options) ChooseMethod() error {
	if len(o.Methods) > 1 {
		return Usagef("--method takes one method here; gcv compare takes a list")
	}
	if len(o.Methods) == 1 {
		o.Settings.Method = o.Methods[0]
	}
	return nil
}

func (o *Options) lambdaIsGiven(Work) string {
	if o.isGiven("lambda") {
		return "--lambda leaves nothing to search for"
	}
	return ""
}

// stepIsUnused looks at both uses of the step: in differences, and as the default floor.
func (o *Options) stepIsUnused(work Work) string {
	reason := o.lambdaIsGiven(work)
	if reason != "" {
		return reason
	}
	if o.isGiven("floor") && !slices.ContainsFunc(work.Methods, takesDifferences) {
		return "--floor sets the floor, and no finite differences are taken"
	}
	return ""
}

// takesDifferences reports whether a method uses the step. Brent's does so only
// to check the curvature at its last point.
func takesDifferences(method minimize.Method) bool {
	switch method {
	case minimize.FDNewton, minimize.DHBackward, minimize.DHCentral, minimize.Brent:
		return true
	}
	return false
}
