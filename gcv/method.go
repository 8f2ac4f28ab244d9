package gcv

import "github.com/gcvselect/gcvselect/minimize"

// derivativesNeeded returns how many exact derivatives a method asks for.
func derivativesNeeded(method minimize.Method) int {
	switch method {
	case minimize.Newton:
		return 2
	case minimize.Secant, minimize.Broyden, minimize.GradientDescent, minimize.Aitken:
		return 1
	}
	return 0
}

// exactDerivatives returns how many the score has.
func (p *Problem) exactDerivatives() int {
	c := p.settings.criterion()
	if c.leaveOneOut && p.info.BarePRESS {
		return 0
	}
	return 2 - c.order
}

// inPlaceOf returns the method that runs when the given one is asked for: itself,
// unless it needs more exact derivatives than the score has.
func (p *Problem) inPlaceOf(method minimize.Method) minimize.Method {
	available := p.exactDerivatives()
	switch {
	case derivativesNeeded(method) <= available:
		return method
	case available == 1 && p.penalties() == 1 && !p.settings.Classic:
		return minimize.Secant
	}
	return minimize.FDNewton
}

// method returns the one that the search runs.
func (p *Problem) method() minimize.Method { return p.inPlaceOf(p.settings.Method) }
