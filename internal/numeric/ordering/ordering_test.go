package ordering

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
)

func pattern(n int, edges [][2]int) (*csr.Matrix, graph) {
	m := csr.Build(n, n, func(add func(i, j int, v float64)) {
		for _, e := range edges {
			if e[0] != e[1] {
				add(e[0], e[1], 1)
				add(e[1], e[0], 1)
			}
		}
	})
	g := make(graph, n)
	m.Each(func(i, j int, _ float64) { g[i] = append(g[i], int32(j)) })
	return m, g
}

func widen(order []int32) (wide []int) {
	for _, i := range order {
		wide = append(wide, int(i))
	}
	return wide
}

func TestCountsMatchElimination(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 60 {
		n := 1 + rng.IntN(90)
		edges := make([][2]int, rng.IntN(3*n))
		for k := range edges {
			edges[k] = [2]int{rng.IntN(n), rng.IntN(n)}
		}
		m, g := pattern(n, edges)
		for _, order := range [][]int{rng.Perm(n), widen(minimumDegree(t.Context(), g, nil, nil)), widen(dissection(t.Context(), g))} {
			if sorted := slices.Compact(slices.Sorted(slices.Values(order))); len(sorted) != n || len(order) != n {
				t.Fatalf("%v is no permutation of %d", order, n)
			}
			tree := NewTree(m, order)
			filled := make([]bool, n*n)
			m.Each(func(i, j int, _ float64) { filled[tree.Position[i]*n+tree.Position[j]] = true })
			for j := range n {
				var below []int
				for i := j + 1; i < n; i++ {
					if filled[j*n+i] {
						below = append(below, i)
					}
				}
				for _, i := range below {
					filled[below[0]*n+i] = true
				}
				if tree.Count[j] != len(below)+1 || tree.Parent[j] != append(below, -1)[0] {
					t.Fatalf("column %d has count %d and parent %d, but rows %v", j, tree.Count[j], tree.Parent[j], below)
				}
			}
		}
	}
}

func TestBothMethodsBeatTheBandOnAGrid(t *testing.T) {
	const side = 100
	var edges [][2]int
	for i := range side {
		for j := range side - 1 {
			edges = append(edges, [2]int{i*side + j, i*side + j + 1}, [2]int{j*side + i, (j+1)*side + i})
		}
	}
	m, g := pattern(side*side, edges)
	for name, order := range map[string][]int32{"degree": minimumDegree(t.Context(), g, nil, nil), "dissection": dissection(t.Context(), g)} {
		fill := 0
		for _, count := range NewTree(m, widen(order)).Count {
			fill += count
		}
		if band := side * side * side; fill > band/4 {
			t.Errorf("%s fills %d entries, and the band only %d", name, fill, band)
		}
	}
}
