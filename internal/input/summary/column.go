package summary

import (
	"fmt"
	"maps"

	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/input/table"
)

// side is a column in one of two summaries that are being merged.
type side struct {
	*Column
	of *Summary
}

// isEmpty reports whether the column has had no value, so that it may yet hold anything.
func (s side) isEmpty() bool {
	switch s.Kind {
	case Text:
		return table.KindOfText(s.Levels, s.of.Rows) == table.Empty
	case Numbers:
		return s.Missing == s.of.Rows
	}
	return false
}

// lacks counts the rows that have no number, if the column proves to hold numbers.
func (s side) lacks() int {
	if s.isEmpty() {
		return s.of.Rows
	}
	return s.Missing
}

// join returns what a column holds in both summaries together, under a's name. Its
// error is worded to follow the name of b's file.
func join(a, b side) (Column, error) {
	kind, err := joinKinds(a, b)
	if err != nil {
		return Column{}, err
	}
	joined := Column{Name: a.Name, Role: a.Role, Kind: kind}
	switch kind {
	case Numbers:
		joined.Missing = a.lacks() + b.lacks()
		joined.Unit, err = joinUnits(a, b)
	case Text, Categorical:
		joined.joinLevels(a.Column, b.Column)
	}
	return joined, err
}

func joinKinds(a, b side) (Kind, error) {
	either := func(kind Kind) bool { return a.Kind == kind || b.Kind == kind }
	switch {
	case a.Kind == b.Kind:
		return a.Kind, nil
	case either(Categorical):
		return "", fmt.Errorf("column %s was given to --categorical for only one of this and %q; "+
			"reduce both with it, or neither", source.Quote(b.Name), a.of.Name)
	case a.Kind == Text && a.isEmpty():
		return b.Kind, nil
	case b.Kind == Text && b.isEmpty():
		return a.Kind, nil
	case either(Labels) && !either(Numbers) && !either(Nested):
		return Labels, nil // the other has text or dates, which would be labels too
	}
	return "", fmt.Errorf("column %s holds %s, but %s in %q or in what was merged with it; "+
		"reduce them all with --categorical for it, or leave it out with --drop",
		source.Quote(b.Name), b.Kind, a.Kind, a.of.Name)
}

func joinUnits(a, b side) (string, error) {
	switch {
	case a.isEmpty(), a.Unit == b.Unit:
		return b.Unit, nil
	case b.isEmpty():
		return a.Unit, nil
	case a.Unit == "" && table.MayOmit(b.Unit):
		return b.Unit, nil
	case b.Unit == "" && table.MayOmit(a.Unit):
		return a.Unit, nil
	}
	return "", fmt.Errorf("the numbers of column %s have %s, but %s in %q or in what was merged with it; write them all alike",
		source.Quote(b.Name), describeUnit(b.Unit), describeUnit(a.Unit), a.of.Name)
}

func describeUnit(unit string) string {
	if unit == "" {
		return "no unit"
	}
	return "the unit " + source.Quote(unit)
}

// joinLevels gives c the levels of both, or makes it labels if no number of rows
// could make so many levels.
func (c *Column) joinLevels(a, b *Column) {
	spellings := map[string]int{}
	maps.Copy(spellings, a.Spellings)
	for spelling, count := range b.Spellings {
		spellings[spelling] += count
	}
	levels, _ := tableKinds[c.Kind].GroupSpellings(spellings)
	if c.Kind == Text && table.AreLabels(levels) {
		c.Kind = Labels
		return
	}
	c.Levels = levels
	c.Spellings = spellings
}
