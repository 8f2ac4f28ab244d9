package gcv

// On an ill-posed problem the score is nearly flat over a long stretch of small λ,
// and its minimum now and then falls where the coefficients are amplified noise.
// The score cannot show that, but a second opinion can: at REML's λ the fit is
// nearly as close, with far smaller coefficients. Their size is taken with each
// times its column's norm, so that units do not matter.

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gcvselect/gcvselect/internal/seam"
	"github.com/gcvselect/gcvselect/linsys"
)

// Two measures compare the answer with the fit at REML's λ. The ratio is that of
// the coefficients' sizes. The amplification is the growth of their squared size
// over the RSS that it buys: about 1 on orthogonal columns, so it keeps the
// warning from a regression whose signal is merely weak. Either pair of limits
// will do. They were set on simulated integral equations, whose amplification is
// in the thousands, and on regressions with correlations of up to 0.99.
const (
	slightRatio, greatAmplification = 1.25, 200
	greatRatio, slightAmplification = 5, 50
)

// unstable warns if the best candidate's coefficients, of the given size, are mostly noise.
func (s *search) unstable(best candidate, size float64) ([]Warning, error) {
	searched := best.status != Fixed && best.status != Flat
	if !searched || size == 0 || s.settings.criterion().likelihood {
		return nil, nil
	}
	reml, err := s.remlOpinion(best)
	if err != nil || !mayBeUnstable(best.sample, size, reml) {
		return nil, err
	}
	remlSize, err := s.sizeAt(reml.lambdas)
	if err != nil || !isUnstable(size, remlSize, reml.rss-best.RSS) {
		return nil, err
	}
	advice, err := s.saferLambda(reml, remlSize)
	if err != nil {
		return nil, err
	}
	return warn(WarnUnstable, fmt.Sprintf("the coefficients at λ = %s are mostly amplified noise: "+
		"a fit that is nearly as close has them %.3g times smaller. %s",
		formatLambdas(best.Lambdas), size/remlSize, advice)), nil
}

// mayBeUnstable decides from the sums alone whether a solve at REML's λ is worth
// its cost. The penalty's own norm weighs most what λ shrinks most, so it falls
// at least about as fast as the size does.
func mayBeUnstable(best sample, size float64, reml opinion) bool {
	const allowance = 0.9 // for the interpolation
	rise := 1.0
	for k, lambda := range reml.lambdas {
		rise = max(rise, lambda/best.Lambdas[k])
	}
	normRatio := math.Sqrt(rise * best.penalty() / reml.penalty)
	return rise > 1 && normRatio > allowance*slightRatio && isUnstable(size, 0, reml.rss-best.RSS)
}

// isUnstable compares the coefficients' size with that of a fit whose RSS is higher by extraRSS.
func isUnstable(size, otherSize, extraRSS float64) bool {
	exceeds := func(ratio, amplification float64) bool {
		return size > ratio*otherSize && size*size-otherSize*otherSize > amplification*extraRSS
	}
	return exceeds(slightRatio, greatAmplification) || exceeds(greatRatio, slightAmplification)
}

// sizeAt returns the coefficients' size at other λ, or +Inf if the solver cannot tell.
func (s *search) sizeAt(lambdas []float64) (float64, error) {
	solution, err := s.system.Solve(s.ctx, lambdas)
	if errors.Is(err, linsys.ErrPrecision) {
		return math.Inf(1), nil
	}
	if err != nil {
		return 0, err
	}
	return seam.Open(s.system).Size(solution.Coefficients), nil
}

// saferLambda advises robust GCV if its λ is stable, and else REML's λ itself.
func (s *search) saferLambda(reml opinion, remlSize float64) (string, error) {
	robust, err := s.robustLambdas()
	if err != nil {
		return "", err
	}
	if robust != nil {
		size, err := s.sizeAt(robust)
		if err != nil {
			return "", err
		}
		if size <= slightRatio*remlSize {
			return fmt.Sprintf("Settings.Criterion = %q chooses the safer λ = %s", Robust, formatLambdas(robust)), nil
		}
	}
	var list []string
	for _, lambda := range reml.lambdas {
		list = append(list, fmt.Sprintf("%.3g", lambda))
	}
	return fmt.Sprintf("A safer λ is %[1]s. Settings.Lambdas = %[1]s fits there", strings.Join(list, ",")), nil
}

// robustLambdas returns what the same settings would choose by robust GCV, or nil
// if to change the criterion alone would not give an answer.
func (s *search) robustLambdas() ([]float64, error) {
	if s.settings.Criterion == Robust || s.settings.TargetEDF != 0 || s.settings.SharedLambda {
		return nil, nil
	}
	other := *s.Problem
	other.settings.Criterion = Robust
	found, err := other.newSearch(s.ctx).candidates()
	if err != nil {
		return nil, s.ctx.Err()
	}
	best := slices.MinFunc(found, func(a, b candidate) int { return byHeight(a.sample, b.sample) })
	if best.status == NotConverged {
		return nil, nil
	}
	return best.Lambdas, nil
}
