package main

import (
	"fmt"
	"math"

	"github.com/gcvselect/gcvselect/internal/bench/synthetic"
)

// A largeWork is a problem for the iterative solver, with the flags that pose it.
type largeWork struct {
	title, name  string // name is that of its files
	problem      func() synthetic.Inverse
	ours, theirs []string
}

// large sets the iterative solver beside the same method in SciPy.
func (b *bench) large() {
	const (
		timeTarget   = 0.5
		lambdaTarget = 10 // per cent
	)
	blur := b.blur(128, false)
	rays := b.tomography(128, 90)
	words := b.words(shape{100_000, 50_000})
	table("Ours is the whole process. `krylov.py` leaves out reading and the final solve. Only the blur is told which solver to use.",
		"Work", "Ours", "Memory", "`krylov.py`", "Ratio", "Target", "λ differs by", "Target")
	for _, w := range []largeWork{
		blur, b.blur(150, false), b.blur(128, true), b.blur(110, true),
		rays, b.tomography(144, 100), words, b.words(shape{80_000, 60_000}),
	} {
		x, y := b.largeFiles(w)
		ours := b.fitLarge(w, 2)
		theirs := b.peer("krylov.py", append([]string{x, y}, w.theirs...)...)
		ratio := ours.of(wallSeconds) / theirs.of("lanczos")
		differs := 100 * math.Abs(ours.of("lambda")/theirs.of("lambda")-1)
		row(w.title, seconds(ours.of(wallSeconds)), size(ours.of(peakBytes)), seconds(theirs.of("lanczos")),
			figure(ratio), verdict(ratio, timeTarget, figure), percent(differs), verdict(differs, lambdaTarget, percent))
	}

	table("With ten times the unknowns. The tomography has a third of the angles, to keep its file small, and the word counts as many documents.",
		"Work", "Time", "Memory", "Time over a tenth's", "Memory over a tenth's")
	for _, pair := range [][2]largeWork{
		{blur, b.blur(405, false)},
		{rays, b.tomography(405, 30)},
		{words, b.words(shape{100_000, 500_000})},
	} {
		small, large := b.fitLarge(pair[0], 2), b.fitLarge(pair[1], 1)
		row(pair[1].title, seconds(large.of(wallSeconds)), size(large.of(peakBytes)),
			figure(large.of(wallSeconds)/small.of(wallSeconds)), figure(large.of(peakBytes)/small.of(peakBytes)))
	}
	b.manyLevels()
}

func percent(v float64) string { return withUnit(v, "%") }

func (b *bench) largeFiles(w largeWork) (x, y string) {
	problem := w.problem()
	return b.matrixFile(w.name+".mtx", problem.X), b.columnFile(w.name+".csv", problem.Y())
}

func (b *bench) fitLarge(w largeWork, runs int) readings {
	x, y := b.largeFiles(w)
	return b.ours(command, runs, append([]string{"fit", x, y, "--json"}, w.ours...)...)
}

// blur has a ridge penalty, or one on the picture's gradient.
func (b *bench) blur(side int, gradient bool) largeWork {
	const deviation, radius = 1.5, 4
	side = b.scaledSide(side)
	w := largeWork{
		title:   fmt.Sprintf("%v blur", shape{side, side}),
		name:    fmt.Sprintf("blur-%d", side),
		problem: func() synthetic.Inverse { return synthetic.Blur(side, deviation, radius) },
		ours:    []string{"--no-intercept", "--solver", "iterative"},
	}
	if gradient {
		w.title += ", `diff:1`"
		w.ours = append(w.ours, "--penalty", "diff:1", "--shape", fmt.Sprintf("%dx%[1]d", side))
		w.theirs = []string{"--gradient", b.matrixFile(fmt.Sprintf("gradient-%d.mtx", side), synthetic.FirstDifferences(side))}
	}
	return w
}

func (b *bench) tomography(side, angles int) largeWork {
	side, angles = b.scaledSide(side), b.scaledSide(angles)
	return largeWork{
		title:   fmt.Sprintf("%v tomography, %d angles", shape{side, side}, angles),
		name:    fmt.Sprintf("rays-%d-%d", side, angles),
		problem: func() synthetic.Inverse { return synthetic.Tomography(side, angles) },
		ours:    []string{"--no-intercept"},
	}
}

func (b *bench) words(s shape) largeWork {
	s = shape{b.scaledLength(s.n), b.scaledLength(s.p)}
	return largeWork{
		title:   fmt.Sprintf("%v word counts", s),
		name:    fmt.Sprintf("words-%d-%d", s.n, s.p),
		problem: func() synthetic.Inverse { return synthetic.Words(s.n, s.p) },
		theirs:  []string{"--intercept"},
	}
}

// manyLevels times a table that would not fit in memory if its levels were expanded.
func (b *bench) manyLevels() {
	const (
		timeTarget   = 8
		memoryTarget = 2 << 30
		coarse       = 300
	)
	rows, fine := b.scaledLength(300_000), b.scaledLength(30_000)
	path := b.text(fmt.Sprintf("levels-%d.csv", rows), func(put func([]byte)) {
		put([]byte("shop,customer,y"))
		var line []byte
		for r := range synthetic.Groups(rows, coarse, fine) {
			line = fmt.Appendf(line[:0], "%d,%d,", r.Coarse, r.Fine)
			put(appendNumber(line, r.Y))
		}
	})
	table("A table with two `--categorical` columns.", "Work", "Time", "Target", "Memory", "Target")
	title := fmt.Sprintf("%s rows, %d and %s levels", count(rows), coarse, count(fine))
	ours := b.whole(command, title, 1, "fit", path, "--categorical", "shop,customer")
	row(title, seconds(ours.seconds), verdict(ours.seconds, timeTarget, seconds), size(ours.bytes), verdict(ours.bytes, memoryTarget, size))
}
