package gcv

// The unbiased risk estimator is Mallows' Cp for a known variance σ² (Craven and
// Wahba, 1979). As in mgcv,
//
//	UBRE = (RSS + 2γσ²·edf)/n − σ².
var ubreCriterion = criterion{
	CriterionInfo: CriterionInfo{
		Criterion:   UBRE,
		Description: "unbiased risk estimate",
		UsesGamma:   true,
		UsesSigma:   true,
	},
	score: scoreUBRE,
	bound: boundUBRE,
}

// priceOfEDF returns 2γσ².
func priceOfEDF(s *Settings) float64 { return 2 * s.Gamma * s.Sigma * s.Sigma }

func scoreUBRE(p *Problem, at *sample) {
	n := float64(p.info.N)
	price := priceOfEDF(&p.settings)

	// RSS + price·edf is positive where the score need not be, so its log is minimised.
	cost := plus(at.sums.RSS, price, edfTerm(at.sums))
	at.scale = cost.Value() / n
	at.Score = at.scale - p.settings.Sigma*p.settings.Sigma
	at.addLog(1, cost)
}

func boundUBRE(p *Problem, r region) float64 {
	cost := r.leastRSS + priceOfEDF(&p.settings)*r.leastEDF
	return cost/float64(p.info.N)*(1-r.relativeError) - p.settings.Sigma*p.settings.Sigma
}
