package gcv

// A fit of a given flexibility, as df gives it in R's smooth.spline:
//
//	edf = Settings.TargetEDF.
var edfCriterion = criterion{
	CriterionInfo: CriterionInfo{
		Criterion:   TargetEDF,
		Description: "generalized cross-validation",
		UsesGamma:   true,
		Targeted:    true,
	},
	onePenalty: true,
	blindToY:   true,
	score:      scoreTargetEDF,
}

func scoreTargetEDF(p *Problem, at *sample) {
	at.Score = p.gcvOf(*at)
	at.aimAt(p.settings.TargetEDF, edfTerm(at.sums))
}
