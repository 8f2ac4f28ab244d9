package design

import "gonum.org/v1/gonum/blas/blas64"

// isSparse reports whether the predictors have so many levels that rows are worth
// listing by their nonzeros.
func (f *frame) isSparse() bool {
	const (
		narrow        = 200 // up to this width, a dense solver is about as quick as reading
		wordsPerEntry = 2   // its column and its value
	)
	return f.width > narrow && f.width > wordsPerEntry*len(f.predictors)
}

// storedWidth is how many numbers a batch holds for the predictors of a row.
func (f *frame) storedWidth() int {
	if f.isSparse() {
		return len(f.predictors)
	}
	return f.width
}

// listPredictors is expandPredictors for a sparse frame. A level that is not known
// is a 0 at its variable's first column.
func (f *frame) listPredictors(b *batch, n int) {
	count := len(f.predictors)
	values := resize(b.x.Data, n*count)
	if len(b.columns) < len(values) {
		b.columns = make([]int, len(values))
	}
	for k, v := range f.predictors {
		hasLevels := v.hasLevels()
		for i := range n {
			value, offset := v.at(i), 0
			switch {
			case !hasLevels:
			case value < 0:
				value = 0
			default:
				offset = int(value)
				value = 1
				v.counts[offset]++
			}
			values[i*count+k] = value
			b.columns[i*count+k] = v.start + offset
		}
	}
	b.x = blas64.General{Rows: n, Cols: count, Stride: count, Data: values}
}

// columnsOf returns where the numbers of a sparse batch's row i belong.
func (b *batch) columnsOf(i int) []int { return b.columns[i*b.x.Stride:][:b.x.Cols] }
