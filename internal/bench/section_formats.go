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

// form is a way to save the rows of a regression.
type form struct {
	name    string
	write   rowWriter
	rounded bool // to the six decimals of the usual CSV
}

// formats sets binary formats beside a CSV of the same numbers.
func (b *bench) formats() {
	s := b.scaled(csvShape)
	rivalTable("The same numbers in each file. Parquet has columns that may be null, compressed with snappy.", "CSV")
	exact := b.fitFiles(s, "CSV", b.regressionFileAs(s, numberFormat{verb: 'g', precision: 17}))
	rounded := b.fitCSV(command, s)
	for _, f := range []form{
		{name: "Parquet, 17 digits", write: writeParquet},
		{name: "Parquet, 6 decimals", write: writeParquet, rounded: true},
		{name: "npy, 17 digits", write: writeNpy},
		{name: "npy, 6 decimals", write: writeNpy, rounded: true},
	} {
		csv := exact
		if f.rounded {
			csv = rounded
		}
		rivalRow(b.fitFiles(s, f.name, b.regressionParts(s, 1, f)), csv.seconds, 1)
	}
}

// parts sets a folder beside one file of the same rows.
func (b *bench) parts() {
	const parts = 100
	forms := []form{
		{name: "CSV", write: writeCSV, rounded: true},
		{name: "Parquet", write: writeParquet, rounded: true},
	}
	rivalTable("The same rows in a folder and in one file.", "One file")
	for _, s := range b.scaledAll([]shape{csvShape, {1_000_000, 20}}) {
		for _, f := range forms {
			one := b.fitFiles(s, f.name, b.regressionParts(s, 1, f))
			many := b.fitFiles(s, fmt.Sprintf("in %d parts of %s", parts, f.name), b.regressionParts(s, parts, f))
			rivalRow(many, one.seconds, 1.2)
		}
	}
}

func (b *bench) fitFiles(s shape, name, path string) outcome {
	return b.whole(command, fmt.Sprintf("`gcv fit`, %v %s", s, name), 5, "fit", path)
}

// rowWriter writes a file of n rows of the given width, whose last column is the response.
type rowWriter func(w io.Writer, n, width int, rows iter.Seq[[]float64]) error

// regressionParts returns a folder with the numbers of regressionFile in equal parts.
func (b *bench) regressionParts(s shape, parts int, as form) string {
	return b.file(fmt.Sprintf("regression-%d-%d-%s-%d", s.n, s.p, as.name, parts), func(folder string) error {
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
			if err := errors.Join(as.write(w, n, s.p+1, as.take(next, n)), w.Flush(), f.Sync(), f.Close()); err != nil {
				return err
			}
		}
		return nil
	})
}

// take yields the next n rows.
func (f form) take(next func() ([]float64, bool), n int) iter.Seq[[]float64] {
	return func(yield func([]float64) bool) {
		for range n {
			row, _ := next()
			if f.rounded {
				row = roundToSixDecimals(row)
			}
			if !yield(row) {
				return
			}
		}
	}
}

func roundToSixDecimals(row []float64) []float64 {
	rounded := slices.Clone(row)
	for j, v := range row {
		rounded[j] = math.Round(v*1e6) / 1e6
	}
	return rounded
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
