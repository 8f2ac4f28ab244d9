package reference

import "gonum.org/v1/gonum/mat"

// Variances returns aᵀM⁻¹a for each row a of the given matrix.
func (p Problem) Variances(rows mat.Matrix, lambdas ...float64) []float64 {
	count, cols := rows.Dims()
	system := p.normalEquations(lambdas)
	for j := range system {
		system[j] = system[j][:cols]
		for i := range count {
			system[j] = append(system[j], of(rows.At(i, j)))
		}
	}
	eliminate(system)

	variances := make([]float64, count)
	for i := range variances {
		sum := of(0)
		for j := range cols {
			addProduct(sum, of(rows.At(i, j)), system[j][cols+i])
		}
		variances[i] = rounded(sum)
	}
	return variances
}
