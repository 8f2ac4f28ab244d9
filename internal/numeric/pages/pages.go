// Package pages puts large arrays on large pages, where the system has them. Touching
// an array for the first time in small ones costs a fault for every 4 KiB, which can
// take longer than filling it.
package pages

import "unsafe"

// Make is make([]T, n).
func Make[T int | int32 | float64](n int) []T {
	const twoLargePages = 4 << 20 // so that one whole page lies within it
	data := make([]T, n)
	bytes := uintptr(n) * unsafe.Sizeof(T(0))
	if bytes >= twoLargePages {
		adviseLarge(unsafe.Slice((*byte)(unsafe.Pointer(&data[0])), bytes))
	}
	return data
}
