package minimize

// newton is Newton's method, x ← x − H⁻¹∇f. As a safeguard, H's eigenvalues are
// replaced by their sizes, so that every step goes downhill (Nocedal and Wright,
// Numerical Optimization, section 3.4).
type newton struct{ *objective }

func (newton) order() int { return 2 }

func (n newton) propose(p *point) []float64 { return n.newtonStep(*p) }

func (o *objective) newtonStep(p point) []float64 {
	free := o.free(p)
	if len(free) == 0 {
		return make([]float64, len(p.X))
	}
	model := newQuadratic(p, free)
	if model == nil {
		return nil
	}
	if !o.Textbook {
		model.makeConvex(p)
	}
	return model.step(p)
}
