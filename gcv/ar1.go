package gcv

// With AR(1) noise of correlation φ and covariance C, REML gains a part that does
// not depend on λ:
//
//	REML(φ, λ) = m·log(objective/m) + log det + log|C| + log|TᵀC⁻¹T|,
//
// where T spans the polynomials that are not penalised (Wang, 1998). Settings.AutoAR1
// takes the φ at which that is lowest over both. At each φ the usual search finds
// the best λ, and Brent's method runs on what it leaves.

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/seam"
	"github.com/gcvselect/gcvselect/linsys"
	"github.com/gcvselect/gcvselect/minimize"
)

// maxAR1 is the highest estimate. Past it, noise cannot be told from a trend.
const maxAR1 = 0.99

// The φ at which the whole range of λ is searched. Noise may be taken for signal or
// signal for noise, so REML can have a valley at each end.
var (
	fineAR1   = []float64{0, 0.1, 0.3, 0.5, 0.7, 0.85, 0.93, 0.97, maxAR1}
	coarseAR1 = []float64{0, 0.7, maxAR1}
)

// openSystem reduces the data, and estimates its correlation if the settings ask for that.
func (s *Settings) openSystem(ctx context.Context, data linsys.Data, wanted *linsys.Settings) (*linsys.System, error) {
	if !s.AutoAR1 {
		return linsys.New(ctx, data, wanted)
	}
	white, err := linsys.New(ctx, data, wanted)
	if err != nil {
		return nil, err
	}
	if seam.Open(white).Notes().AR1 != 0 {
		return nil, errors.New("Series.AR1 is given, and Settings.AutoAR1 would estimate it; choose one")
	}
	if _, err := seam.Open(white).WithAR1(ctx, maxAR1); err != nil { // which refuses all that cannot have correlated noise
		return nil, err
	}
	if white.Info().Flat {
		return white, nil
	}
	inner, err := (&Settings{Criterion: REML, Floor: s.Floor, NoFloor: s.NoFloor, Tol: profileTol}).withDefaults()
	if err != nil {
		return nil, err
	}
	p := &profile{ctx: ctx, white: white, settings: inner}
	phi, err := p.lowest()
	if err != nil {
		return nil, err
	}
	return seam.Open(white).WithAR1(ctx, phi)
}

// profileTol is in log λ. Newton's last step, which is shorter, is taken on paper.
const profileTol = 0.02

// A profile is REML as a function of φ, with λ at its best for each.
type profile struct {
	ctx      context.Context
	white    *linsys.System
	settings Settings
	known    []profilePoint
}

type profilePoint struct{ phi, logLambda, score float64 }

// lowest returns the φ at which the profile is.
func (p *profile) lowest() (float64, error) {
	scan := coarseAR1
	if p.white.Info().Cheap {
		scan = fineAR1
	}
	for _, phi := range scan {
		if _, err := p.at(phi, nil); err != nil {
			return 0, err
		}
	}
	scanned := slices.Clone(p.known)
	for i, dip := range scanned {
		left, right := scanned[max(i-1, 0)], scanned[min(i+1, len(scanned)-1)]
		if dip.score > left.score || dip.score > right.score {
			continue
		}
		if err := p.descend(left.phi, dip, right.phi); err != nil {
			return 0, err
		}
	}
	return slices.MinFunc(p.known, func(a, b profilePoint) int { return cmp.Compare(a.score, b.score) }).phi, nil
}

// descend finds the bottom of the valley around a dip of the scan.
func (p *profile) descend(left float64, dip profilePoint, right float64) error {
	const tol = 2e-4 // in φ, under its standard error on any series that fits in memory
	valley := []profilePoint{dip}
	problem := minimize.Problem{
		Lower: []float64{left},
		Upper: []float64{right},
		Func: func(x []float64) (float64, error) {
			phi := min(max(x[0], left), right)
			nearest := slices.MinFunc(valley, func(a, b profilePoint) int {
				return cmp.Compare(math.Abs(a.phi-phi), math.Abs(b.phi-phi))
			})
			if math.Abs(nearest.phi-phi) < tol/2 { // as for the closing check, which is not worth four searches
				return nearest.score, nil
			}
			point, err := p.at(phi, []float64{math.Exp(nearest.logLambda)})
			valley = append(valley, point)
			return point.score, err
		},
	}
	_, err := minimize.Minimize(p.ctx, problem, []float64{dip.phi}, &minimize.Settings{Method: minimize.Brent, Tol: tol})
	if errors.Is(err, minimize.ErrNotConverged) { // the lowest point so far still serves
		return nil
	}
	return err
}

// at searches for the best λ at φ: from a start, or everywhere if that is nil.
func (p *profile) at(phi float64, start []float64) (profilePoint, error) {
	system, err := seam.Open(p.white).WithAR1(p.ctx, phi)
	if err != nil {
		return profilePoint{}, err
	}
	settings := p.settings
	settings.Start = start
	found, err := newProblem(settings, system, 0).newSearch(p.ctx).run()
	if err != nil {
		return profilePoint{}, err
	}
	best := found[0]
	point := profilePoint{phi: phi, logLambda: best.t[0], score: best.Score + seam.Open(system).Notes().NoiseLogDet}
	if best.status == Converged && len(best.hess) > 0 && best.hess[0] > 0 {
		step := -best.grad[0] / best.hess[0]
		point.logLambda += step
		point.score += step * best.grad[0] / 2
	}
	p.known = append(p.known, point)
	return point, nil
}
