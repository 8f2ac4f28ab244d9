package gcv

// Leave-one-out cross-validation, from the leverages Hᵢᵢ (Allen, 1974):
//
//	LOO = PRESS/n,   PRESS = Σ wᵢ((yᵢ − ŷᵢ)/(1 − Hᵢᵢ))².
var looCriterion = criterion{
	CriterionInfo: CriterionInfo{
		Criterion:   LOO,
		Description: "mean squared leave-one-out error",
		Relative:    true,
	},
	leaveOneOut: true,
	score:       scoreLOO,
}

func scoreLOO(p *Problem, at *sample) {
	at.Score = at.sums.PRESS.Value() / float64(p.info.N)
	at.scale = at.Score
	at.addLog(1, at.sums.PRESS)
}
