package givens

// Width is the number of problems that are solved side by side. It is several
// vectors, so that one's divisions overlap another's products.
const Width = 32

// Lanes holds one number of each problem. A power series is a slice of them, with
// an element for each term.
type Lanes [Width]float64

// Ones is 1 in every lane. It must not be changed.
var Ones = func() (ones Lanes) {
	for l := range ones {
		ones[l] = 1
	}
	return ones
}()

// A Batch says how much is computed.
type Batch struct {
	Terms int // of each power series: 1, 2 or 4
	Lanes int // the first so many are in use; operations may leave anything in the others
}

// Zero is clear, for a dst that is not empty. It and Copy write whole vectors as the
// other operations read them, which spares those a wait.
func (Batch) Zero(dst []Lanes) {
	_ = dst[0]
	fastest.zero(dst)
}

// Copy sets dst to the start of src.
func (b Batch) Copy(dst, src []Lanes) { b.Scale(dst, 1, &Ones, src) }

// Scale sets dst to c·factor·src, where the factor differs from lane to lane.
func (b Batch) Scale(dst []Lanes, c float64, factor *Lanes, src []Lanes) {
	fastest.scale(dst, c, factor, src[:len(dst)], b.Lanes)
}

// AddScaled adds c·factor·src to dst.
func (b Batch) AddScaled(dst []Lanes, c float64, factor *Lanes, src []Lanes) {
	fastest.addScaled(dst, c, factor, src[:len(dst)], b.Lanes)
}

// An Equation is a run of power series: a coefficient for each unknown, then the
// right-hand side, and last the variance of its error.
type Equation []Lanes

// Coefficient returns that of unknown j.
func (b Batch) Coefficient(e Equation, j int) []Lanes { return e[j*b.Terms : (j+1)*b.Terms] }

// Value returns the right-hand side.
func (b Batch) Value(e Equation) []Lanes { return e[len(e)-2*b.Terms : len(e)-b.Terms] }

// Variance returns that of the error.
func (b Batch) Variance(e Equation) []Lanes { return e[len(e)-b.Terms:] }

// Rotate eliminates from e an unknown that has the coefficient a there, and 1 in
// the pivot. It leaves alone the coefficients before the first. a may be a part of e.
func (b Batch) Rotate(a []Lanes, pivot, e Equation, first int) {
	start := first * b.Terms
	fastest.rotate[b.Terms](a[:b.Terms], pivot[start:len(e)], e[start:], b.Lanes)
}
