package main

import (
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestShortHelpNamesEveryFlagAndStaysShort(t *testing.T) {
	const mostLines = 72
	describedFlag := regexp.MustCompile(`(?m)^  (?:-\w, )?(--?[a-z0-9-]+)`)
	for _, c := range commands() {
		short := succeed(t, "", "help", c.Name)
		if lines := strings.Count(short, "\n"); lines > mostLines {
			t.Errorf("gcv help %s has %d lines; make fewer flags common", c.Name, lines)
		}
		for _, match := range describedFlag.FindAllStringSubmatch(succeed(t, "", "help", c.Name, "--all"), -1) {
			if !regexp.MustCompile(` ` + match[1] + `\s`).MatchString(short) {
				t.Errorf("gcv help %s does not name %s", c.Name, match[1])
			}
		}
	}
}

func TestOverviewSetsEachCommandApartAndFitsATerminal(t *testing.T) {
	text := succeed(t, "", "help")
	for _, c := range commands() {
		if !strings.Contains(text, "  gcv "+c.Name+" ") {
			t.Errorf("%s runs into its arguments", c.Name)
		}
	}
	for line := range strings.Lines(text) {
		if utf8.RuneCountInString(line) > 80 {
			t.Errorf("too long: %s", line)
		}
	}
}
