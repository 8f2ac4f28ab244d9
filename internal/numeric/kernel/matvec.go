package kernel

// streams is how many long rows are read side by side. The processor's
// prefetcher follows no more.
const streams = 8

// rowsAtOnce returns how many rows of this length a loop should walk together.
// Short rows are fetched whole by their first few loads, and need no prefetcher.
func rowsAtOnce(length int) int {
	const short = 64
	if length <= short {
		return short
	}
	return streams
}

// MulVec returns m·x.
func (m Matrix) MulVec(x []float64) []float64 {
	y := make([]float64, m.Rows)
	m.mulVecTo(y, x)
	return y
}

// mulVecTo sets y to m·x.
func (m Matrix) mulVecTo(y, x []float64) {
	x = x[:m.Cols]
	fours := m.Rows &^ 3
	if m.Cols == 0 {
		fours = 0
	}
	if fours > 0 {
		data := m.Data[:(fours-1)*m.Stride+m.Cols]
		if hasAssembly {
			fourDotsAsm(y[:fours], x, data, m.Stride)
		} else {
			fourDotsGo(y[:fours], x, data, m.Stride)
		}
	}
	for i := fours; i < m.Rows; i++ {
		y[i] = Dot(m.Row(i), x)
	}
}

// fourDotsGo sets y[i] to the product of x with row i of data. The length of y is
// a positive multiple of four.
func fourDotsGo(y, x, data []float64, stride int) {
	for i := range y {
		y[i] = dotGo(x, data[i*stride:])
	}
}

// MulVecT returns mᵀ·x.
func (m Matrix) MulVecT(x []float64) []float64 {
	y := make([]float64, m.Cols)
	Combine(y, x, m)
	return y
}

// Combine adds Σ weights[i]·rows.Row(i) to y.
func Combine(y, weights []float64, rows Matrix) {
	if len(y) == 0 {
		return
	}
	group := rowsAtOnce(len(y))
	for lo := 0; lo < len(weights); lo += group {
		hi := min(lo+group, len(weights))
		data := rows.Data[lo*rows.Stride : (hi-1)*rows.Stride+len(y)]
		if hasAssembly {
			combineAsm(y, weights[lo:hi], data, rows.Stride)
		} else {
			combineGo(y, weights[lo:hi], data, rows.Stride)
		}
	}
}

func combineGo(y, weights, data []float64, stride int) {
	for i, w := range weights {
		axpyGo(y, w, data[i*stride:])
	}
}

// AddMoments adds the first two moments of m's columns about shift. With
// dᵢ = m.Row(i) − shift, it adds Σ weights[i]·dᵢ to sums, and Σ weights[i]·dᵢ² to squares.
func (m Matrix) AddMoments(sums, squares, shift, weights []float64) {
	if m.Cols == 0 {
		return
	}
	sums, squares, shift = sums[:m.Cols], squares[:m.Cols], shift[:m.Cols]
	for lo := 0; lo < m.Rows; lo += streams {
		hi := min(lo+streams, m.Rows)
		data := m.Data[lo*m.Stride : (hi-1)*m.Stride+m.Cols]
		if hasAssembly {
			momentsAsm(sums, squares, shift, weights[lo:hi], data, m.Stride)
		} else {
			momentsGo(sums, squares, shift, weights[lo:hi], data, m.Stride)
		}
	}
}

func momentsGo(sums, squares, shift, weights, data []float64, stride int) {
	for i, w := range weights {
		for j, v := range data[i*stride:][:len(sums)] {
			d := v - shift[j]
			sums[j] += w * d
			squares[j] += w * d * d
		}
	}
}

// SubtractOuter takes a·vᵀ from m.
func (m Matrix) SubtractOuter(a, v []float64) {
	var zeros [64]float64
	for lo := 0; lo < m.Rows; lo += len(zeros) {
		m.Slice(lo, min(lo+len(zeros), m.Rows), 0, m.Cols).subtractRankTwo(a[lo:], v, zeros[:], v)
	}
}

// subtractRankTwo takes a·vᵀ + b·wᵀ from m.
func (m Matrix) subtractRankTwo(a, v, b, w []float64) {
	if m.Cols == 0 {
		return
	}
	v, w = v[:m.Cols], w[:m.Cols]
	group := rowsAtOnce(m.Cols)
	for lo := 0; lo < m.Rows; lo += group {
		hi := min(lo+group, m.Rows)
		data := m.Data[lo*m.Stride : (hi-1)*m.Stride+m.Cols]
		if hasAssembly {
			rankTwoAsm(data, m.Stride, a[lo:hi], v, b[lo:hi], w)
		} else {
			rankTwoGo(data, m.Stride, a[lo:hi], v, b[lo:hi], w)
		}
	}
}

func rankTwoGo(data []float64, stride int, a, v, b, w []float64) {
	w = w[:len(v)]
	for i, ai := range a {
		bi := b[i]
		row := data[i*stride:][:len(v)]
		for j := range row {
			row[j] -= ai*v[j] + bi*w[j]
		}
	}
}
