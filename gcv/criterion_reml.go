package gcv

import "math"

// Restricted maximum likelihood reads the penalty as a prior (Wahba, 1985). With
// the noise's variance at its own optimum, −2 times the log-likelihood is
//
//	REML = m·log(objective/m) + log det,   m = n − the unpenalised directions,
//
// but for a constant. The objective is RSS + Σλₖ·βᵀPₖβ, and log det is linsys.Point.LogDet.
var remlCriterion = criterion{
	CriterionInfo: CriterionInfo{
		Criterion:   REML,
		Description: "−2 log restricted likelihood",
	},
	likelihood: true,
	score:      scoreREML,
}

func scoreREML(p *Problem, at *sample) {
	m := float64(p.info.N - p.info.Free)
	at.Score = m*math.Log(at.sums.Objective.Value()/m) + at.sums.LogDet.Value()
	at.errorBound = m * at.sums.Error
	at.addLog(m, at.sums.Objective)
	at.addChange(1, at.sums.LogDet)
}
