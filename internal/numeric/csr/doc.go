// Package csr holds sparse matrices by compressed rows.
//
//	matrix.go  the matrix, and its products with a vector
//	build.go   making one from entries in any order
//	gram.go    the product mᵀm
package csr
