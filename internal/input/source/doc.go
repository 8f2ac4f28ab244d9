// Package source opens an input as bytes that can be read more than once,
// whether it is a file, a pipe or compressed, and names the formats that gcv
// does not read.
//
// The files, in the order in which an input meets them:
//
//	file.go         opening, passes over the bytes, and errors that name the file
//	part.go         FILE:PART
//	spool.go        the temporary copy of an input that cannot seek
//	compression.go  the compressions that are undone on the way
//	zstd.go         Zstandard
//	random.go       reading at any offset, for binary formats
//	archive.go      zip archives, which hold workbooks and NumPy's arrays
//	gzip.go         the members of a gzip file, and padding after them
//	format.go       what an input is, from its first bytes
//	unicode.go      byte-order marks, UTF-16 and UTF-32
//	quote.go        text from an input, made safe for a message
package source
