package covariance

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// The responses of one reduction have matrices that differ only by λ. These
// functions do for a list what the methods do for one, and share the common part.

// Quadratics returns the Quadratic of each matrix.
func Quadratics(ctx context.Context, list []Matrix, x mat.Matrix) ([][]float64, error) {
	values := make([][]float64, len(list))
	places := map[*Family][]int{}
	members := map[*Family][]*denseMatrix{}
	for k, matrix := range list {
		c, ok := matrix.(*denseMatrix)
		if ok {
			places[c.family] = append(places[c.family], k)
			members[c.family] = append(members[c.family], c)
			continue
		}
		var err error
		values[k], err = matrix.Quadratic(ctx, x)
		if err != nil {
			return nil, err
		}
	}
	for family := range members {
		shared, err := family.quadratics(ctx, members[family], x)
		if err != nil {
			return nil, err
		}
		for i, k := range places[family] {
			values[k] = shared[i]
		}
	}
	return values, nil
}

// Share returns a copy of the list that holds each frame once. Only [OpenAll] can open it.
func Share(list []Stored) []Stored {
	list = slices.Clone(list)
	first := map[*Frame]int{}
	for k, s := range list {
		if s.Dense == nil || s.Dense.Frame == nil {
			continue
		}
		at, seen := first[s.Dense.Frame]
		if !seen {
			first[s.Dense.Frame] = k
			continue
		}
		list[k].Dense = &Dense{FrameOf: at, Lambdas: s.Dense.Lambdas, Core: s.Dense.Core}
	}
	return list
}

// OpenAll opens a list that may have come from [Share]. A Stored with no form set
// gives nil, so that a response without a matrix can keep its place.
func OpenAll(list []Stored, coefficients int) ([]Matrix, error) {
	opened := make([]Matrix, len(list))
	families := map[*Frame]*Family{}
	for k, s := range list {
		var err error
		forms := s.forms()
		switch {
		case len(forms) == 0:
		case len(forms) == 1 && s.Dense != nil:
			opened[k], err = s.Dense.openShared(list, families, coefficients)
		default:
			opened[k], err = s.Open(coefficients)
		}
		if err != nil {
			return nil, err
		}
	}
	return opened, nil
}

// openShared opens d, which is one of the list, in the family that its frame already has, if any.
func (d *Dense) openShared(list []Stored, families map[*Frame]*Family, coefficients int) (Matrix, error) {
	frame := d.Frame
	if frame == nil && d.FrameOf >= 0 && d.FrameOf < len(list) && list[d.FrameOf].Dense != nil {
		frame = list[d.FrameOf].Dense.Frame
	}
	if families[frame] == nil {
		family, err := NewFamily(frame, coefficients)
		if err != nil {
			return nil, err
		}
		families[frame] = family
	}
	return d.openIn(families[frame])
}
