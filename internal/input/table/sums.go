package table

import "math"

// columnSum is what a row of totals is checked against.
type columnSum struct {
	sum     float64
	largest float64 // in absolute value
	count   int     // of the values that are not missing
}

// addRows adds row-major values to the sums of their columns.
func addRows(sums []columnSum, values []float64) {
	for ; len(values) > 0; values = values[len(sums):] {
		for i, value := range values[:len(sums)] {
			if math.IsNaN(value) {
				continue
			}
			s := &sums[i]
			s.sum += value
			s.count++
			if size := math.Abs(value); size > s.largest {
				s.largest = size
			}
		}
	}
}

func (s *columnSum) merge(other columnSum) {
	s.sum += other.sum
	s.largest = max(s.largest, other.largest)
	s.count += other.count
}
