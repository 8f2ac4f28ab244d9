// Package decimal converts decimal text to the nearest float64, bit for bit as
// strconv.ParseFloat does, while it finds where the number ends.
//
// A number is taken apart into a whole number w and a power of ten, w × 10^q. If w
// and 10^−q are both exact as float64, one division rounds correctly (Clinger, "How
// to read floating point numbers accurately", 1990). Otherwise w is multiplied by
// the leading bits of 10^q (Lemire, "Number parsing at a gigabyte per second",
// 2021). The few numbers that this leaves in doubt go to strconv.
//
//	parser.go        one number
//	powers.go        the powers of ten, and Lemire's method
//	fields.go        a run of numbers with a separator between them
//	fields_amd64.s   the same with AVX2, for the usual ways to write them
package decimal
