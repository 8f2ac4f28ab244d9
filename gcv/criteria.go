package gcv

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/solver"
	"github.com/gcvselect/gcvselect/linsys"
)

// CriteriaComparison is what each criterion chooses on one problem.
type CriteriaComparison struct {
	// Choices has an entry for each criterion that applies, in the order of [Criteria].
	Choices []Choice

	// Omitted says of each of the others why it does not.
	Omitted []Omission

	// Agree says that the choices are much the same fit: their RSS are within a factor
	// of 1.25 and their norms within 1.5, or their edf within 0.5. TargetEDF has no say.
	Agree bool

	// LCurve holds points from the floor to the ceiling, for a problem with one penalty.
	LCurve []LCurvePoint

	// Spectrum is empty unless the solver has one.
	Spectrum linsys.Spectrum
}

// Choice is one criterion's fit. A search that did not converge shows only in its Status.
type Choice struct {
	*Result

	// Norm is √βᵀPβ, with P the sum of the penalties.
	Norm float64
}

// Omission is a criterion that does not apply, and why.
type Omission struct {
	Criterion Criterion
	Err       error
}

// LCurvePoint is the size of the residual and of the solution at one λ.
type LCurvePoint struct{ Lambda, RSS, Norm float64 }

// CompareCriteria reduces the data once, and chooses λ by every criterion that
// the settings and the solver allow. The settings' own Criterion is not used.
func CompareCriteria(ctx context.Context, data linsys.Data, s *Settings) (*CriteriaComparison, error) {
	var asked Settings
	if s != nil {
		asked = *s
	}
	if len(asked.Lambdas) > 0 {
		return nil, fmt.Errorf("%w: Settings.Lambdas leaves the criteria nothing to choose", ErrSettings)
	}
	base, lacking, err := reduceForAll(ctx, data, asked)
	if err != nil {
		return nil, err
	}

	comparison := &CriteriaComparison{}
	for _, c := range criteria {
		choice, err := base.choose(ctx, c, asked, lacking)
		switch {
		case err == nil:
			comparison.Choices = append(comparison.Choices, choice)
		case ctx.Err() != nil || c.Criterion == GCV: // which fails only on a fault of the problem itself
			return nil, err
		default:
			comparison.Omitted = append(comparison.Omitted, Omission{Criterion: c.Criterion, Err: err})
		}
	}
	comparison.Agree = agree(comparison.Choices)
	comparison.LCurve, err = base.lCurve(ctx)
	if err != nil {
		return nil, err
	}
	comparison.Spectrum = base.system.Spectrum()
	return comparison, nil
}

// forCriterion returns checked settings for c, less those that c would refuse.
func (s Settings) forCriterion(c *criterion) (Settings, error) {
	s.Criterion = c.Criterion
	if !c.UsesGamma {
		s.Gamma = 0
	}
	if c.Criterion != TargetEDF {
		s.TargetEDF = 0
	}
	return s.withDefaults()
}

// missingSums says why a system lacks each of the optional sums, or is nil where it has them.
type missingSums struct{ leaveOneOut, likelihood error }

// reduceForAll reduces the data with as many of the optional sums as a solver will give.
func reduceForAll(ctx context.Context, data linsys.Data, asked Settings) (*Problem, missingSums, error) {
	var lacking missingSums
	settings, err := asked.forCriterion(&gcvCriterion)
	if err != nil {
		return nil, lacking, err
	}
	for {
		wanted := settings.system()
		wanted.LeaveOneOut = lacking.leaveOneOut == nil
		wanted.Exact = settings.Exact || wanted.LeaveOneOut // which is not worth a long wait here
		wanted.Likelihood = lacking.likelihood == nil
		clock := startClock()
		system, err := settings.openSystem(ctx, data, wanted)
		switch {
		case err == nil:
			p := newProblem(settings, system, clock())
			p.known = map[string]solver.Sums{}
			return p, lacking, nil
		case wanted.LeaveOneOut:
			lacking.leaveOneOut = err
		case wanted.Likelihood:
			lacking.likelihood = err
		default:
			return nil, lacking, err
		}
	}
}

// choose fits by criterion c, on p's system.
func (p *Problem) choose(ctx context.Context, c *criterion, asked Settings, lacking missingSums) (Choice, error) {
	settings, err := asked.forCriterion(c)
	switch {
	case err != nil:
		return Choice{}, err
	case c.leaveOneOut && lacking.leaveOneOut != nil:
		return Choice{}, lacking.leaveOneOut
	case c.likelihood && lacking.likelihood != nil:
		return Choice{}, lacking.likelihood
	}
	own := *p
	own.settings = settings
	own.info = describeSystem(p.system) // an earlier criterion may have changed the solver
	result, err := own.Fit(ctx)
	if err != nil && !errors.Is(err, ErrNotConverged) {
		return Choice{}, err
	}

	// The objective's derivative in log λₖ is λₖ·βᵀPₖβ.
	sums, err := own.sums(ctx, result.Lambdas, 1)
	if err != nil {
		return Choice{}, err
	}
	var squaredNorm float64
	for k, lambda := range result.Lambdas {
		squaredNorm += sums.Objective.Grad[k] / lambda
	}
	return Choice{Result: result, Norm: math.Sqrt(max(0, squaredNorm))}, nil
}

// agree returns CriteriaComparison.Agree.
func agree(choices []Choice) bool {
	const rssRatio, normRatio = 1.25, 1.5
	var edfs, rss, norms []float64
	for _, c := range choices {
		if c.Criterion != TargetEDF {
			edfs = append(edfs, c.EDF)
			rss = append(rss, c.RSS)
			norms = append(norms, c.Norm)
		}
	}
	if slices.Max(edfs)-slices.Min(edfs) < settledEDF { // such as several that are near the ceiling, whose norms are all but 0
		return true
	}
	return slices.Max(rss) <= rssRatio*slices.Min(rss) && slices.Max(norms) <= normRatio*slices.Min(norms)
}

// lCurve returns the points of a grid over the whole range.
func (p *Problem) lCurve(ctx context.Context) ([]LCurvePoint, error) {
	p.info = describeSystem(p.system)
	if p.penalties() > 1 || p.info.Flat {
		return nil, nil
	}
	corner := *p
	corner.settings.Criterion = LCurve // whose search has already laid this grid
	s := corner.newSearch(ctx)
	g, err := s.walk(s.diagonal(), wholeLine)
	if err != nil {
		return nil, err
	}
	var points []LCurvePoint
	for _, n := range g.nodes {
		lambda := n.Lambdas[0]
		points = append(points, LCurvePoint{Lambda: lambda, RSS: n.RSS, Norm: math.Sqrt(n.penalty() / lambda)})
	}
	return points, nil
}
