package design

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/linsys"
)

// Penalty is a SPEC of --penalty.
type Penalty struct {
	kind  string
	cols  string   // of ridge
	order int      // of diff
	paths []string // of the others
}

// ParsePenalty reads a SPEC, but none of the files or columns that it names.
func ParsePenalty(spec string) (Penalty, error) {
	kind, argument, hasArgument := strings.Cut(spec, ":")
	p := Penalty{kind: kind}
	switch kind {
	case "ridge":
		if hasArgument && argument == "" {
			return p, errors.New("write ridge, or ridge:COLS as in ridge:3-9")
		}
		p.cols = argument
	case "diff":
		order, err := strconv.Atoi(argument)
		if err != nil || order < 1 {
			return p, errors.New("diff needs the order of the differences, 1 or more, as in diff:2")
		}
		p.order = order
	case "operator", "matrix":
		if argument == "" {
			return p, errors.New(kind + " needs the file of a matrix, as in " + kind + ":FILE.mtx")
		}
		p.paths = []string{argument}
	case "fem":
		p.paths = strings.Split(argument, ",")
		if len(p.paths) != 2 || slices.Contains(p.paths, "") {
			return p, errors.New("fem needs the files of the stiffness and the mass matrix, as in fem:R1.mtx,R0.mtx")
		}
	default:
		return p, errors.New("a penalty is ridge, ridge:COLS, diff:K, operator:L.mtx, matrix:P.mtx or fem:R1.mtx,R0.mtx")
	}
	return p, nil
}

// IsDiff reports whether p is on differences.
func (p Penalty) IsDiff() bool { return p.kind == "diff" }

// build reads the files and finds the columns that p names.
func (p Penalty) build(ctx context.Context, files *Files, r *Regression) (linsys.Penalty, error) {
	var matrices []*linsys.Sparse
	for _, path := range p.paths {
		m, err := readSparse(ctx, files, path, r.data.limit)
		if err != nil {
			return linsys.Penalty{}, err
		}
		matrices = append(matrices, m)
	}
	switch p.kind {
	case "diff":
		return linsys.Diff(p.order), nil
	case "operator":
		return linsys.Operator(matrices[0]), nil
	case "matrix":
		return linsys.Matrix(matrices[0]), nil
	case "fem":
		return linsys.FEM(matrices[0], matrices[1]), nil
	}
	return r.ridgeOn(p.cols)
}

// ridgeOn returns a ridge on the columns cols, or on all if cols is "".
func (r *Regression) ridgeOn(cols string) (linsys.Penalty, error) {
	if cols == "" {
		return linsys.Ridge(), nil
	}
	coefficients, err := r.coefficientsOf("--penalty ridge", cols)
	if err != nil {
		return linsys.Penalty{}, err
	}
	if !slices.ContainsFunc(coefficients, r.isPenalized) {
		return linsys.Penalty{}, r.data.errorf("--penalty ridge names %s, but so does --unpenalized; leave one of them out",
			source.Quote(cols))
	}
	return linsys.Ridge(coefficients...), nil
}
