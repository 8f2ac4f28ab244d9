package main

import (
	"fmt"
	"io"
	"math"
	"os"
	"strconv"
	"strings"

	"github.com/gcvselect/gcvselect/internal/memory"
)

// absent stands for a reading that was not taken.
const absent = "–"

func taken(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// tables is where they are printed.
var tables io.Writer = os.Stdout

func printLine(line string) { _, _ = fmt.Fprintln(tables, line) } // there is nowhere else to say so

// table prints a paragraph and a table's head.
func table(text string, columns ...string) {
	printLine("\n" + text + "\n")
	row(columns...)
	printLine("|---" + strings.Repeat("|--:", len(columns)-1) + "|")
}

func row(cells ...string) { printLine("| " + strings.Join(cells, " | ") + " |") }

// withUnit writes v to three digits, or to the nearest whole number if that is finer.
func withUnit(v float64, unit string) string {
	switch {
	case !taken(v):
		return absent
	case v >= 100:
		return fmt.Sprintf("%.0f%s", v, unit)
	}
	return fmt.Sprintf("%.3g%s", v, unit)
}

func figure(v float64) string { return withUnit(v, "") }

func seconds(v float64) string {
	if v < 1 {
		return withUnit(1000*v, " ms")
	}
	return withUnit(v, " s")
}

func size(bytes float64) string {
	if !taken(bytes) {
		return absent
	}
	return memory.Format(bytes)
}

func count(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", count(n/1000), n%1000)
}

// verdict writes a target and whether v is within it.
func verdict(v, target float64, write func(float64) string) string {
	text := "≤ " + write(target)
	switch {
	case !taken(v):
		return text
	case v <= target:
		return text + ", met"
	}
	return text + ", **missed**"
}

// rivalTable begins a table that sets our time beside a peer's.
func rivalTable(text, peer string) { table(text, "Work", "Ours", peer, "Ratio", "Target") }

// rivalRow prints a row of a rivalTable. The target is for our time over theirs.
func rivalRow(ours outcome, theirs, target float64) {
	ratio := ours.seconds / theirs
	row(ours.work, seconds(ours.seconds), seconds(theirs), figure(ratio), verdict(ratio, target, figure))
}
