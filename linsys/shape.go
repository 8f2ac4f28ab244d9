package linsys

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// validateShape reports what is wrong with Settings.Shape whatever the data.
func validateShape(shape []int) error {
	if len(shape) == 0 {
		return nil
	}
	if len(shape) < 2 || len(shape) > 3 || slices.Min(shape) < 1 {
		return fmt.Errorf("Settings.Shape is %s, but must be two or three sizes of at least 1, as in 128x128", formatShape(shape))
	}
	return nil
}

// checkShape refuses a grid that has not a cell for each penalised column.
func checkShape(shape []int, columns int) error {
	if len(shape) > 0 && cells(shape) != float64(columns) {
		return fmt.Errorf("Settings.Shape is %s, which makes %.0f coefficients, but there are %d penalised columns",
			formatShape(shape), cells(shape), columns)
	}
	return nil
}

// cells returns the product of the sizes, which may be too large for an int.
func cells(shape []int) float64 {
	product := 1.0
	for _, size := range shape {
		product *= float64(size)
	}
	return product
}

func formatShape(shape []int) string {
	sizes := make([]string, len(shape))
	for k, size := range shape {
		sizes[k] = strconv.Itoa(size)
	}
	return strings.Join(sizes, "x")
}

// gridDifferences returns the differences along every line of a grid whose last axis
// runs fastest. An axis of no more cells than the order has none.
func gridDifferences(shape []int, order int) (*csr.Matrix, error) {
	if slices.Max(shape) <= order {
		return nil, fmt.Errorf("differences of order %d need an axis of more cells than that, but Settings.Shape is %s", order, formatShape(shape))
	}
	if float64(len(shape)*(order+1))*cells(shape) >= math.MaxInt32 {
		return nil, fmt.Errorf("%w: the differences on a grid of %s have over %d entries", ErrMemory, formatShape(shape), math.MaxInt32)
	}
	weights := solver.Differences(nil, order+1, order).Value
	l := &csr.Matrix{Cols: int(cells(shape)), Start: []int{0}}
	stride := l.Cols // between neighbours along the axis
	for _, size := range shape {
		stride /= size
		for first := range l.Cols {
			if first/stride%size+order >= size {
				continue
			}
			for k, weight := range weights {
				l.Index = append(l.Index, first+k*stride)
				l.Value = append(l.Value, weight)
			}
			l.Start = append(l.Start, len(l.Index))
			l.Rows++
		}
	}
	return l, nil
}
