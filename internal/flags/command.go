package flags

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gcvselect/gcvselect/internal/input/source"
)

// Commands is a set of the commands that take flags.
type Commands uint

// Each command, as a set of one.
const (
	Fit Commands = 1 << iota
	Curve
	Compare
	Criteria
	Smooth
	Predict
	Reduce
	Help
)

// The sets that several flags share.
const (
	regressing = Fit | Curve | Compare | Criteria  // they take a response and predictors
	scoring    = regressing | Smooth               // they compute a score
	searching  = Fit | Compare | Criteria | Smooth // they run a minimiser
	reading    = scoring | Predict | Reduce        // they read tables
)

// Command describes a word that may follow "gcv".
type Command struct {
	ID        Commands // 0 if it takes no flags
	Name      string
	Arguments []string // an optional one is in brackets, and "..." lets the last repeat
	Summary   string
	Details   string // paragraphs, with an empty line between them
	Examples  []string
}

func (c Command) accepts(f flag) bool { return c.ID&f.commands != 0 }

func (c Command) usage() string {
	words := append([]string{"gcv", c.Name}, c.Arguments...)
	if c.ID != 0 {
		words = append(words, "[flags]")
	}
	return strings.Join(words, " ")
}

// checkArguments checks the words of a command line that are not flags.
func (c Command) checkArguments(given []string) error {
	required := slices.DeleteFunc(slices.Clone(c.Arguments), isOptional)
	lastRepeats := strings.HasSuffix(strings.Join(c.Arguments, " "), "...")
	switch {
	case len(given) < len(required):
		missing := strings.TrimSuffix(required[len(given)], "...")
		return Usagef("%s is missing; the usage is: %s", missing, c.usage())
	case len(given) > len(c.Arguments) && !lastRepeats:
		extra := given[len(c.Arguments)]
		return Usagef("%s is an argument too many; the usage is: %s%s", source.Quote(extra), c.usage(), patternAdvice(given))
	case slices.Contains(given, ""):
		return Usagef("an argument is empty; the usage is: %s", c.usage())
	}
	return nil
}

// patternAdvice is for arguments that end as a pattern does once the shell has
// expanded it: in files of one kind.
func patternAdvice(given []string) string {
	n := len(given)
	if n < 2 || filepath.Ext(given[n-1]) == "" || filepath.Ext(given[n-1]) != filepath.Ext(given[n-2]) {
		return ""
	}
	return ". To read several files as one table, give their folder, or their pattern in quotes"
}

func isOptional(argument string) bool { return strings.HasPrefix(argument, "[") }

// UsageError is a command line that is wrong whatever the data.
type UsageError struct{ error }

// Usagef returns a [UsageError].
func Usagef(format string, args ...any) error {
	return UsageError{fmt.Errorf(format, args...)}
}
