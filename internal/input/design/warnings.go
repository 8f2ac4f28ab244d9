package design

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/input/table"
)

// The warnings about tables.
const (
	warnRowsDropped   gcv.WarningCode = "rows-dropped"
	warnColumnDropped gcv.WarningCode = "column-dropped"
	warnLevelsMerged  gcv.WarningCode = "levels-merged"
	warnRareLevel     gcv.WarningCode = "rare-level"
	warnUnseenLevel   gcv.WarningCode = "unseen-level"
)

func warning(code gcv.WarningCode, format string, args ...any) gcv.Warning {
	return gcv.Warning{Code: code, Message: fmt.Sprintf(format, args...)}
}

// unusableKinds words why a column is no predictor, in the order of the warnings.
var unusableKinds = []struct {
	kind         table.Kind
	noun, reason string
}{
	{table.Date, "dates", "dates are not numbers; to fit a trend add a column of days, or make them levels with --categorical"},
	{table.Label, "labels", "text with so many distinct values is a label; to make them levels use --categorical"},
	{table.Empty, "empty", "there are no values"},
	{table.Unreadable, "nested", "a list, a map or a record is no one value; to use it, flatten it into columns of its own"},
}

func unusableNoun(kind table.Kind) string {
	for _, unusable := range unusableKinds {
		if unusable.kind == kind {
			return unusable.noun
		}
	}
	return ""
}

func (f *frame) columnWarnings() []gcv.Warning {
	var warnings []gcv.Warning
	for _, unusable := range unusableKinds {
		var names []string
		for _, v := range f.unusable {
			if v.kind() == unusable.kind {
				names = append(names, v.quoted())
			}
		}
		if len(names) > 0 {
			warnings = append(warnings, warning(warnColumnDropped, "left out %s (%s): %s",
				source.Plural(len(names), "column"), shortList(names), unusable.reason))
		}
	}
	return warnings
}

func (f *frame) levelWarnings() []gcv.Warning {
	var merged, rare []string
	for _, v := range f.predictors {
		for _, spellings := range v.field().Merged {
			merged = append(merged, strings.Join(quoteLevels(spellings), " = ")+" in "+v.quoted())
		}
		for k, level := range quoteLevels(v.field().Levels) {
			if v.counts[k] == 1 {
				rare = append(rare, level+" in "+v.quoted())
			}
		}
	}
	var warnings []gcv.Warning
	if len(merged) > 0 {
		warnings = append(warnings, warning(warnLevelsMerged,
			"spellings that differ only in letter case are one level: %s; --categorical keeps them apart", shortList(merged)))
	}
	if len(rare) > 0 {
		warnings = append(warnings, warning(warnRareLevel,
			"%s seen only once, which is often a typo: %s", source.Plural(len(rare), "level"), shortList(rare)))
	}
	return warnings
}

// unseenWarnings tells of levels that a model has no coefficient for.
func (f *frame) unseenWarnings() []gcv.Warning {
	var warnings []gcv.Warning
	for _, v := range f.predictors {
		unseen := v.sheet.summary.Unseen[v.index]
		if len(unseen) > 0 {
			warnings = append(warnings, warning(warnUnseenLevel,
				"column %s has levels that the model has not seen, such as %s; they add nothing to the prediction",
				v.quoted(), shortList(quoteLevels(unseen))))
		}
	}
	return warnings
}

func quoteLevels(levels []string) []string {
	quoted := make([]string, len(levels))
	for k, level := range levels {
		if level == "" {
			quoted[k] = "a missing value"
		} else {
			quoted[k] = source.Quote(level)
		}
	}
	return quoted
}

// readingWarnings tells of the lines that are no data, and of what may be misread.
func (f *frame) readingWarnings() []gcv.Warning {
	var warnings []gcv.Warning
	for _, s := range f.sheets {
		for _, w := range s.summary.Warnings() {
			warnings = append(warnings, gcv.Warning{Code: gcv.WarningCode(w.Code), Message: w.Message})
		}
	}
	return warnings
}

// missingWarning fills format with the number of incomplete rows, the number of
// all rows, and the counts by column.
func (f *frame) missingWarning(format string) gcv.Warning {
	return warning(warnRowsDropped, format, f.tally.incomplete, f.tally.rows, f.missingByColumn())
}

// missingByColumn counts the missing numbers, the emptiest column first.
func (f *frame) missingByColumn() string {
	numbers := f.numbers()
	slices.SortStableFunc(numbers, func(a, b *variable) int { return b.missing - a.missing })
	var counts []string
	for _, v := range numbers {
		if v.missing > 0 {
			counts = append(counts, fmt.Sprintf("%d in %s", v.missing, v.quoted()))
		}
	}
	return shortList(counts)
}
