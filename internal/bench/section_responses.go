package main

import (
	"fmt"
	"strconv"

	"github.com/gcvselect/gcvselect/internal/bench/synthetic"
)

// responsesShape has as many responses as columns.
var responsesShape = shape{20_000, 200}

// responses sets many responses beside one, and beside scikit-learn.
func (b *bench) responses() {
	s := b.scaled(responsesShape)
	work := fmt.Sprintf("%d responses on %v", s.p, s)

	rivalTable("The whole command, on one CSV and the same predictors.", "One response")
	file := b.responsesFile(s)
	predictors := fmt.Sprintf("1-%d", s.p)
	one := b.whole(command, "", 3, "fit", file, "--columns", predictors, "-y", "y1")
	all := b.whole(command, "`gcv fit`, "+work, 3, "fit", file, "--responses", fmt.Sprintf("%d-", s.p+1))
	rivalRow(all, one.seconds, 3)

	rivalTable("In memory. `responses.py` draws its own data, from the same distribution.", "RidgeCV")
	ours := b.ours(probe, 1, append(s.flags(), "-work=responses", "-runs=5")...)
	theirs := b.peer("responses.py", strconv.Itoa(s.n), strconv.Itoa(s.p), strconv.Itoa(s.p))
	rivalRow(outcome{work: "`gcv.FitResponses`, " + work, seconds: ours.of("seconds")}, theirs.of("ridgecv"), 0.1)
}

func (b *bench) responsesFile(s shape) string {
	return b.text(fmt.Sprintf("responses-%d-%d.csv", s.n, s.p), func(put func([]byte)) {
		var line []byte
		for _, name := range []string{"x", "y"} {
			for j := range s.p {
				line = fmt.Appendf(line, "%s%d,", name, j+1)
			}
		}
		put(line[:len(line)-1])
		for row := range synthetic.Responses(s.n, s.p, s.p) {
			line = line[:0]
			for _, v := range row {
				line = append(appendNumber(line, v), ',')
			}
			put(line[:len(line)-1])
		}
	})
}
