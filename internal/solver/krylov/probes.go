package krylov

import (
	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/solver/normal"
)

// leastSigns is how many random signs the first probes hold between them, if no more
// than normal.DefaultProbes are needed for that. A short probe says little, and costs little.
const leastSigns = 25000

// A sample is how many probes a solver uses. It makes the solver a solver.Sampler.
type sample struct {
	probes int
	most   int
}

func firstSample(e *normal.Equations) sample {
	if e.Probes > 0 {
		return sample{probes: e.Probes, most: e.Probes}
	}
	// The runs of a block keep four of these, and may take half of the memory.
	blockBytes := 4 * bytesPerBlockRow * float64(max(e.Info.N, e.Cols))
	affordable := min(csr.Width*float64(e.Memory)/2/blockBytes, normal.DefaultProbes)
	s := sample{most: max(int(affordable), csr.Width-1)}
	s.UseProbes(leastSigns/e.Info.N + 1)
	return s
}

// UseProbes also fills the last block, whose empty lanes would cost as much. The
// response has the first lane of the first.
func (s *sample) UseProbes(count int) bool {
	count = min(count, s.most)
	filled := min((count/csr.Width+1)*csr.Width-1, s.most)
	if filled <= s.probes {
		return false
	}
	s.probes = filled
	return true
}

// blocks returns how many the probes and the response fill.
func (s *sample) blocks() int { return s.probes/csr.Width + 1 }
