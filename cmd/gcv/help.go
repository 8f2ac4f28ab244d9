package main

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"
)

const dataHelp = "DATA is a table, a Matrix Market file, or - for standard input. The response is its last column, or Y's when Y is given. " +
	"COL is a name, or a position from 1. COLS is a comma list of them and of ranges such as 3-9."

func helpCommand() command {
	return command{name: "help", arguments: []string{"[COMMAND]"}, summary: "show a command's flags and examples", run: help}
}

func help(_ context.Context, j *job) error {
	text := overview()
	if len(j.arguments) > 0 {
		c, err := findCommand(j.arguments[0])
		if err != nil {
			return err
		}
		text = c.manual()
	}
	_, err := io.WriteString(j.stdout, text)
	return err
}

func overview() string {
	text := wrap("", "gcv chooses the λ of ridge regression, Tikhonov regularisation or smoothing by generalized cross-validation.") + "\nUsage:\n"
	for _, c := range commands() {
		text += fmt.Sprintf("  gcv %-8s%-12s%s\n", c.name, strings.Join(c.arguments, " "), c.summary)
	}
	return text + `
Examples:
  gcv fit data.csv                      ridge regression of the last column
  gcv fit data.csv -y price --json      another response, for a program to read
  gcv smooth series.csv --plot s.png    smooth a series and draw it
  gcv help fit                          the flags of fit

The exit code is 1 for bad data, 2 for bad usage and 3 if λ did not converge.
`
}

func (c command) usage() string {
	words := append([]string{"gcv", c.name}, c.arguments...)
	if len(c.flags) > 0 {
		words = append(words, "[flags]")
	}
	return strings.Join(words, " ")
}

func (c command) manual() string {
	text := fmt.Sprintf("gcv %s: %s\n\nUsage: %s\n", c.name, c.summary, c.usage())
	if c.details != "" {
		for paragraph := range strings.SplitSeq(c.details, "\n\n") {
			text += "\n" + wrap("", paragraph)
		}
	}
	if len(c.examples) > 0 {
		text += "\nExamples:\n  " + strings.Join(c.examples, "\n  ") + "\n"
	}
	for _, g := range new(options).flagGroups() {
		title := "\n" + g.title + ":\n"
		for _, f := range g.flags {
			if !slices.Contains(c.flags, f.name) {
				continue
			}
			name := f.spelling()
			if f.short != "" && f.short != f.name {
				name = "-" + f.short + ", " + name
			}
			text += title + wrap(fmt.Sprintf("  %-21s", name+" "+f.value), f.help)
			title = ""
		}
	}
	return text
}

// wrap breaks text into lines that fit a terminal, to the right of label.
func wrap(label, text string) string {
	const width = 79
	var lines string
	line, gap := label, ""
	for word := range strings.FieldsSeq(text) {
		if utf8.RuneCountInString(line+gap+word) > width {
			lines += line + "\n"
			line, gap = strings.Repeat(" ", len(label)), ""
		}
		line, gap = line+gap+word, " "
	}
	return lines + line + "\n"
}
