package flags

import (
	"slices"

	"github.com/gcvselect/gcvselect/internal/input/format"
)

func (o *Options) readingFlags() []flag {
	return []flag{
		{
			name:     "missing",
			value:    "WHAT",
			help:     "for a row with a missing number: drop (default) or error",
			commands: reading,
			set:      o.setMissing,
		},
		{
			name:     "na",
			value:    "LIST",
			help:     "further marks of a missing value, such as -999,***",
			commands: reading,
			set:      list(&o.Spec.Reading.Missing),
			adds:     true,
			ignored:  noMissing,
		},
		{
			name:     "separator",
			value:    "SEP",
			help:     "comma, semicolon, tab, bar, space, none or a mark",
			commands: reading,
			set:      text(&o.Spec.Reading.Separator),
			ignored:  noText,
		},
		{
			name:     "decimal",
			value:    "MARK",
			help:     "point or comma",
			commands: reading,
			set:      text(&o.Spec.Reading.Decimal),
			ignored:  noLayout,
		},
		{
			name:     "header",
			value:    "yes|no",
			help:     "whether the first row names the columns",
			commands: reading,
			set:      text(&o.Spec.Reading.Header),
			ignored:  noLayout,
		},
		{
			name:     "skip",
			value:    "N",
			help:     "lines to pass over at the top",
			commands: reading,
			set:      whole(&o.Spec.Reading.Skip, 0),
			ignored:  noLayout,
		},
		{
			name:     "footer",
			value:    "N",
			help:     "lines to pass over at the end",
			commands: reading,
			set:      whole(&o.Spec.Reading.Footer, 0),
			ignored:  noLayout,
		},
		{
			name:     "comments",
			value:    "yes|no",
			help:     "whether a line of the table's width that begins with # is a comment",
			commands: reading,
			set:      text(&o.Spec.Reading.Comments),
			ignored:  noLayout,
		},
		{
			name:     "encoding",
			value:    "NAME",
			help:     "utf-8, utf-16, windows-1252, cp949 or another name",
			commands: reading,
			set:      text(&o.Spec.Reading.Encoding),
			ignored:  noText,
		},
		{
			name:     "categorical",
			value:    "COLS",
			help:     "columns whose values are levels, exactly as spelled",
			common:   true,
			commands: regressing | Reduce,
			set:      list(&o.Spec.Categorical),
			adds:     true,
			ignored:  nothingIsCategorical,
		},
	}
}

func (o *Options) setMissing(value string) error {
	action, err := parseChoice(value, "drop", "error")
	o.Spec.RefuseMissing = action == "error"
	return err
}

// noText is why a flag about delimited text has no effect, or "".
func noText(work Work) string {
	return unlessAny(work.Formats, func(f *format.Format) bool { return f.IsText }, "no input is delimited text")
}

// noLayout is why a flag about where a table lies and how it is written has no effect, or "".
func noLayout(work Work) string {
	return unlessAny(work.Formats, func(f *format.Format) bool { return f.HasLayout }, "no input is delimited text or a workbook")
}

// noMissing is why a flag about missing values has no effect, or "".
func noMissing(work Work) string {
	return unlessAny(work.Formats, func(f *format.Format) bool { return f.HasMissing }, "no input is a table or a dense array")
}

func unlessAny(formats []*format.Format, heeds func(*format.Format) bool, reason string) string {
	if len(formats) == 0 || slices.ContainsFunc(formats, heeds) {
		return ""
	}
	return reason
}
