package solver

// Pick returns the given elements of x.
func Pick(x []float64, places []int) []float64 {
	picked := make([]float64, len(places))
	for k, j := range places {
		picked[k] = x[j]
	}
	return picked
}

// Place is the inverse of Pick: it sets the given elements of x to values.
func Place(x []float64, places []int, values []float64) {
	for k, j := range places {
		x[j] = values[k]
	}
}

// Sequence returns count whole numbers in order, starting with from.
func Sequence(from, count int) []int {
	list := make([]int, count)
	for k := range list {
		list[k] = from + k
	}
	return list
}

// Count returns how many of the marks are set.
func Count(marks []bool) int {
	count := 0
	for _, marked := range marks {
		if marked {
			count++
		}
	}
	return count
}
