package flags

import (
	"fmt"
	"slices"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/input/design"
	"github.com/gcvselect/gcvselect/internal/input/format"
	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/minimize"
)

const warnFlagIgnored gcv.WarningCode = "flag-ignored"

// Work is what a command turned out to do. Whether a flag had an effect can depend on it.
type Work struct {
	HasList   bool              // the responses were a list
	Estimated bool              // edf came from random vectors
	IsSummary bool              // DATA was one
	Methods   []minimize.Method // those that ran
	Formats   []*format.Format  // of the inputs that were read as columns
	Idle      design.Idle       // the flags about columns that changed nothing
}

// Warnings returns all that the user is to be warned of, in the command's words:
// the flags that had no effect, then the given lists.
func (o *Options) Warnings(work Work, lists ...[]gcv.Warning) []gcv.Warning {
	warnings := slices.Concat(o.ignoredFlags(work), slices.Concat(lists...))
	for k, warning := range warnings {
		warnings[k].Message = o.Reword(warning.Message)
		if work.IsSummary {
			warnings[k].Message = forSummary(warnings[k].Message)
		}
	}
	return warnings
}

func (o *Options) isGiven(name string) bool { return len(o.given[name]) > 0 }

func (o *Options) ignoredFlags(work Work) []gcv.Warning {
	var warnings []gcv.Warning
	for f := range o.table() {
		if !o.isGiven(f.name) {
			continue
		}
		message := f.whyIdle(work)
		if message == "" {
			message = f.whyOverruled(o.given[f.name])
		}
		if message != "" {
			warnings = append(warnings, gcv.Warning{Code: warnFlagIgnored, Message: message})
		}
	}
	return warnings
}

// whyIdle returns the warning for a flag that had no effect, or "" if it had one.
func (f flag) whyIdle(work Work) string {
	if f.ignored == nil {
		return ""
	}
	reason := f.ignored(work)
	if reason == "" {
		return ""
	}
	return fmt.Sprintf("%s has no effect: %s", f.spelling(), reason)
}

// whyOverruled returns the warning for a flag whose last value replaced another, or "".
func (f flag) whyOverruled(values []string) string {
	last := values[len(values)-1]
	lost := slices.IndexFunc(values, func(value string) bool { return value != last })
	if f.adds || lost < 0 {
		return ""
	}
	name := f.spelling()
	if f.short != "" {
		name = "-" + f.short
	}
	message := fmt.Sprintf("%s is given more than once, and only the last counts: %s, not %s",
		name, source.Quote(last), source.Quote(values[lost]))
	if f.onRepeat != "" {
		message += ". " + f.onRepeat
	}
	return message
}
