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
	placeless []int // the rows with no x, in order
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
	dated := f.x != nil && f.x.field().Kind == table.Date
	if dated && !f.x.field().Ordered {
		return nil, f.data.file.Errorf(0, "column %s: the dates do not all have one reading, as 01/02/2024 has not; write them all year first, as in 2024-02-01", f.x.quoted())
	}
	s := &Series{frame: f}
	if err := f.scan(ctx, s.add); err != nil {
		return nil, err
	}
	if f.x != nil {
		s.XName = f.x.name()
	}
	if dated {
		floats.AddConst(-slices.Min(s.Data.X), s.Data.X)
		s.XName += " (days from the first)"
	}
	return s, nil
}

func (s *Series) add(b *batch) error {
	d := &s.Data
	values := float64(len(s.data.fields)) * float64(max(s.data.rows(), s.tally.rows))
	if err := afford(s.data.file, 8*values, s.data.limit); err != nil {
		return err
	}
	for i, complete := range b.complete {
		if s.x != nil {
			if math.IsNaN(s.x.at(i)) {
				s.placeless = append(s.placeless, b.first+i)
				continue
			}
			d.X = append(d.X, s.x.at(i))
		}
		y, weight := math.NaN(), 0.0
		if complete {
			y, weight = b.y[i], b.weight(i)
		}
		if d.Y = append(d.Y, y); b.weights != nil {
			d.Weights = append(d.Weights, weight)
		}
	}
	return nil
}

// Account says what was read.
func (s *Series) Account() Account {
	a := s.account()
	dropped := len(s.placeless)
	a.Rows = s.describeRows(dropped, s.tally.incomplete-dropped)
	switch {
	case s.x == nil:
		a.Columns = "no x: the rows are taken as evenly spaced, in their order"
	case s.x.field().Kind == table.Date:
		a.Columns = "x is " + s.x.quoted() + ", its dates taken as points in time"
	default:
		a.Columns = "x is " + s.x.quoted()
	}
	if dropped > 0 || s.tally.incomplete > s.response.missing {
		a.Warnings = append(a.Warnings, warning(warnRowsDropped, "%d of %d rows have a missing number and do not count: %s", s.tally.incomplete, s.tally.rows, s.missingByColumn()))
	}
	return a
}

// Fitted visits the fitted value and the residual of each row of the file. Both
// are NaN where it was left out, and the residual is where it was filled in.
func (s *Series) Fitted(ctx context.Context, result *gcv.Result, visit func(fitted, residual float64) error) error {
	rows, point, placeless := s.tally.rows, 0, s.placeless
	if s.data.summary.TotalsLine > 0 {
		rows, placeless = rows+1, append(slices.Clip(placeless), rows)
	}
	for i := 0; i < rows && ctx.Err() == nil; i++ {
		fitted, y := math.NaN(), math.NaN()
		if len(placeless) > 0 && placeless[0] == i {
			placeless = placeless[1:]
		} else {
			fitted, y = result.Fitted[point], s.Data.Y[point]
			point++
		}
		if err := visit(fitted, y-fitted); err != nil {
			return err
		}
	}
	return ctx.Err()
}
