package gcv

// The discrepancy principle (Morozov, 1966) fits the data as closely as their
// noise warrants, and no closer:
//
//	RSS = n·σ².
var discrepancyCriterion = criterion{
	CriterionInfo: CriterionInfo{
		Criterion:   Discrepancy,
		Description: "RSS over n·σ², which is to be 1",
		UsesSigma:   true,
		Targeted:    true,
	},
	onePenalty: true,
	score:      scoreDiscrepancy,
}

func scoreDiscrepancy(p *Problem, at *sample) {
	expected := float64(p.info.N) * p.settings.Sigma * p.settings.Sigma
	at.Score = at.RSS / expected
	at.aimAt(expected, at.sums.RSS)
}
