// Package gcv chooses the regularisation parameter λ of a ridge or Tikhonov problem,
//
//	minimise  Σ wᵢ(yᵢ − a − zᵢᵀθ − xᵢᵀβ)² + Σ λₖ·βᵀPₖβ,
//
// by generalized cross-validation: the lowest n·RSS/(n − γ·edf)² from the floor
// to the ceiling. It lays a coarse grid in log λ and runs Newton's method, or
// another of package minimize, from every dip.
//
// [Ridge] is all that plain regression needs. [Fit] takes any data of package
// linsys, and a [Problem] answers several questions from one reduction of it.
// A wrong λ looks like a right one, so read a result's Status and Warnings.
//
// Settings.Criterion chooses λ by another rule, and [CompareCriteria] shows them
// all side by side. [FitResponses] and [FitSeries] fit many responses at once.
// [NewModel] makes of a result a [Model], which can be saved, and which predicts,
// with intervals if the fit had Settings.SE.
package gcv

// What a caller sees:
//
//	problem.go      the entry points
//	settings.go     the settings, and their checks
//	result.go       the result
//	curve.go        the score at λ that the caller chooses
//	compare.go      the methods side by side
//	criteria.go     the criteria side by side
//	responses.go    many responses from one reduction
//	shared.go       one λ for them all
//	se.go           standard errors
//	ar1.go          the correlation of a series' noise, estimated
//	model.go        a fit that can be saved and applied
//	spline.go       a model that is a spline
//	modelfile.go    its saved form
//	predict.go      its predictions and their intervals
//
// The criteria:
//
//	criterion.go    what a criterion is, and the table of them
//	criterion_*.go  one each
//	sample.go       a criterion's value at a point, with its derivatives and its rounding
//	terms.go        arithmetic on the sums
//	bound.go        what the score cannot fall under, where it has not been looked at
//
// The search, in t = log λ:
//
//	search.go       its course, and its bounds
//	accuracy.go     when it is repeated on a more accurate solver
//	probes.go       how sure λ is where edf is estimated, and when to take more probes
//	grid.go         the coarse grid along a line
//	valley.go       the grid's dips
//	plan.go         what a local method is told
//	method.go       which method runs
//	descend.go      running that method
//	several.go      several penalties
//	interpolation.go  their ratios, where the fit all but interpolates
//	start.go        a start that the caller gives
//	classic.go      the textbook iteration
//	outcome.go      the result, from where the search ended
//	warnings.go     the doubts about it
//	rounding.go     those that come from rounding
//	underfloor.go   a better fit under the floor
//	unstable.go     coefficients that are amplified noise
//	correlated.go   a series whose noise is not white
//	opinion.go      REML's λ, as a second opinion
