package design

import (
	"context"
	"math"
	"slices"
)

// Output is a table that has a row of numbers for each row of DATA, in its order.
// NaN is a number that is not known, as all are in a row that was left out.
type Output struct {
	Header []string

	// Each visits the rows. A row's slice is valid during its visit.
	Each func(ctx context.Context, visit func(row []float64) error) error
}

// outputHeader names the columns of an Output, which holds each quantity in turn
// for all the responses. With no list of responses, the quantities name them.
// Otherwise the first has the responses' names, and the others NAME.quantity.
func outputHeader(responses []string, quantities ...string) []string {
	if responses == nil {
		return quantities
	}
	header := slices.Clone(responses)
	for _, quantity := range quantities[1:] {
		for _, name := range responses {
			header = append(header, name+"."+quantity)
		}
	}
	return header
}

// unknownRow returns a row of an Output in which nothing is known.
func unknownRow(width int) []float64 { return slices.Repeat([]float64{math.NaN()}, width) }
