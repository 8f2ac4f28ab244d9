package main

import (
	"context"
	"os"
	"strings"

	"github.com/gcvselect/gcvselect/internal/flags"
	"github.com/gcvselect/gcvselect/internal/input/source"
)

// command is a word that may follow "gcv", and what it does.
type command struct {
	flags.Command
	run func(context.Context, *job) error
}

// commands lists them all, in the order of the help.
func commands() []command {
	return []command{
		{fitCommand, fit},
		{curveCommand, curve},
		{compareCommand, compare},
		{criteriaCommand, criteria},
		{smoothCommand, smooth},
		{predictCommand, predict},
		{reduceCommand, reduce},
		{helpCommand, help},
		{versionCommand, version},
	}
}

func findCommand(name string) (command, error) {
	var names []string
	for _, c := range commands() {
		if c.Name == name {
			return c, nil
		}
		names = append(names, c.Name)
	}
	if _, err := os.Stat(name); err == nil {
		return command{}, flags.Usagef("a command must come first, as in: gcv fit %s", name)
	}
	last := len(names) - 1
	choices := strings.Join(names[:last], ", ") + " or " + names[last]
	return command{}, flags.Usagef("there is no command %s; use %s", source.Quote(name), choices)
}
