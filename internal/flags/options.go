package flags

import (
	"errors"
	"io"
	"regexp"
	"slices"

	"github.com/spf13/pflag"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/input/design"
	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/linsys"
)

// Options is a command line, parsed. Most flags set a field of Spec or Settings.
// What fits in neither is declared in the file of its group.
type Options struct {
	Arguments []string
	Help      bool // the manual is wanted, and nothing else was checked

	Spec     design.Spec
	Settings gcv.Settings

	seriesOptions
	searchOptions
	outputOptions
	helpOptions

	command Command
	given   map[string][]string // each flag's values as typed, by its name
}

// Parse reads the words that follow a command's name. Its errors are [UsageError]s.
func Parse(c Command, args []string) (*Options, error) {
	o := &Options{command: c, given: map[string][]string{}}
	if err := o.parseFlags(args); err != nil {
		return nil, err
	}
	if o.Help {
		return o, nil
	}
	if err := o.Spec.Reading.Validate(); err != nil {
		return nil, UsageError{err}
	}
	if err := c.checkArguments(o.Arguments); err != nil {
		return nil, err
	}
	return o, nil
}

// parseFlags declares the flags of every command, so that it can tell one that
// does not apply from one that does not exist.
func (o *Options) parseFlags(args []string) error {
	parser := pflag.NewFlagSet(o.command.Name, pflag.ContinueOnError)
	parser.SetOutput(io.Discard)
	parser.BoolVarP(&o.Help, "help", "h", false, "")
	entries := map[string]flag{}
	for f := range o.table() {
		entries[f.name] = f
		declared := parser.VarPF(f.set, f.name, f.short, "")
		if f.value == "" {
			declared.NoOptDefVal = "true"
		}
	}

	err := parser.ParseAll(args, func(given *pflag.Flag, value string) error {
		if f, ok := entries[given.Name]; ok {
			if err := o.admit(f, value); err != nil {
				return err
			}
			o.given[f.name] = append(o.given[f.name], value)
		}
		if err := given.Value.Set(value); err != nil {
			return Usagef("--%s %s: %w", given.Name, source.Quote(value), err)
		}
		return nil
	})
	o.Arguments = parser.Args()

	_, isOurs := errors.AsType[UsageError](err)
	if err != nil && !isOurs {
		return Usagef("%w; see gcv help %s", err, o.command.Name)
	}
	return err
}

var looksLikeFlag = regexp.MustCompile(`^-[-a-zA-Z]`)

// admit makes the checks that do not depend on the kind of a flag's value.
func (o *Options) admit(f flag, value string) error {
	name := o.command.Name
	switch {
	case !o.command.accepts(f):
		return Usagef("%s does not apply to gcv %s; see gcv help %s", f.spelling(), name, name)
	case value == "":
		return Usagef("%s is given an empty value", f.spelling())
	case f.value == "FILE" && looksLikeFlag.MatchString(value):
		return Usagef("%s needs a file's name, and %s looks like a flag; for a file of that name, write ./%s",
			f.spelling(), source.Quote(value), value)
	}
	return nil
}

// Validate checks the settings with each method, before any file is read.
func (o *Options) Validate() error {
	if err := o.checkResponses(); err != nil {
		return err
	}
	if err := o.checkSeries(); err != nil {
		return err
	}
	// So far only the number of penalties is known, so ridges stand in for them.
	settings := o.Settings
	settings.Penalties = slices.Repeat([]linsys.Penalty{linsys.Ridge()}, len(o.Spec.Penalties))
	for _, method := range o.Methods {
		settings.Method = method
		if err := settings.Validate(); err != nil {
			return err
		}
	}
	return settings.Validate()
}
