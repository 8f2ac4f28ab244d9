// Package npy reads NumPy's format for one array, versions 1 to 3.
//
// A file is a signature, a header in Python's syntax that gives the element type,
// the order and the shape, and then the elements. Only numbers are read: an array
// of objects is a pickle, which is a program.
//
//	header.go    the header
//	elements.go  elements of each type as float64
//	array.go     a matrix or a vector, streamed as columns of numbers
package npy
