// Package kernel holds the dense arithmetic that the solvers spend their time
// in. Each assembly routine has a plain Go twin, which other processors and the
// purego build tag use. Results do not depend on the number of cores.
//
// Storage and vectors:
//
//	matrix.go        a view of a row-major matrix
//	scratch.go       memory that products borrow
//	vector.go        loops over vectors
//	matvec.go        loops over a matrix and a vector
//
// The matrix product, from the outside in:
//
//	product.go       shares a product among the cores
//	gram.go          the same for a Gram matrix, whose rows may be made on the way
//	panels.go        packs the factors
//	walk.go          walks over the tiles of the result
//	tile.go          one tile, held in registers
//
// Factorisations:
//
//	householder.go   reflectors, and products of them
//	triangular.go    updating a QR factorisation, and solving with its triangle
//	bidiagonal.go    reduction to bidiagonal form
//	tridiagonal.go   reduction to tridiagonal form, which for a large matrix is
//	band.go          a reduction to a band, and then
//	bulge.go         a reduction of the band
//	diagonalize.go   the eigenvalues of a tridiagonal matrix
//
// The files arch_*.go say which assembly this processor can run.
package kernel
