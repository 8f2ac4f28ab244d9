package cholesky

// maxTerms is the most terms that a series has.
const maxTerms = 4

// Series holds the coefficients of 1, s, s² and s³.
type Series [maxTerms]float64

// logarithm returns log(1 + x₁s + x₂s² + x₃s³).
func (x *Series) logarithm() Series {
	return Series{
		0,
		x[1],
		x[2] - x[1]*x[1]/2,
		x[3] - x[1]*x[2] + x[1]*x[1]*x[1]/3,
	}
}

// inverseRoot returns 1/√(1 + x₁s + x₂s² + x₃s³).
func (x *Series) inverseRoot() Series {
	return Series{
		1,
		-x[1] / 2,
		-x[2]/2 + 0.375*x[1]*x[1],
		-x[3]/2 + 0.75*x[1]*x[2] - 0.3125*x[1]*x[1]*x[1],
	}
}

func (x *Series) add(y Series) {
	for k, v := range y {
		x[k] += v
	}
}

// sumSeries adds up the first terms of the parts. It carries each sum's rounding
// error along (Kahan, 1965), since callers take small differences from the result.
func sumSeries(parts []Series, terms int) Series {
	var total, lost Series
	for _, part := range parts {
		for k, v := range part[:terms] {
			v -= lost[k]
			sum := total[k] + v
			lost[k] = (sum - total[k]) - v
			total[k] = sum
		}
	}
	return total
}
