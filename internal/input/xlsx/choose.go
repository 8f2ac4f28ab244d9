package xlsx

import (
	"context"
	"errors"
	"slices"
	"strings"
)

func (w *workbook) choose(ctx context.Context) (*Sheet, error) {
	part := w.file.Part()
	if part == "" {
		return w.onlyData(ctx)
	}
	// Excel allows no two names that differ only in letter case.
	for _, s := range w.sheets {
		if strings.EqualFold(s.Name, part) {
			return s, nil
		}
	}
	return nil, w.file.PartNeeded("sheet", namesOf(w.sheets))
}

// content is what a sheet holds. Each kind is more like data than the one before.
type content int

const (
	nothing content = iota
	notes           // text, and at most one row with a number, such as a date
	data
)

// onlyData returns the sheet that is most like data, if no other is as much so.
func (w *workbook) onlyData(ctx context.Context) (*Sheet, error) {
	var found [data + 1][]*Sheet
	for _, s := range w.sheets {
		c, err := s.content(ctx)
		if err != nil {
			return nil, err
		}
		found[c] = append(found[c], s)
	}
	candidates := found[data]
	if len(candidates) == 0 {
		candidates = found[notes]
	}
	switch len(candidates) {
	case 0:
		return nil, w.file.Errorf(0, "is empty: no sheet has a value")
	case 1:
		return candidates[0], nil
	}
	return nil, w.file.PartNeeded("sheet", namesOf(candidates))
}

var errSeenEnough = errors.New("the sheet holds data")

// content reads until it knows.
func (s *Sheet) content(ctx context.Context) (content, error) {
	result := nothing
	rowsWithNumbers := 0
	err := s.readRows(ctx, merges{}, func(cells []string) error {
		if len(cells) > 0 {
			result = notes
		}
		if slices.ContainsFunc(cells, mayBeNumber) {
			rowsWithNumbers++
		}
		if rowsWithNumbers > 1 {
			return errSeenEnough
		}
		return nil
	})
	if errors.Is(err, errSeenEnough) || errors.Is(err, errNoResult) {
		return data, nil
	}
	return result, err
}

// mayBeNumber holds for numbers and dates, also where they are stored as text,
// and for formulas that have no result yet.
func mayBeNumber(text string) bool {
	const digits = "0123456789"
	hasDigit := strings.ContainsAny(text, digits)
	return hasDigit && strings.Trim(text, digits+"+-.,:/ eET%$€£") == "" || strings.HasPrefix(text, "=")
}

func namesOf(sheets []*Sheet) []string {
	names := make([]string, len(sheets))
	for i, s := range sheets {
		names[i] = s.Name
	}
	return names
}
