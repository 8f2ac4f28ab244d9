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
		if p.cols = argument; hasArgument && argument == "" {
			return p, errors.New("write ridge, or ridge:COLS as in ridge:3-9")
		}
	case "diff":
		var err error
		if p.order, err = strconv.Atoi(argument); err != nil || p.order < 1 {
			return p, errors.New("diff needs the order of the differences, 1 or more, as in diff:2")
		}
	case "operator", "matrix":
		if p.paths = []string{argument}; argument == "" {
			return p, errors.New(kind + " needs a Matrix Market file, as in " + kind + ":FILE.mtx")
		}
	case "fem":
		if p.paths = strings.Split(argument, ","); len(p.paths) != 2 || p.paths[0] == "" || p.paths[1] == "" {
			return p, errors.New("fem needs the files of the stiffness and the mass matrix, as in fem:R1.mtx,R0.mtx")
		}
	default:
		return p, errors.New("a penalty is ridge, ridge:COLS, diff:K, operator:L.mtx, matrix:P.mtx or fem:R1.mtx,R0.mtx")
	}
	return p, nil
}

func (p Penalty) build(ctx context.Context, files *Files, r *Regression) (penalty linsys.Penalty, err error) {
	matrices := make([]*linsys.Sparse, len(p.paths))
	for k, path := range p.paths {
		if matrices[k], err = readSparse(ctx, files, path, r.data.limit); err != nil {
			return penalty, err
		}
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
	if p.cols == "" {
		return linsys.Ridge(), nil
	}
	columns, err := r.coefficientsOf("--penalty ridge", p.cols)
	if err == nil && !slices.ContainsFunc(columns, r.isPenalized) {
		err = r.data.file.Errorf(0, "--penalty ridge names %s, but so does --unpenalized; leave one of them out", source.Quote(p.cols))
	}
	return linsys.Ridge(columns...), err
}
