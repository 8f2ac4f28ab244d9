package main

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/gcvselect/gcvselect/internal/flags"
)

// dataHelp is for the commands that take DATA [Y].
const dataHelp = "DATA is a table (text, xlsx, Parquet), a matrix (Matrix Market, npy, npz), or - for standard input. " +
	"The response is its last column, or Y's when Y is given. " +
	"COL is a name, or a position from 1. COLS is a comma list of them and of ranges such as 3-9."

var helpCommand = flags.Command{
	ID:        flags.Help,
	Name:      "help",
	Arguments: []string{"[COMMAND]"},
	Summary:   "show a command's flags and examples",
}

func help(_ context.Context, j *job) error {
	text := overview()
	if len(j.Arguments) > 0 {
		c, err := findCommand(j.Arguments[0])
		if err != nil {
			return err
		}
		text = c.Manual(j.All)
	}
	_, err := io.WriteString(j.stdout, text)
	return err
}

const overviewHead = `gcv chooses the λ of ridge regression, Tikhonov regularisation or smoothing by
generalized cross-validation.

Usage:
`

const overviewFoot = `
Examples:
  gcv fit data.csv                      ridge regression of the last column
  gcv fit data.csv -y price --json      another response, for a program to read
  gcv smooth series.csv --plot s.png    smooth a series and draw it
  gcv help fit                          the flags of fit

The exit code is 1 for bad data, 2 for bad usage and 3 if λ did not converge.
`

func overview() string {
	var usages strings.Builder
	for _, c := range commands() {
		usage := fmt.Sprintf("%-8s %s", c.Name, strings.Join(c.Arguments, " "))
		fmt.Fprintf(&usages, "  gcv %-21s%s\n", usage, c.Summary)
	}
	return overviewHead + usages.String() + overviewFoot
}
