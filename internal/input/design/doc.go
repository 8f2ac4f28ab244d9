// Package design turns input files into the data of a problem.
//
// Each file is a sheet of columns. A frame lays the sheets side by side, gives
// the chosen columns their roles, and reads them as batches of numbers. A table
// is read anew for every pass, so memory does not grow with its rows.
//
// What the commands call:
//
//	spec.go        the files, columns and options that were asked for
//	files.go       the open files
//	regression.go  a response and its predictors
//	penalty.go     the penalties of a regression
//	series.go      a column to smooth
//	predict.go     new rows for a saved model
//	spline.go      a series' derivatives, its saved spline, and new x for that
//	reduce.go      tables reduced to a summary
//	pieces.go      the files that are reduced together
//	stored.go      a summary as DATA
//	idle.go        flags about columns that changed nothing
//	account.go     what was read, in words
//	warnings.go    what was left out or merged
//	samecolumns.go the warning of a Y that is another part of DATA
//
// From files to columns:
//
//	sheet.go       one input as columns, whatever its format
//	matrix.go      a file that is a matrix
//	variable.go    one wanted column
//	frame.go       the sheets together, and what their columns hold
//	responses.go   which columns are the responses
//	roles.go       which is the weights or a predictor
//	predictors.go  the predictors' coefficients and their names
//
// From columns to rows:
//
//	align.go       a pass over several sheets in step
//	batch.go       consecutive rows as numbers, with levels as indicators
//	sparse.go      rows of many levels, which are never expanded
//	kept.go        rows that are kept in memory
//	scan.go        a pass in batches
//	checks.go      missing, negative and oversized values
//
// From fits to rows:
//
//	output.go      a table with a row for each of DATA
//	apply.go       a pass that fills one
//	fitted.go      that of --fitted
package design
