package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"
)

// quickest returns the seconds of the fastest of b's calls, which a busy machine disturbs least.
func quickest(b *testing.B, prepare, call func()) float64 {
	best := math.Inf(1)
	for b.Loop() {
		prepare()
		start := time.Now()
		call()
		best = min(best, time.Since(start).Seconds())
	}
	return best
}

func BenchmarkPeak(b *testing.B) {
	var operations float64
	seconds := quickest(b, func() {}, func() { operations = Spin(1 << 20) })
	b.ReportMetric(operations/seconds/1e9, "GFLOP/s")
}

func BenchmarkGram(b *testing.B) {
	for _, size := range [][2]int{{1_000_000, 14}, {90_000, 112}, {21_000, 482}, {5_200, 952}, {470, 21_000}, {2_000, 3_002}} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			x := New(size[0], size[1])
			for i := range x.Data {
				x.Data[i] = math.Sqrt(float64(i))
			}
			a := Columns(x)
			if x.Cols > 10*x.Rows {
				a = Rows(x)
			}
			lanes, depth := a.Dims()
			c := New(lanes, lanes)
			var m Multiplier
			seconds := quickest(b, func() {}, func() { m.AddGram(c, a) })
			b.ReportMetric(float64(depth)*float64(lanes)*float64(lanes+1)/seconds/1e9, "GFLOP/s")
		})
	}
}

func BenchmarkTridiagonalize(b *testing.B) {
	for _, n := range []int{40, 128, 129, 480, 950, 1024, 3000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			a := random(rand.New(rand.NewPCG(1, 1)), n, n)
			var work Matrix
			seconds := quickest(b, func() { work = a.Clone() }, func() { _, _, _, _ = Tridiagonalize(b.Context(), work) })
			b.ReportMetric(1000*seconds, "ms")
		})
	}
}
