package report

import (
	"fmt"
	"io"

	"github.com/gcvselect/gcvselect/internal/input/design"
	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/input/summary"
	"github.com/gcvselect/gcvselect/internal/memory"
)

// Reduction is a summary that was written, and what it came from.
type Reduction struct {
	Account  design.Account
	headline string
}

// NewReduction describes the summary of so many files, which was written to path in so many bytes.
func NewReduction(s *summary.Summary, files int, path string, bytes int) Reduction {
	return Reduction{
		Account: design.AccountOf(s),
		headline: fmt.Sprintf("%s: a summary of %s, in %s, for the %s solver",
			path, source.Plural(files, "file"), memory.Format(float64(bytes)), s.Solver()),
	}
}

// Text writes what the summary holds, for a person to read.
func (r Reduction) Text(w io.Writer) error {
	var p page
	p.add("%s", r.headline)
	p.account(r.Account)
	return p.write(w)
}
