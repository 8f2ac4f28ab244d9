package main

import (
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/input/design"
	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/linsys"
	"github.com/gcvselect/gcvselect/minimize"
)

// options is a command line, parsed.
type options struct {
	arguments []string
	spec      design.Spec
	settings  gcv.Settings
	methods   []minimize.Method
	exactEDF  bool // was asked for
	order     int

	help, json                        bool
	coef, fitted, history, plot, save string
}

// parse knows the flags of every command, so that it can tell one that does not
// apply from one that does not exist.
func (o *options) parse(c command, args []string) error {
	set := pflag.NewFlagSet(c.name, pflag.ContinueOnError)
	set.SetOutput(io.Discard)
	set.BoolVarP(&o.help, "help", "h", false, "")
	flags := map[string]flag{}
	for _, g := range o.flagGroups() {
		for _, f := range g.flags {
			flags[f.name] = f
			if defined := set.VarPF(f.set, f.name, f.short, ""); f.value == "" {
				defined.NoOptDefVal = "true"
			}
		}
	}
	err := set.ParseAll(args, func(given *pflag.Flag, value string) error {
		f, known := flags[given.Name]
		switch {
		case known && !slices.Contains(c.flags, f.name):
			return usagef("%s does not apply to gcv %s; see gcv help %s", f.spelling(), c.name, c.name)
		case value == "":
			return usagef("%s is given an empty value", f.spelling())
		}
		if err := given.Value.Set(value); err != nil {
			return usagef("--%s %s: %w", given.Name, source.Quote(value), err)
		}
		return nil
	})
	if _, worded := errors.AsType[usageError](err); err != nil && !worded {
		return usagef("%w; see gcv help %s", err, c.name)
	}
	if err != nil || o.help {
		return err
	}
	if err := o.spec.Reading.Validate(); err != nil {
		return usageError{err}
	}
	o.arguments = set.Args()
	required := slices.DeleteFunc(slices.Clone(c.arguments), func(name string) bool { return strings.HasPrefix(name, "[") })
	switch n := len(o.arguments); {
	case n < len(required):
		return usagef("%s is missing; the usage is: %s", required[n], c.usage())
	case n > len(c.arguments):
		return usagef("%s is an argument too many; the usage is: %s", source.Quote(o.arguments[len(c.arguments)]), c.usage())
	case slices.Contains(o.arguments, ""):
		return usagef("an argument is empty; the usage is: %s", c.usage())
	}
	return nil
}

// validate checks the settings with each method, before any file is read.
func (o *options) validate() error {
	if o.exactEDF && o.settings.Solver == linsys.SolverIterative {
		return usagef("--solver iterative can only estimate edf; leave out --edf exact, or use --solver sparse")
	}
	// So far only the number of penalties is known.
	s := o.settings
	s.Penalties = slices.Repeat([]linsys.Penalty{linsys.Ridge()}, len(o.spec.Penalties))
	for _, s.Method = range o.methods {
		if err := s.Validate(); err != nil {
			return err
		}
	}
	return s.Validate()
}

// chooseMethod is for the commands that run a single one.
func (o *options) chooseMethod() error {
	if len(o.methods) > 1 {
		return usagef("--method takes one method here; gcv compare takes a list")
	}
	if len(o.methods) == 1 {
		o.settings.Method = o.methods[0]
	}
	return nil
}

// stochastic reports whether edf was asked to be an estimate.
func (o *options) stochastic() bool {
	return o.settings.Stochastic || o.settings.Solver == linsys.SolverIterative
}
