// Package dense solves problems whose X is dense. One pass over the rows reduces
// them to a matrix with no more rows than columns. That is brought to a standard
// form, which answers for any λ from a spectrum or from a QR factorisation.
//
//	dense.go         the methods, and the steps of a reduction
//	cost.go          time and memory
//
// The pass over the rows:
//
//	accumulator.go   takes rows in pieces
//	staging.go       checks, shifts and weights them
//	tall.go          or sums them where they lie, if they are in memory
//	merge.go         joins two accumulators
//	rearrange.go     lays the columns of one out anew
//	encoding.go      an accumulator's stored form
//	centred.go       the short matrix that the pass ends with
//
// The standard form:
//
//	root.go          a penalty's triangular root
//	basis.go         parts the coefficients into held and free
//	free.go          fits the free columns
//	dependent.go     chooses among solutions, where those depend on each other
//	standard.go      the problem that is left, and the way back to coefficients
//	response.go      its part that depends on y
//	triangulate.go   fewer rows for a tall problem
//	narrow.go        fewer columns for a wide problem
//	rounding.go      estimates of rounding error
//
// One penalty, by a spectrum:
//
//	spectral.go      the sums at any λ
//	gram.go          the spectrum from eigenvalues
//	wide.go          the same for a wide X in memory, without a copy of it
//	widecolumns.go   which makes its centred columns block by block
//	svd.go           the spectrum from singular values
//	leastsquares.go  λ = 0
//
// Several penalties, or columns of very different sizes, by QR for each λ:
//
//	stacked.go       the data and the penalties' roots, ready to be stacked
//	stackedqr.go     their factorisation at one λ
//	stackedsums.go   the sums, and their derivatives
//
// Leave-one-out:
//
//	press.go         the criterion from residuals and leverages
//	rowbasis.go      the way back to the data's rows
//	leverage.go      residuals and leverages, on either route
//
// Standard errors:
//
//	variances.go     the covariance's frame, and its core on the stacked route
//	spectralcore.go  its core on the spectral route
//
// Tools:
//
//	triangle.go      Gram matrices and R factors that grow by rows
//	echelon.go       QR that passes over dependent columns
//	householder.go   reflections of many rows at once
//	lq.go            LQ of a wide matrix
//	bidiagonal.go    solving with a bidiagonal matrix
//	columns.go       picking, joining and measuring columns
//	lazy.go          a value that responses share, made on demand
package dense
