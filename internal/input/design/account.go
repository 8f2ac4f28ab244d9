package design

import (
	"fmt"
	"slices"
	"strconv"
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

// Account says what was read and what was made of it.
type Account struct {
	Response string
	Guessed  bool     // the response is the last of several columns, and was not asked for
	Names    []string // of the coefficients

	Files         []string // a phrase for each
	Rows, Columns string   // those used and those left out

	Warnings []gcv.Warning
}

// Account may be called once Data has been scanned.
func (r *Regression) Account() Account {
	a := r.account()
	a.Names = coefficientNames(r.describePredictors())
	a.Rows = r.describeRows(r.tally.incomplete, 0)
	a.Columns = r.describeColumns()
	if r.tally.incomplete > 0 {
		a.Warnings = append(a.Warnings, warning(warnRowsDropped, "left out %d of %d rows for a missing number: %s", r.tally.incomplete, r.tally.rows, r.missingByColumn()))
	}
	a.Warnings = slices.Concat(a.Warnings, r.columnWarnings(), r.levelWarnings())
	return a
}

// account is the part of an Account that a regression and a series share.
func (f *frame) account() Account {
	a := Account{Response: f.response.name(), Warnings: f.totalsWarnings()}
	a.Guessed = f.spec.Response == "" && slices.ContainsFunc(f.response.sheet.columns, func(c table.Column) bool { return !c.Ignored && c.Name != a.Response })
	for _, s := range f.sheets {
		a.Files = append(a.Files, s.file.Name()+": "+s.describe())
	}
	return a
}

func warning(code gcv.WarningCode, format string, args ...any) gcv.Warning {
	return gcv.Warning{Code: code, Message: fmt.Sprintf(format, args...)}
}

func (s *sheet) describe() string {
	if s.table != nil {
		return s.table.Describe()
	}
	return fmt.Sprintf("Matrix Market, %d×%d", s.matrix.Rows, s.matrix.Cols)
}

// coefficientNames gives a name that is taken _2, _3 and so on, as a table does.
func coefficientNames(predictors []gcv.Predictor) []string {
	var names []string
	taken := make(map[string]bool, len(predictors))
	add := func(base string) {
		name := base
		for k := 2; taken[name]; k++ {
			name = base + "_" + strconv.Itoa(k)
		}
		names, taken[name] = append(names, name), true
	}
	for _, p := range predictors {
		if len(p.Levels) == 0 {
			add(p.Name)
		}
		for _, level := range p.Levels {
			if level == "" && !p.Exact {
				level = "NA"
			}
			add(p.Name + "=" + level)
		}
	}
	return names
}

func (f *frame) describeRows(dropped, filled int) string {
	t := f.tally
	parts := []string{fmt.Sprintf("%d used", t.rows-t.incomplete-t.weightless)}
	for _, part := range []struct {
		n    int
		text string
	}{
		{t.weightless, "%d of weight 0"},
		{filled, "%d missing and filled in"},
		{dropped, "%d left out for a missing number"},
		{f.data.summary.TotalsLine, "the totals on line %d left out"},
	} {
		if part.n > 0 {
			parts = append(parts, fmt.Sprintf(part.text, part.n))
		}
	}
	if f.weights != nil {
		parts = append(parts, "weighted by "+f.weights.quoted())
	}
	return strings.Join(parts, ", ")
}

func (f *frame) describeColumns() string {
	var expanded, indicators, covariates int
	for _, v := range f.predictors {
		if v.hasLevels() {
			expanded, indicators = expanded+1, indicators+v.width()
		}
		if v.sheet == f.covariates {
			covariates++
		}
	}
	text := source.Plural(len(f.matrixColumns)+len(f.predictors), "predictor")
	if covariates > 0 {
		text += fmt.Sprintf(", %d of them from --covariates", covariates)
	}
	if expanded > 0 {
		text += fmt.Sprintf(", %d expanded to %s", expanded, source.Plural(indicators, "indicator"))
	}
	var left []string
	for _, v := range f.unusable {
		left = append(left, fmt.Sprintf("%s (%s)", v.quoted(), unusableKinds[v.field().Kind].noun))
	}
	if len(left) > 0 {
		text += "; left out: " + shortList(left)
	}
	return text
}

// unusableKinds words why a column is no predictor.
var unusableKinds = map[table.Kind]struct{ noun, reason string }{
	table.Date:  {"dates", "dates are not numbers; to fit a trend add a column of days, or make them levels with --categorical"},
	table.Label: {"labels", "text with so many distinct values is a label; to make them levels use --categorical"},
	table.Empty: {"empty", "there are no values"},
}

func (f *frame) columnWarnings() (warnings []gcv.Warning) {
	for _, kind := range []table.Kind{table.Date, table.Label, table.Empty} {
		var names []string
		for _, v := range f.unusable {
			if v.field().Kind == kind {
				names = append(names, v.quoted())
			}
		}
		if len(names) > 0 {
			warnings = append(warnings, warning(warnColumnDropped, "left out %s (%s): %s", source.Plural(len(names), "column"), shortList(names), unusableKinds[kind].reason))
		}
	}
	return warnings
}

func (f *frame) levelWarnings() (warnings []gcv.Warning) {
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
	if len(merged) > 0 {
		warnings = append(warnings, warning(warnLevelsMerged, "spellings that differ only in letter case are one level: %s; --categorical keeps them apart", shortList(merged)))
	}
	if len(rare) > 0 {
		warnings = append(warnings, warning(warnRareLevel, "%s seen only once, which is often a typo: %s", source.Plural(len(rare), "level"), shortList(rare)))
	}
	return warnings
}

func quoteLevels(levels []string) []string {
	quoted := make([]string, len(levels))
	for k, level := range levels {
		if quoted[k] = source.Quote(level); level == "" {
			quoted[k] = "a missing value"
		}
	}
	return quoted
}

func (f *frame) totalsWarnings() (warnings []gcv.Warning) {
	for _, s := range f.sheets {
		if line := s.summary.TotalsLine; line > 0 {
			warnings = append(warnings, warning(warnRowsDropped, "%v", s.file.Errorf(line, "left out the last row, which holds totals of those above")))
		}
	}
	return warnings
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
