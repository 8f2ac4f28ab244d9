package main

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/parquet-go/parquet-go"

	"github.com/gcvselect/gcvselect/internal/bench/synthetic"
)

// formats sets binary formats beside a CSV of the same numbers.
func (b *bench) formats() {
	s := b.scaled(csvShape)
	rivalTable("The same numbers in each file. Parquet has columns that may be null, compressed with snappy.", "CSV")
	csv := b.fitCSV(command, s)
	rivalRow(b.fitFiles(s, "Parquet", b.regressionParts(s, 1, "Parquet", writeParquet)), csv.seconds, 1)
	rivalRow(b.fitFiles(s, "npy", b.regressionParts(s, 1, "npy", writeNpy)), csv.seconds, 1)
}

// parts sets a folder beside one file of the same rows.
func (b *bench) parts() {
	const parts = 100
	s := b.scaled(csvShape)
	rivalTable("The same rows in a folder and in one file.", "One file")
	for _, format := range []struct {
		name  string
		write rowWriter
	}{{"CSV", writeCSV}, {"Parquet", writeParquet}} {
		one := b.fitFiles(s, format.name, b.regressionParts(s, 1, format.name, format.write))
		many := b.fitFiles(s, fmt.Sprintf("in %d parts of %s", parts, format.name), b.regressionParts(s, parts, format.name, format.write))
		rivalRow(many, one.seconds, 1.2)
	}
}

func (b *bench) fitFiles(s shape, form, path string) outcome {
	return b.whole(command, fmt.Sprintf("`gcv fit`, %v %s", s, form), 5, "fit", path)
}

// rowWriter writes a file of n rows of the given width, whose last column is the response.
type rowWriter func(w io.Writer, n, width int, rows iter.Seq[[]float64]) error

// regressionParts returns a folder with the numbers of regressionFile in equal parts.
func (b *bench) regressionParts(s shape, parts int, format string, write rowWriter) string {
	return b.file(fmt.Sprintf("regression-%d-%d-%s-%d", s.n, s.p, format, parts), func(folder string) error {
		if err := os.MkdirAll(folder, 0o700); err != nil {
			return err
		}
		next, stop := iter.Pull(synthetic.Regression(s.n, s.p))
		defer stop()
		for k := range parts {
			n := (k+1)*s.n/parts - k*s.n/parts
			f, err := os.Create(filepath.Join(folder, fmt.Sprint("part-", k)))
			if err != nil {
				return err
			}
			w := bufio.NewWriterSize(f, 1<<18)
			if err := errors.Join(write(w, n, s.p+1, rounded(next, n)), w.Flush(), f.Sync(), f.Close()); err != nil {
				return err
			}
		}
		return nil
	})
}

// rounded yields the next n rows with the six decimals that a CSV has.
func rounded(next func() ([]float64, bool), n int) iter.Seq[[]float64] {
	return func(yield func([]float64) bool) {
		for range n {
			row, _ := next()
			row = slices.Clone(row)
			for j, v := range row {
				row[j] = math.Round(v*1e6) / 1e6
			}
			if !yield(row) {
				return
			}
		}
	}
}

// columnName has leading zeros, since the Parquet writer sorts columns by name.
func columnName(j int) string { return fmt.Sprintf("x%06d", j+1) }

func writeCSV(w io.Writer, _, width int, rows iter.Seq[[]float64]) error {
	var line []byte
	endLine := func() error {
		line[len(line)-1] = '\n'
		_, err := w.Write(line)
		line = line[:0]
		return err
	}
	for j := range width {
		line = append(line, columnName(j)+","...)
	}
	for row := range rows {
		if err := endLine(); err != nil {
			return err
		}
		for _, v := range row {
			line = append(appendNumber(line, v), ',')
		}
	}
	return endLine()
}

func writeNpy(w io.Writer, n, width int, rows iter.Seq[[]float64]) error {
	const headerLength = 118 // which makes the numbers begin at byte 128
	header := fmt.Sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%d, %d), }", n, width)
	if _, err := fmt.Fprintf(w, "\x93NUMPY\x01\x00%c\x00%-*s\n", headerLength, headerLength-1, header); err != nil {
		return err
	}
	for row := range rows {
		if err := binary.Write(w, binary.LittleEndian, row); err != nil {
			return err
		}
	}
	return nil
}

func writeParquet(w io.Writer, _, width int, rows iter.Seq[[]float64]) error {
	columns := parquet.Group{}
	for j := range width {
		columns[columnName(j)] = parquet.Optional(parquet.Leaf(parquet.DoubleType))
	}
	file := parquet.NewWriter(w, parquet.NewSchema("table", columns), parquet.Compression(&parquet.Snappy))
	values := make(parquet.Row, width)
	for row := range rows {
		for j, v := range row {
			values[j] = parquet.DoubleValue(v).Level(0, 1, j)
		}
		if _, err := file.WriteRows([]parquet.Row{values}); err != nil {
			return err
		}
	}
	return file.Close()
}
