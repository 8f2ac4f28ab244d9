package gcv

// On correlated noise GCV takes the noise for signal. Its own residuals hide that,
// since the fit has followed the noise; those at REML's λ show it.

import (
	"fmt"

	"github.com/gcvselect/gcvselect/internal/seam"
)

// correlatedErrors is how many standard errors the residuals' correlation must
// exceed that of white noise by. White noise passes it under once in a hundred.
const correlatedErrors = 2.5

// correlatedNoise warns if λ was chosen for white noise, and a series' is not.
func (s *search) correlatedNoise(best candidate) ([]Warning, error) {
	takenAsWhite := s.info.Series && s.info.AR1 == 0 && !s.settings.AutoAR1
	mayBeTooRough := best.status != Fixed && best.status != Flat && best.status != AtCeiling
	if !takenAsWhite || !mayBeTooRough || s.settings.criterion().blindToY {
		return nil, nil
	}
	reml, err := s.remlOpinion(best)
	if err != nil {
		return nil, err
	}
	evidence, err := seam.Open(s.system).Correlation(s.ctx, reml.lambdas[0])
	if err != nil || evidence.Excess <= correlatedErrors*evidence.SE {
		return nil, err
	}
	advice := "Settings.AutoAR1 allows for that"
	if evidence.Tied {
		advice += ", once the points that share an x are averaged"
	}
	return warn(WarnCorrelatedNoise, fmt.Sprintf("neighbouring residuals are correlated, by %.2f more than white noise would leave: "+
		"the fit takes noise for signal, and is likely too rough. %s", evidence.Excess, advice)), nil
}
