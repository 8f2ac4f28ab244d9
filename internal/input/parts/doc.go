// Package parts reads the files of a folder, or of a pattern, as one table.
//
// The first part fixes the columns, and the others' are matched to them by name.
// What a column holds is settled over all the parts, so the rows come out as they
// would from one file. A part is open only while it is read, and only a few are
// read at once, so neither memory nor open files grow with their number.
//
//	list.go     the files that a name stands for, and their order
//	pattern.go  the files that a pattern matches
//	table.go    the parts as a table, and what its columns hold
//	part.go     one part, and which of its columns are wanted
//	scan.go     a pass that reads ahead and delivers in order
package parts
