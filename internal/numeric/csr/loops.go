package csr

// The inner loops. A processor that has faster twins of them puts those in
// their place when the program starts.
var (
	multiply = multiplyGo
	update   = updateGo
	dot      = dotGo
)

// multiplyGo sets y[i] to keep·y[i] + scale·Σ value[k]·x[index[k]], for k from
// start[i] up to start[i+1]. It finishes each row before it reads x for the next.
func multiplyGo(y Block, keep, scale *Lanes, start []int, index []int32, value []float64, x Block) {
	for i := range y {
		var s0, s1, s2, s3, s4, s5, s6, s7 float64 // an array would not stay in registers
		values := value[start[i]:start[i+1]]
		for k, j := range index[start[i]:start[i+1]] {
			v := values[k]
			row := &x[j]
			s0 += v * row[0]
			s1 += v * row[1]
			s2 += v * row[2]
			s3 += v * row[3]
			s4 += v * row[4]
			s5 += v * row[5]
			s6 += v * row[6]
			s7 += v * row[7]
		}
		for lane, sum := range (Lanes{s0, s1, s2, s3, s4, s5, s6, s7}) {
			y[i][lane] = keep[lane]*y[i][lane] + scale[lane]*sum
		}
	}
}

// updateGo sets y[i] to keep·y[i] + scale·x[i].
func updateGo(y Block, keep, scale *Lanes, x Block) {
	for i := range y {
		for lane := range Width {
			y[i][lane] = keep[lane]*y[i][lane] + scale[lane]*x[i][lane]
		}
	}
}

// dotGo sets sum to Σ y[i]·x[i].
func dotGo(sum *Lanes, y, x Block) {
	*sum = Lanes{}
	for i := range y {
		for lane := range Width {
			sum[lane] += y[i][lane] * x[i][lane]
		}
	}
}
