package kernel

import (
	"math/bits"
	"sync"
)

// Scratch memory is kept from one product to the next, since touching new memory for
// the first time takes longer than all the arithmetic of a small problem.

// scratchPools holds in pool k slices with room for 2ᵏ numbers.
var scratchPools [bits.UintSize]sync.Pool

// borrow returns a slice of the given length, which holds whatever it held before.
func borrow(length int) []float64 {
	k := bits.Len(uint(max(length, 1) - 1))
	if spare, ok := scratchPools[k].Get().(*[]float64); ok {
		return (*spare)[:length]
	}
	return New(1, 1<<k).Data[:length]
}

// giveBack lets others borrow a slice that borrow returned. It may be nil.
func giveBack(data []float64) {
	if cap(data) > 0 {
		scratchPools[bits.Len(uint(cap(data)-1))].Put(&data)
	}
}
