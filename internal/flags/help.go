package flags

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

const (
	lineWidth  = 79 // of a terminal, less one column so that no line wraps
	labelWidth = 21 // of a flag with its value, beside its help
)

// Manual returns a command's help.
func (c Command) Manual() string {
	var text strings.Builder
	fmt.Fprintf(&text, "gcv %s: %s\n\nUsage: %s\n", c.Name, c.Summary, c.usage())
	if c.Details != "" {
		for paragraph := range strings.SplitSeq(c.Details, "\n\n") {
			text.WriteString("\n" + wrap("", paragraph))
		}
	}
	if len(c.Examples) > 0 {
		text.WriteString("\nExamples:\n  " + strings.Join(c.Examples, "\n  ") + "\n")
	}
	for _, g := range new(Options).groups() {
		var described string
		for _, f := range g.flags {
			if c.accepts(f) {
				described += f.describe()
			}
		}
		if described != "" {
			text.WriteString("\n" + g.title + ":\n" + described)
		}
	}
	return text.String()
}

// describe returns a flag's lines in the manual.
func (f flag) describe() string {
	label := f.spelling() + " " + f.value
	if f.short != "" && f.short != f.name {
		label = "-" + f.short + ", " + label
	}
	return wrap(fmt.Sprintf("  %-*s", labelWidth, label), f.help)
}

// wrap breaks text into lines that fit a terminal, to the right of label.
func wrap(label, text string) string {
	var lines strings.Builder
	line := label
	gap := ""
	for word := range strings.FieldsSeq(text) {
		if utf8.RuneCountInString(line+gap+word) > lineWidth {
			lines.WriteString(line + "\n")
			line = strings.Repeat(" ", len(label))
			gap = ""
		}
		line += gap + word
		gap = " "
	}
	return lines.String() + line + "\n"
}
