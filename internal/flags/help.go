package flags

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

const (
	lineWidth  = 79 // of a terminal, less one column so that no line wraps
	labelWidth = 21 // of a flag with its value, beside its help
	topicWidth = 10 // of a group's name, beside the flags that are only named
)

type helpOptions struct {
	All bool // describe every flag
}

func (o *Options) helpFlags() []flag {
	return []flag{
		{
			name:     "all",
			help:     "describe every flag, and not only the common ones",
			common:   true,
			commands: Help,
			set:      on(&o.All),
		},
	}
}

// Manual returns a command's help. Unless all is set, it describes the common
// flags and only names the others.
func (c Command) Manual(all bool) string {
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
	var others string
	for _, g := range new(Options).groups() {
		var described, named []string
		for _, f := range g.flags {
			switch {
			case !c.accepts(f):
			case f.common || all:
				described = append(described, f.describe())
			default:
				named = append(named, f.spelling())
			}
		}
		if len(described) > 0 {
			text.WriteString("\n" + g.title + ":\n" + strings.Join(described, ""))
		}
		if len(named) > 0 {
			topic, _, _ := strings.Cut(g.title, " ")
			others += wrap(fmt.Sprintf("  %-*s", topicWidth, topic), strings.Join(named, " "))
		}
	}
	if others != "" {
		fmt.Fprintf(&text, "\nMore flags, which gcv help %s --all describes:\n%s", c.Name, others)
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
