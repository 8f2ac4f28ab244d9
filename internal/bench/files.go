package main

import (
	"bufio"
	"errors"
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"strconv"

	"github.com/gcvselect/gcvselect/internal/bench/synthetic"
)

// file returns the path of a temporary file, which create makes the first time.
func (b *bench) file(name string, create func(path string) error) string {
	path := filepath.Join(b.dir, name)
	if !b.made[name] {
		b.made[name] = true
		if err := create(path); err != nil {
			b.fail("making "+name, err)
		}
	}
	return path
}

// text is file for lines of text. fill must not keep using a line after it has put it.
func (b *bench) text(name string, fill func(put func(line []byte))) string {
	return b.file(name, func(path string) error {
		f, err := os.Create(path)
		if err != nil {
			return err
		}
		w := bufio.NewWriterSize(f, 1<<18)
		fill(func(line []byte) {
			_, _ = w.Write(line) // Flush reports the first error
			_ = w.WriteByte('\n')
		})
		return errors.Join(w.Flush(), f.Sync(), f.Close())
	})
}

// A numberFormat is a verb of printf with its precision.
type numberFormat struct {
	verb      byte
	precision int
}

var sixDecimals = numberFormat{'f', 6}

func (f numberFormat) String() string { return fmt.Sprintf("%%.%d%c", f.precision, f.verb) }

func (f numberFormat) append(line []byte, v float64) []byte {
	return strconv.AppendFloat(line, v, f.verb, f.precision, 64)
}

func appendNumber(line []byte, v float64) []byte { return sixDecimals.append(line, v) }

func (b *bench) regressionFile(s shape) string { return b.regressionFileAs(s, sixDecimals) }

func (b *bench) regressionFileAs(s shape, format numberFormat) string {
	name := fmt.Sprintf("regression-%d-%d-%d%c.csv", s.n, s.p, format.precision, format.verb)
	return b.text(name, func(put func([]byte)) {
		var line []byte
		for j := range s.p {
			line = fmt.Appendf(line, "x%d,", j+1)
		}
		put(append(line, 'y'))
		for row := range synthetic.Regression(s.n, s.p) {
			line = line[:0]
			for _, v := range row {
				line = append(format.append(line, v), ',')
			}
			put(line[:len(line)-1])
		}
	})
}

func (b *bench) columnFile(name string, values iter.Seq[float64]) string {
	return b.text(name, func(put func([]byte)) {
		line := []byte("y")
		put(line)
		for v := range values {
			line = appendNumber(line[:0], v)
			put(line)
		}
	})
}

func (b *bench) matrixFile(name string, m synthetic.Matrix) string {
	return b.text(name, func(put func([]byte)) {
		put([]byte("%%MatrixMarket matrix coordinate real general"))
		line := fmt.Appendf(nil, "%d %d %d", m.Rows, m.Cols, m.Entries)
		put(line)
		m.Each(func(i, j int, v float64) {
			line = strconv.AppendInt(line[:0], int64(i+1), 10)
			line = strconv.AppendInt(append(line, ' '), int64(j+1), 10)
			line = strconv.AppendFloat(append(line, ' '), v, 'g', -1, 64)
			put(line)
		})
	})
}

func (b *bench) seriesFile(n int) string {
	return b.columnFile(fmt.Sprintf("series-%d.csv", n), synthetic.Series(n))
}

func (b *bench) gridFiles(s shape) (x, y, operator string) {
	name := fmt.Sprintf("%dx%d", s.n, s.p)
	x = b.matrixFile("identity-"+name+".mtx", synthetic.Identity(s.n*s.p))
	y = b.columnFile("surface-"+name+".csv", synthetic.Surface(s.n, s.p))
	operator = b.matrixFile("differences-"+name+".mtx", synthetic.SecondDifferences(s.n, s.p))
	return x, y, operator
}
