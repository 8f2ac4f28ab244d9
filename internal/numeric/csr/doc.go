// Package csr holds sparse matrices by compressed rows.
//
//	matrix.go  the matrix, and its products with a vector
//	build.go   making one from entries in any order
//	gram.go    the product mᵀm, and an estimate of its size
//
// Iterative methods multiply one matrix by many vectors, many times:
//
//	block.go   eight vectors side by side
//	packed.go  a matrix laid out for products with a block, on all cores
//	loops.go   the inner loops in plain Go; loops_*.s has their twins
//
// Results do not depend on the number of cores.
package csr
