package format

import (
	"context"

	"github.com/gcvselect/gcvselect/internal/input/mtx"
	"github.com/gcvselect/gcvselect/internal/input/npy"
	"github.com/gcvselect/gcvselect/internal/input/npz"
	"github.com/gcvselect/gcvselect/internal/input/parquet"
	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/input/table"
	"github.com/gcvselect/gcvselect/internal/input/xlsx"
)

func readText(ctx context.Context, f *source.File, o Options) (stored, error) {
	t, err := table.OpenLike(ctx, f, o.Reading, o.Model)
	return stored{table: t}, err
}

func readMatrixMarket(ctx context.Context, f *source.File, o Options) (stored, error) {
	m, err := mtx.Read(ctx, f, o.Limit)
	return stored{matrix: m}, err
}

func readParquet(ctx context.Context, f *source.File, o Options) (stored, error) {
	columns, err := parquet.Open(ctx, f, o.Limit)
	return stored{columns: &columns}, err
}

func readNpy(ctx context.Context, f *source.File, o Options) (stored, error) {
	columns, err := npy.Open(ctx, f, o.Limit)
	return stored{columns: &columns}, err
}

func readNpz(ctx context.Context, f *source.File, o Options) (stored, error) {
	archive, err := npz.Open(ctx, f, o.Limit)
	if err != nil {
		return stored{}, err
	}
	if archive.IsSparse() {
		m, err := archive.Sparse(ctx)
		return stored{matrix: m}, err
	}
	columns, err := archive.Array(ctx)
	return stored{columns: &columns}, err
}

func readXlsx(ctx context.Context, f *source.File, o Options) (stored, error) {
	sheet, err := xlsx.Open(ctx, f, o.Limit)
	if err != nil {
		return stored{}, err
	}
	// These two may have been given for another file of the same command.
	o.Reading.Separator = ""
	o.Reading.Encoding = ""
	// --decimal is for numbers that were typed as text, and the others follow them.
	sheet.DecimalComma = o.Reading.HasDecimalComma()
	if !sheet.DecimalComma {
		o.Reading.Decimal = "point"
	}
	rows := func(visit func(cells []string) error) error { return sheet.Read(ctx, visit) }
	t, err := table.OpenSheet(ctx, f, "xlsx, sheet "+source.Quote(sheet.Name), rows, o.Reading)
	return stored{table: t}, err
}

func refuseSummary(_ context.Context, f *source.File, _ Options) (stored, error) {
	return stored{}, f.Errorf(0, "is a summary, which has no rows; it can only be DATA of fit, curve, compare, criteria or reduce, "+
		"by itself or among other summaries")
}
