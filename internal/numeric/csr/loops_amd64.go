//go:build !purego

package csr

import "golang.org/x/sys/cpu"

func init() {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		return
	}
	multiply = multiplyAVX2
	update = updateAVX2
	dot = dotAVX2
	if cpu.X86.HasAVX512F {
		multiply = multiplyAVX512
	}
}

//go:noescape
func multiplyAVX512(y Block, keep, scale *Lanes, start []int, index []int32, value []float64, x Block)

//go:noescape
func multiplyAVX2(y Block, keep, scale *Lanes, start []int, index []int32, value []float64, x Block)

//go:noescape
func updateAVX2(y Block, keep, scale *Lanes, x Block)

//go:noescape
func dotAVX2(sum *Lanes, y, x Block)
