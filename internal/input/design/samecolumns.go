package design

import (
	"slices"

	"github.com/gcvselect/gcvselect/gcv"
)

const warnSameColumns gcv.WarningCode = "same-columns"

// sameColumnsWarnings notices a DATA and a Y that are two parts of one table, as
// when the shell has expanded a pattern. The one's response would then be a
// predictor of the other's.
func (f *frame) sameColumnsWarnings() []gcv.Warning {
	y := f.y
	if y == nil || y.name == f.data.name || !y.isTable() || !y.table.HasHeader() {
		return nil
	}
	if len(y.columns) < 2 || !slices.Equal(y.columns, f.data.columns) {
		return nil
	}
	return []gcv.Warning{warning(warnSameColumns, "%q has the same columns as %q, but was read as Y, the file of the response. "+
		"To read both as one table, give their folder, or their pattern in quotes", y.name, f.data.name)}
}
