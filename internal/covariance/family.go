package covariance

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
)

// A Family is the matrices that share a [Frame], one for each λ. It does once what
// they have in common.
type Family struct {
	frame        *Frame
	stored       *Frame // what is saved of it
	coefficients int
	divideByRoot substitution

	unitsLock sync.Mutex
	units     *units // made when the first diagonal is asked for
}

// NewFamily checks the frame, which must not change afterwards.
func NewFamily(frame *Frame, coefficients int) (*Family, error) {
	if err := frame.check(coefficients); err != nil {
		return nil, err
	}
	f := &Family{frame: frame, stored: frame, coefficients: coefficients, divideByRoot: frame.Root.substitution()}
	if frame.Posed != nil {
		compact := *frame
		compact.Root = nil
		compact.Blocks = nil
		f.stored = &compact
	}
	return f, nil
}

// At returns the matrix at the given λ. There coreᵀ·core is the penalised system in
// the blocks' coordinates.
func (f *Family) At(lambdas []float64, core *Triangle) (Matrix, error) {
	if !core.fits(f.frame.rank()) {
		return nil, damaged("its core is cut short or singular")
	}
	if slices.ContainsFunc(lambdas, func(lambda float64) bool { return !(lambda >= 0) }) {
		return nil, damaged("a λ is negative")
	}
	c := &denseMatrix{family: f, lambdas: slices.Clone(lambdas), core: core, divideByCore: core.substitution()}
	for _, block := range f.frame.Blocks {
		if !block.Penalties.within(0, len(lambdas)) {
			return nil, damaged("a block's penalty has no λ")
		}
		var lambda, variance float64
		for _, k := range block.Penalties {
			lambda += lambdas[k]
		}
		if lambda > 0 {
			variance = 1 / lambda
		}
		c.priorVariances = append(c.priorVariances, variance)
	}
	return c, nil
}

// A projection is what the frame makes of a batch of vectors a, each of which has
// an element or a column here.
type projection struct {
	fixed       []float64     // h²/Weight + ‖f‖²
	coordinates kernel.Matrix // w
	outside     [][]float64   // ‖g − Vᵀw‖² for each block, or nil where it has no such part
}

// batchSize returns how many vectors to project at once: enough for the matrix
// kernel, and few enough to stay in the cache if they are short.
func (f *Family) batchSize() int {
	const values, least, most = 1 << 17, 48, 960
	return min(max(values/f.coefficients/least*least, least), most)
}

// project takes the vectors [row i of x, h[i]]. It overwrites x and h.
func (f *Family) project(m *kernel.Multiplier, x kernel.Matrix, h []float64) projection {
	frame := f.frame
	for i := range x.Rows {
		if len(frame.Centre) > 0 {
			kernel.Axpy(x.Row(i), -h[i], frame.Centre)
		}
		if len(frame.Scale) > 0 {
			floats.Mul(x.Row(i), frame.Scale)
		}
		f.applyPins(x.Row(i), &h[i])
	}
	x = x.Transposed()

	free := m.Product(kernel.Rows(frame.Free.matrix()), kernel.Columns(x))
	p := projection{fixed: columnSquares(free), coordinates: kernel.New(frame.rank(), x.Cols)}
	if frame.Weight > 0 {
		for i, level := range h {
			p.fixed[i] += level * level / frame.Weight
		}
	}

	g := pickRows(x, frame.Held)
	m.Add(g, -1, kernel.Columns(frame.Coupling.matrix()), kernel.Columns(free))
	f.divideByRoot(m, g)
	from := 0
	for _, block := range frame.Blocks {
		w := p.coordinates.Slice(from, from+block.rank(), 0, x.Cols)
		p.outside = append(p.outside, block.project(m, w, pickRows(g, block.Columns)))
		from += block.rank()
	}
	return p
}

// applyPins turns the vector a = [x̃, h] into the one whose product with the solver's
// own coefficients is a's with the pinned ones. Each pin takes from a its product
// with the direction, at the pinned place.
func (f *Family) applyPins(x []float64, h *float64) {
	frame := f.frame
	if len(frame.Pins) == 0 {
		return
	}
	amounts := make([]float64, len(frame.Pins))
	for k, pin := range frame.Pins {
		amounts[k] = kernel.Dot(pin.Direction, x)
	}
	for k, pin := range frame.Pins {
		if pin.Column < len(x) {
			x[pin.Column] -= amounts[k]
			continue
		}
		*h -= amounts[k]
		for j, centre := range frame.Centre { // since x̃ was centred with the old h
			x[j] += amounts[k] * centre * frame.scaleOf(j)
		}
	}
}

func (f *Frame) scaleOf(j int) float64 {
	if len(f.Scale) == 0 {
		return 1
	}
	return f.Scale[j]
}

// project sets the zero w to V·g, and returns ‖g − Vᵀw‖² if that is needed. It forms
// the difference, in g, because ‖g‖² − ‖w‖² would cancel for the data's own rows.
func (b Block) project(m *kernel.Multiplier, w, g kernel.Matrix) []float64 {
	if b.Vectors == nil {
		for i := range g.Rows {
			copy(w.Row(i), g.Row(i))
		}
		return nil
	}
	v := b.Vectors.matrix()
	m.Add(w, 1, kernel.Rows(v), kernel.Columns(g))
	if !b.hasOutside() {
		return nil
	}
	m.Add(g, -1, kernel.Columns(v), kernel.Columns(w))
	return columnSquares(g)
}

// pickRows returns the given rows of m, as a view if they are consecutive.
func pickRows(m kernel.Matrix, rows []int) kernel.Matrix {
	consecutive := len(rows) > 0
	for k, i := range rows {
		consecutive = consecutive && i == rows[0]+k
	}
	if consecutive {
		return m.Slice(rows[0], rows[0]+len(rows), 0, m.Cols)
	}
	picked := kernel.New(len(rows), m.Cols)
	for k, i := range rows {
		copy(picked.Row(k), m.Row(i))
	}
	return picked
}

func columnSquares(m kernel.Matrix) []float64 {
	squares := make([]float64, m.Cols)
	for i := range m.Rows {
		kernel.AddSquares(squares, m.Row(i))
	}
	return squares
}
