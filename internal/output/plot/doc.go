// Package plot draws a choice of λ, a comparison of methods or a smooth, as PNG,
// SVG or PDF. The same input gives the same bytes.
//
// A picture is described first, as a figure of panels of layers, and then drawn.
// The pictures are in
//
//	fit.go        the score around an answer, which is made of
//	  survey.go     where to look, and the score there
//	  profile.go    curves along one λ
//	  surface.go    contours over two
//	  landmarks.go  the marks of the search, on both
//	  picture.go    the solution on its grid
//	errors.go     the coefficients with their standard errors
//	compare.go    each method's error against its cost
//	criteria.go   the L-curve and the Picard plot
//	smooth.go     a series, its smooth with a band, and its derivatives
//	wording.go    their headlines and captions
//
// and what they are drawn with is in
//
//	figure.go     the page, its headline and its legend
//	panel.go      one pair of axes
//	axis.go       ranges, ticks and their labels
//	trace.go      a layer of lines and marks, and the colours
//	band.go       a layer filled between two lines
//	contours.go   a layer of level lines
//	format.go     the file formats, with pdf.go
package plot
