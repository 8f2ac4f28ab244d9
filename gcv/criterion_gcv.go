package gcv

import "math"

// Generalized cross-validation (Craven and Wahba, 1979), with the factor γ of
// Kim and Gu (2004):
//
//	GCV = n·RSS/(n − γ·edf)²,   infinite where n − γ·edf ≤ 0.
var gcvCriterion = criterion{
	CriterionInfo: CriterionInfo{
		Criterion:   GCV,
		Description: "generalized cross-validation",
		UsesGamma:   true,
		Relative:    true,
	},
	score: scoreGCV,
	bound: boundGCV,
}

func scoreGCV(p *Problem, at *sample) {
	n := float64(p.info.N)
	gamma := p.settings.Gamma

	// n/γ − edf differs from n − edf by a constant.
	spare := at.sums.RDF
	spare.Base -= n * (gamma - 1) / gamma
	if !(spare.Value() > 0) {
		at.Score = math.Inf(1)
		return
	}
	denominator := gamma * spare.Value()
	at.Score = n * (at.RSS / denominator / denominator)
	at.scale = at.Score
	at.addLog(1, at.sums.RSS)
	at.addLog(-2, spare)
}

func boundGCV(p *Problem, r region) float64 {
	n := float64(p.info.N)
	denominator := n - p.settings.Gamma*r.leastEDF
	if denominator <= 0 {
		return math.Inf(1)
	}
	return n * r.leastRSS / denominator / denominator * (1 - r.relativeError)
}

// gcvOf returns the GCV score of a point of any criterion.
func (p *Problem) gcvOf(at sample) float64 {
	plain := sample{Point: at.Point, sums: at.sums}
	scoreGCV(p, &plain)
	return plain.Score
}
