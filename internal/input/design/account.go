package design

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/input/table"
)

// Account says what was read and what was made of it.
type Account struct {
	Response  string
	Responses []string // nil unless they were asked for as a list
	Guessed   bool     // the response is the last of several columns, and was not asked for
	Names     []string // of the coefficients

	Files         []string // a phrase for each
	Rows, Columns string   // those used and those left out

	Warnings []gcv.Warning
}

// account is the part of an Account that a regression and a series share.
func (f *frame) account() Account {
	a := Account{
		Response:  f.responses[0].name(),
		Responses: f.responseList(),
		Guessed:   f.responseWasGuessed(),
		Warnings:  append(f.readingWarnings(), f.sameColumnsWarnings()...),
	}
	if f.hasList {
		a.Response = shortList(a.Responses)
	}
	for _, s := range f.sheets {
		a.Files = append(a.Files, s.name+": "+s.describe())
		a.Warnings = append(a.Warnings, s.storedWarnings()...)
	}
	return a
}

// Of returns the account of response k.
func (a Account) Of(k int) Account {
	if a.Responses != nil {
		a.Response = a.Responses[k]
	}
	return a
}

func (f *frame) responseWasGuessed() bool {
	response := f.responses[0]
	isAnotherChoice := func(c table.Column) bool { return !c.Ignored && c.Name != response.name() }
	return f.spec.Response == "" && !f.hasList && slices.ContainsFunc(response.sheet.columns, isAnotherChoice)
}

func (s *sheet) describe() string {
	switch {
	case s.parts != nil:
		return s.parts.Describe()
	case s.isTable():
		return s.table.Describe()
	case s.stored != nil:
		return "a summary for the " + string(s.stored.Solver()) + " solver"
	}
	return fmt.Sprintf("%s, %d×%d", s.format.Name, s.matrix.Rows, s.matrix.Cols)
}

// describeRows is told how many of the incomplete rows were dropped and how
// many were filled in.
func (f *frame) describeRows(dropped, filled int) string {
	phrases := []string{fmt.Sprintf("%d used", f.tally.used())}
	addUnlessZero := func(format string, n int) {
		if n > 0 {
			phrases = append(phrases, fmt.Sprintf(format, n))
		}
	}
	addUnlessZero("%d of weight 0", f.tally.weightless)
	addUnlessZero("%d missing and filled in", filled)
	addUnlessZero("%d left out for a missing number", dropped)
	addUnlessZero("%d of subtotals left out", f.data.summary.Subtotals)
	addUnlessZero("the totals on line %d left out", f.data.summary.TotalsLine)
	if f.weights != nil {
		phrases = append(phrases, "weighted by "+f.weights.quoted())
	}
	return strings.Join(phrases, ", ")
}

func (f *frame) describeColumns() string {
	var expanded, indicators, covariates int
	for _, v := range f.predictors {
		if v.hasLevels() {
			expanded++
			indicators += v.width()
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
	var leftOut []string
	for _, v := range f.unusable {
		leftOut = append(leftOut, fmt.Sprintf("%s (%s)", v.quoted(), unusableNoun(v.kind())))
	}
	if len(leftOut) > 0 {
		text += "; left out: " + shortList(leftOut)
	}
	return text
}

// shortList joins items, of which it shows only a few.
func shortList(items []string) string {
	const most = 6
	if len(items) <= most+1 { // "and 1 more" would be no shorter
		return strings.Join(items, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
}
