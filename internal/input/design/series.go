package design

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/input/table"
	"github.com/gcvselect/gcvselect/linsys"
)

// Series is a column to smooth. It has a point for each row that has an x.
type Series struct {
	// Data has no Order.
	Data linsys.Series

	// XName labels Data.X, if there is one.
	XName string

	*frame
	rowsWithoutX []int // in rising order
}

// ReadSeries reads the columns that spec asks for.
func ReadSeries(ctx context.Context, files *Files, spec Spec) (*Series, error) {
	spec.Reading.KeepBlank = true
	f, err := openFrame(ctx, files, spec)
	if err != nil {
		return nil, err
	}
	if err := f.chooseResponse(); err != nil {
		return nil, err
	}
	if err := f.resolve(ctx); err != nil {
		return nil, err
	}
	s := &Series{frame: f}
	if s.isDated() && !f.x.field().Ordered {
		return nil, f.data.errorf("column %s: the dates do not all have one reading, as 01/02/2024 has not; "+
			"write them all year first, as in 2024-02-01", f.x.quoted())
	}
	if err := f.scan(ctx, s.addPoints); err != nil {
		return nil, err
	}
	if f.x != nil {
		s.XName = f.x.name()
	}
	if s.isDated() {
		floats.AddConst(-slices.Min(s.Data.X), s.Data.X)
		s.XName += " (days from the first)"
	}
	return s, nil
}

func (s *Series) isDated() bool { return s.x != nil && s.x.kind() == table.Date }

// addPoints appends the rows of b that have an x. One that lacks another number
// is a gap, which the smoother fills in.
func (s *Series) addPoints(b *batch) error {
	rows := max(s.data.rows(), s.tally.rows)
	if err := s.data.affordNumbers(float64(rows) * float64(len(s.data.fields))); err != nil {
		return err
	}
	d := &s.Data
	for i, complete := range b.complete {
		if s.x != nil {
			x := s.x.at(i)
			if math.IsNaN(x) {
				s.rowsWithoutX = append(s.rowsWithoutX, b.first+i)
				continue
			}
			d.X = append(d.X, x)
		}
		y := math.NaN()
		weight := 0.0
		if complete {
			y = b.y[i]
			weight = b.weight(i)
		}
		d.Y = append(d.Y, y)
		if b.weights != nil {
			d.Weights = append(d.Weights, weight)
		}
	}
	return nil
}

// Account says what was read.
func (s *Series) Account() Account {
	a := s.account()
	dropped := len(s.rowsWithoutX)
	a.Rows = s.describeRows(dropped, s.tally.incomplete-dropped)
	switch {
	case s.x == nil:
		a.Columns = "no x: the rows are taken as evenly spaced, in their order"
	case s.isDated():
		a.Columns = "x is " + s.x.quoted() + ", its dates taken as points in time"
	default:
		a.Columns = "x is " + s.x.quoted()
	}
	// Gaps in the response are what a smoother is for, and need no warning.
	onlyGaps := dropped == 0 && s.tally.incomplete <= s.response.missing
	if !onlyGaps {
		a.Warnings = append(a.Warnings, s.missingWarning("%d of %d rows have a missing number and do not count: %s"))
	}
	return a
}

// Fitted visits the fitted value and the residual of each row of the file. Both
// are NaN where it was left out, and the residual is where it was filled in.
func (s *Series) Fitted(ctx context.Context, result *gcv.Result, visit func(fitted, residual float64) error) error {
	withoutX := s.rowsWithoutX
	point := 0
	for row := range s.tally.rows {
		if err := ctx.Err(); err != nil {
			return err
		}
		fitted, y := math.NaN(), math.NaN()
		if len(withoutX) > 0 && withoutX[0] == row {
			withoutX = withoutX[1:]
		} else {
			fitted = result.Fitted[point]
			y = s.Data.Y[point]
			point++
		}
		if err := visit(fitted, y-fitted); err != nil {
			return err
		}
	}
	return s.visitTotals(visit)
}
