// Package report writes results as text, JSON and CSV, and puts them in files safely.
//
//	report.go      a fit, the warnings, and text made safe for a terminal
//	text.go        a fit as text
//	json.go        a fit as JSON
//	responses.go   the fits of a list of responses, as both and as CSV
//	comparison.go  a comparison of methods, as both
//	criteria.go    a comparison of criteria, as both
//	merge.go       the warnings of several results, each kind once
//	reduction.go   a summary that was written
//	csv.go         coefficients, curves, iterates and rows
//	page.go        the layout of text
//	number.go      numbers, rounded or in full
//	files.go       output files, each whole or untouched
//	system_*.go    descriptors and owners, where the system has them
package report
