package main

import (
	"strconv"

	"github.com/gcvselect/gcvselect/linsys"
)

// dense sets gcv.Ridge beside numpy and scikit-learn.
func (b *bench) dense() {
	all, tall := b.shapes()
	rivalTable("`dense.py` draws its own data, from the same distribution. "+
		"Its numpy route is one BLAS product and one eigendecomposition.", "numpy")
	for _, s := range all {
		rivalRow(b.ridge(probe, s, linsys.SolverAuto), b.python(s).of("numpy"), 1)
	}
	rivalTable("The tall shapes again, beside scikit-learn.", "RidgeCV")
	for _, s := range tall {
		rivalRow(b.ridge(probe, s, linsys.SolverAuto), b.python(s).of("ridgecv"), 0.1)
	}
}

// svd sets the svd solver beside scikit-learn.
func (b *bench) svd() {
	_, tall := b.shapes()
	rivalTable("The route that ill-scaled data takes, beside scikit-learn.", "RidgeCV")
	for _, s := range tall {
		rivalRow(b.ridge(probe, s, linsys.SolverSVD), b.python(s).of("ridgecv"), 1)
	}
}

// python runs dense.py, with RidgeCV too if s is tall.
func (b *bench) python(s shape) readings {
	args := []string{strconv.Itoa(s.n), strconv.Itoa(s.p)}
	if s.tall() {
		args = append(args, "--all")
	}
	return b.peer("dense.py", args...)
}
