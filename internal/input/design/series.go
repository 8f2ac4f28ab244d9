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

// Series is the columns to smooth. Each has a point for each row that has an x.
type Series struct {
	// Data has an entry for each response. They share X and Weights, and have no Order.
	Data []linsys.Series

	// XName labels X, if there is one.
	XName string

	*frame
	xs, rowWeights []float64
	origin         float64     // what was taken from xs
	rowsWithoutX   []int       // in rising order
	totalsAbove    map[int]int // by row, the rows of totals left out just before it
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
	f.ownGaps = len(f.responses) > 1
	s := &Series{frame: f, Data: make([]linsys.Series, len(f.responses)), totalsAbove: map[int]int{}}
	if s.isDated() && !f.x.field().Ordered {
		return nil, f.data.errorf("column %s: the dates do not all have one reading, as 01/02/2024 and 240201 have not; "+
			"write them all year first, as in 2024-02-01", f.x.quoted())
	}
	if err := f.scan(ctx, s.addPoints); err != nil {
		return nil, err
	}
	if f.x != nil {
		s.XName = f.x.name()
	}
	if s.isDated() {
		s.origin = slices.Min(s.xs)
		floats.AddConst(-s.origin, s.xs)
		s.XName += " (days from the first)"
	}
	for k := range s.Data {
		s.Data[k].X = s.xs
		s.Data[k].Weights = s.rowWeights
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
	if b.totals > 0 {
		s.totalsAbove[b.first] = b.totals
	}
	for i, complete := range b.complete {
		if s.x != nil {
			x := s.x.at(i)
			if math.IsNaN(x) {
				s.rowsWithoutX = append(s.rowsWithoutX, b.first+i)
				continue
			}
			s.xs = appendDoubling(s.xs, x)
		}
		weight := 0.0
		if complete {
			weight = b.weight(i)
		}
		if b.weights != nil {
			s.rowWeights = appendDoubling(s.rowWeights, weight)
		}
		for k, y := range b.ys(i) {
			if !complete {
				y = math.NaN()
			}
			s.Data[k].Y = appendDoubling(s.Data[k].Y, y)
		}
	}
	return nil
}

// appendDoubling is append, which by itself would copy a long column five times over.
func appendDoubling(column []float64, v float64) []float64 {
	if len(column) == cap(column) {
		column = slices.Grow(column, len(column))
	}
	return append(column, v)
}

// Account says what was read.
func (s *Series) Account() Account {
	a := s.account()
	dropped := len(s.rowsWithoutX)
	filled := s.tally.incomplete - dropped
	gaps := 0 // the incomplete rows that lack nothing but the response
	for _, v := range s.responses {
		if s.ownGaps {
			filled += v.missing
		} else {
			gaps = v.missing
		}
	}
	a.Rows = s.describeRows(dropped, filled)
	switch {
	case s.x == nil:
		a.Columns = "no x: the rows are taken as evenly spaced, in their order"
	case s.isDated():
		a.Columns = "x is " + s.x.quoted() + ", its dates taken as points in time"
	default:
		a.Columns = "x is " + s.x.quoted()
	}
	// Gaps in the response are what a smoother is for, and need no warning.
	onlyGaps := dropped == 0 && s.tally.incomplete <= gaps
	if !onlyGaps {
		a.Warnings = append(a.Warnings, s.missingWarning("%d of %d rows have a missing number and do not count: %s"))
	}
	return a
}

// A pointQuantity is a column of --fitted: a value for each point of a series, or
// nil if the fit has failed.
type pointQuantity struct {
	name string
	of   func(series linsys.Series, result *gcv.Result) []float64
}

// quantities lists the columns of --fitted. A list of responses has no residuals.
func (s *Series) quantities(errors, derivatives bool) []pointQuantity {
	list := []pointQuantity{{"fitted", func(_ linsys.Series, r *gcv.Result) []float64 { return r.Fitted }}}
	if !s.hasList {
		list = append(list, pointQuantity{"residual", residuals})
	}
	if errors {
		list = append(list,
			pointQuantity{"se", func(_ linsys.Series, r *gcv.Result) []float64 { return r.FittedSE }},
			pointQuantity{"leverage", func(_ linsys.Series, r *gcv.Result) []float64 { return r.Leverages }},
		)
	}
	if derivatives {
		list = append(list, derivativeQuantities()...)
	}
	return list
}

// residuals are NaN where a point was filled in.
func residuals(series linsys.Series, r *gcv.Result) []float64 {
	return floats.SubTo(make([]float64, len(series.Y)), series.Y, r.Fitted)
}

// Fitted is the Output of --fitted, for a result of each response.
func (s *Series) Fitted(results []*gcv.Result, derivatives bool) Output {
	hasErrors := slices.ContainsFunc(results, func(r *gcv.Result) bool { return r.FittedSE != nil })
	quantities := s.quantities(hasErrors, derivatives)
	var names []string
	for _, q := range quantities {
		names = append(names, q.name)
	}
	each := func(ctx context.Context, visit func([]float64) error) error {
		var columns [][]float64
		for _, q := range quantities {
			for k, result := range results {
				columns = append(columns, q.of(s.Data[k], result))
			}
		}
		return s.eachRow(ctx, columns, visit)
	}
	return Output{Header: outputHeader(s.responseList(), names...), Each: each}
}

// eachRow visits the values that the columns have for each row's point.
func (s *Series) eachRow(ctx context.Context, columns [][]float64, visit func([]float64) error) error {
	unknown := unknownRow(len(columns))
	values := make([]float64, len(columns))
	withoutX := s.rowsWithoutX
	point := 0
	for row := range s.tally.rows {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := visitTotals(s.totalsAbove[row], len(columns), visit); err != nil {
			return err
		}
		copy(values, unknown)
		if len(withoutX) > 0 && withoutX[0] == row {
			withoutX = withoutX[1:]
		} else {
			for j, column := range columns {
				if column != nil {
					values[j] = column[point]
				}
			}
			point++
		}
		if err := visit(values); err != nil {
			return err
		}
	}
	return visitTotals(s.data.summary.LeftOutAfter, len(columns), visit)
}
