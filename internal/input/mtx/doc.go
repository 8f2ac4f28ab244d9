// Package mtx reads real matrices in the Matrix Market exchange format
// (Boisvert, Pozo and Remington 1996).
//
// A file is a banner that says how the matrix is stored, a line of sizes, and
// then one entry on each line. A line that begins with % is a comment.
//
//	read.go     Read, which takes the steps below
//	banner.go   the banner
//	sizes.go    the line of sizes, held to the memory limit
//	entries.go  the entries, and the mirror images of a symmetric matrix's
//	bulk.go     many coordinates at once, on all cores
//	lines.go    the file as numbered lines
package mtx
