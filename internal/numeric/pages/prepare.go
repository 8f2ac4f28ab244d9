package pages

import (
	"runtime"
	"sync/atomic"
)

// prepared is the most bytes that Prepare has been asked for.
var prepared atomic.Int64

// Prepare is for about so many bytes that are soon to be allocated in small
// pieces, or by a library. It makes one array on large pages and frees it untouched.
// The advice stays with the addresses, and Go's allocator uses freed addresses before
// new ones. Nothing but speed depends on that.
func Prepare(bytes int64) {
	const (
		least = 8 << 20 // below it, the collection costs more than is saved
		most  = 256 << 20
	)
	bytes = min(bytes, most)
	before := prepared.Load()
	if runtime.GOOS != "linux" || bytes < max(least, 2*before) || !prepared.CompareAndSwap(before, bytes) {
		return
	}
	adviseLarge(make([]byte, bytes))
	runtime.GC()
}
