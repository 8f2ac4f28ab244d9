package design

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/matrices"
)

// A columnMaker returns the columns of an Output for the rows of a batch, whose
// predictors are x. A nil column is not known.
type columnMaker func(ctx context.Context, b *batch, x mat.Matrix) ([][]float64, error)

// output returns the Output that reads the rows again and gives each batch to columnsOf.
func (f *frame) output(header []string, columnsOf columnMaker) Output {
	each := func(ctx context.Context, visit func([]float64) error) error {
		predictorsOf := f.wholeRows()
		unknown := unknownRow(len(header))
		row := make([]float64, len(header))
		err := f.scan(ctx, func(b *batch) error {
			x, err := predictorsOf(b)
			if err != nil {
				return err
			}
			columns, err := columnsOf(ctx, b, x)
			if err != nil {
				return err
			}
			if err := visitTotals(b.totals, len(header), visit); err != nil {
				return err
			}
			for i, complete := range b.complete {
				copy(row, unknown)
				for j, column := range columns {
					if complete && column != nil {
						row[j] = column[i]
					}
				}
				if err := visit(row); err != nil {
					return err
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
		return visitTotals(f.data.summary.LeftOutAfter, len(header), visit)
	}
	return Output{Header: header, Each: each}
}

// wholeRows returns a function that gives a batch's rows with a column for each
// coefficient: those of f.matrix, if there is one, and then the batch's own.
func (f *frame) wholeRows() func(b *batch) (mat.Matrix, error) {
	if f.matrix == nil {
		return func(b *batch) (mat.Matrix, error) { return b.matrix(f.width) }
	}
	inMatrix := len(f.matrixColumns)
	dense, isDense := f.matrix.(*mat.Dense)
	if isDense && f.width == 0 {
		return func(b *batch) (mat.Matrix, error) {
			return dense.Slice(b.first, b.first+b.x.Rows, 0, inMatrix), nil
		}
	}
	nonzeros := matrices.Compressed(f.matrix)
	return func(b *batch) (mat.Matrix, error) { return joinRows(nonzeros, b).matrix(inMatrix + f.width) }
}

// joinRows puts each complete row of b to the right of the same row of left.
func joinRows(left *csr.Matrix, b *batch) *sparseRows {
	var rows sparseRows
	for i, complete := range b.complete {
		if !complete {
			rows.skip()
			continue
		}
		columns, values := left.Row(b.first + i)
		rows.columns = append(rows.columns, columns...)
		rows.values = append(rows.values, values...)
		for k, value := range b.row(i) {
			column := k
			if b.columns != nil {
				column = b.columnsOf(i)[k]
			}
			rows.columns = append(rows.columns, left.Cols+column)
			rows.values = append(rows.values, value)
		}
		rows.ends = append(rows.ends, len(rows.values))
	}
	return &rows
}

// visitTotals gives so many rows of totals their places in the output, which then
// lines up with the file.
func visitTotals(rows, width int, visit func([]float64) error) error {
	for range rows {
		if err := visit(unknownRow(width)); err != nil {
			return err
		}
	}
	return nil
}
