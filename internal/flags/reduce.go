package flags

import (
	"strings"

	"github.com/gcvselect/gcvselect/linsys"
)

// CheckReduce checks the flags of a command that writes a summary.
func (o *Options) CheckReduce() error {
	solver := o.Settings.Solver
	switch {
	case o.Output == "":
		return Usagef("-o FILE is missing: it names the summary to write")
	case solver != "" && solver != linsys.SolverAuto && !CanReduceFor(solver):
		return Usagef("--solver %s needs the rows; a summary is for gram or svd", solver)
	}
	return nil
}

// CanReduceFor reports whether a summary can be made for a solver.
func CanReduceFor(solver linsys.Solver) bool {
	return solver == linsys.SolverGram || solver == linsys.SolverSVD
}

// forSummary rewords advice for a fit of a summary, whose solver was fixed when it was made.
func forSummary(message string) string {
	return strings.ReplaceAll(message, "--solver svd", "gcv reduce --solver svd")
}
