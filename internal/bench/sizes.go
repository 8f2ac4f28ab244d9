package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/gcvselect/gcvselect/internal/memory"
)

// A shape is the size of X: n rows and p columns.
type shape struct{ n, p int }

func (s shape) String() string { return count(s.n) + "×" + count(s.p) }

// bytes is the memory that a dense X takes.
func (s shape) bytes() float64 { return 8 * float64(s.n) * float64(s.p) }

// flags passes s to the probe.
func (s shape) flags() []string {
	return []string{"-n=" + strconv.Itoa(s.n), "-p=" + strconv.Itoa(s.p)}
}

// tenfold returns s with its longer side ten times as long.
func (s shape) tenfold() shape {
	if s.n < s.p {
		return shape{s.n, 10 * s.p}
	}
	return shape{10 * s.n, s.p}
}

// inThirds returns s with a number of columns that three groups can share.
func (s shape) inThirds() shape { return shape{s.n, s.p / 3 * 3} }

// The shapes of dense problems.
var (
	tallShapes    = []shape{{90_000, 110}, {21_000, 480}, {5_200, 950}}
	mainShapes    = append(slices.Clip(tallShapes), shape{470, 21_000})
	smallShape    = shape{2_000, 40}
	extremeShapes = []shape{smallShape, {1_000_000, 12}, {9_000, 3_000}}

	csvShape    = shape{100_000, 100}
	groupsShape = shape{5_000, 300}
)

const (
	gridSide     = 200
	seriesLength = 200_000
)

// No -scale makes a problem smaller than this, so that each stays well posed.
const (
	shortestSide   = 15
	shortestLength = 500
)

// scaled returns s with scale times the entries, in about the same proportions.
func (b *bench) scaled(s shape) shape { return shape{b.scaledSide(s.n), b.scaledSide(s.p)} }

func (b *bench) scaledSide(side int) int {
	return max(min(side, shortestSide), int(float64(side)*math.Sqrt(b.scale)))
}

func (b *bench) scaledLength(n int) int { return max(shortestLength, int(float64(n)*b.scale)) }

// scaledAll returns the shapes of all the lists, scaled.
func (b *bench) scaledAll(lists ...[]shape) []shape {
	all := slices.Concat(lists...)
	for i, s := range all {
		all[i] = b.scaled(s)
	}
	return all
}

// A grid of side largeGridSide may take gridBytes of memory.
const (
	largeGridSide = 500
	gridBytes     = 4 << 30
)

// holds reports whether the machine has the bytes that the work may need, and notes if not.
func (b *bench) holds(work string, bytes float64) bool {
	if bytes > float64(memory.Limit(0)) {
		b.note("Left out: %s, which may need %s.", work, size(bytes))
		return false
	}
	return true
}

func (b *bench) holdsGrid(side int) bool {
	bytes := gridBytes * float64(side*side) / (largeGridSide * largeGridSide)
	return b.holds(fmt.Sprintf("the %v grid", shape{side, side}), bytes)
}
