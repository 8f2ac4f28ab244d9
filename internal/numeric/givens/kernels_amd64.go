//go:build !purego

package givens

import "golang.org/x/sys/cpu"

// vectorKernels lists those that this processor can run, the widest first.
func vectorKernels() []kernels {
	var list []kernels
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ {
		list = append(list, kernels{
			zero:      zeroAVX512,
			scale:     scaleAVX512,
			addScaled: addScaledAVX512,
			rotate:    [5]func(a, pivot, e []Lanes, lanes int){1: rotate1AVX512, 2: rotate2AVX512, 4: rotate4AVX512},
			count:     [5]func(t *Tally, leftover []Lanes, lanes int){2: count2AVX512, 4: count4AVX512},
		})
	}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		list = append(list, kernels{
			zero:      zeroAVX2,
			scale:     scaleAVX2,
			addScaled: addScaledAVX2,
			rotate:    [5]func(a, pivot, e []Lanes, lanes int){1: rotate1AVX2, 2: rotate2AVX2, 4: rotate4AVX2},
			count:     [5]func(t *Tally, leftover []Lanes, lanes int){2: count2AVX2, 4: count4AVX2},
		})
	}
	return list
}

func zeroAVX2(dst []Lanes)
func scaleAVX2(dst []Lanes, c float64, factor *Lanes, src []Lanes, lanes int)
func addScaledAVX2(dst []Lanes, c float64, factor *Lanes, src []Lanes, lanes int)
func rotate1AVX2(a, pivot, e []Lanes, lanes int)
func rotate2AVX2(a, pivot, e []Lanes, lanes int)
func rotate4AVX2(a, pivot, e []Lanes, lanes int)
func count2AVX2(t *Tally, leftover []Lanes, lanes int)
func count4AVX2(t *Tally, leftover []Lanes, lanes int)

func zeroAVX512(dst []Lanes)
func scaleAVX512(dst []Lanes, c float64, factor *Lanes, src []Lanes, lanes int)
func addScaledAVX512(dst []Lanes, c float64, factor *Lanes, src []Lanes, lanes int)
func rotate1AVX512(a, pivot, e []Lanes, lanes int)
func rotate2AVX512(a, pivot, e []Lanes, lanes int)
func rotate4AVX512(a, pivot, e []Lanes, lanes int)
func count2AVX512(t *Tally, leftover []Lanes, lanes int)
func count4AVX512(t *Tally, leftover []Lanes, lanes int)
