package main

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/reference"
)

const (
	pairRows       = 20
	pairPredictors = 6
	weightlessRow  = 7
	missingRow     = 4 // under --na, it has no response
)

// pairColumns holds the data by name. The responses of a regression follow x1 … x6 and z,
// and those of a series follow t. Their noise is about 1.
var pairColumns = func() map[string][]float64 {
	random := rand.New(rand.NewPCG(3, 4))
	columns := map[string][]float64{}
	add := func(name string, v float64) float64 {
		v = math.Round(v*1000) / 1000
		columns[name] = append(columns[name], v)
		return v
	}
	for i := range pairRows {
		common := random.NormFloat64()
		signal := 0.5 + 0.5*add("z", random.NormFloat64())
		for j := range pairPredictors {
			x := add(fmt.Sprint("x", j+1), 0.3+(common+random.NormFloat64())*(0.5+0.2*float64(j)))
			signal += x * math.Sin(1.3*float64(j+1))
		}
		add("y", signal+random.NormFloat64())
		add("y2", 1-0.7*signal+random.NormFloat64())
		add("x", float64(i+1))
		add("spare", random.NormFloat64())
		add("w", 0.5+random.Float64())

		wave := math.Sin(add("t", 2*(float64(i)+0.6*random.Float64())) / 5)
		add("series y", 4*wave+random.NormFloat64())
		add("series y2", 1-3*wave+random.NormFloat64())
	}
	columns["w"][weightlessRow] = 0
	return columns
}()

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func isResponse(name string) bool { return name == "y" || name == "y2" }

func (tr trial) column(name string) []float64 {
	if tr.command == "smooth" && isResponse(name) {
		name = "series " + name
	}
	return pairColumns[name]
}

// header returns the columns that the flags call for: those of X, and the others.
func (tr trial) header() (predictors, others []string) {
	for j := range pairPredictors {
		predictors = append(predictors, fmt.Sprint("x", j+1))
	}
	if tr.has("--drop") || tr.has("--columns") {
		predictors = append(predictors, "spare")
	}
	if tr.command == "smooth" {
		predictors = []string{"t", "x"} // a spline without -x calls the rows' positions x
	}
	if tr.has("--weights") {
		others = append(others, "w")
	}
	if tr.has("--response") || tr.has("--responses") {
		others = append(others, "y2")
	}
	return predictors, append(others, "y")
}

// table returns some rows as CSV.
func (tr trial) table(names []string, from, to int) string {
	text := strings.Join(names, ",") + "\n"
	for i := from; i < to; i++ {
		var cells []string
		for _, name := range names {
			cell := fmt.Sprint(tr.column(name)[i])
			if i == missingRow && isResponse(name) && tr.has("--na") {
				cell = tr.value("--na")
			}
			cells = append(cells, cell)
		}
		text += strings.Join(cells, ",") + "\n"
	}
	if tr.has("--footer") {
		text += strings.Repeat("9,", len(names)-1) + "9\n"
	}
	return text
}

func (tr trial) matrix(names []string) *mat.Dense {
	m := mat.NewDense(pairRows, len(names), nil)
	for j, name := range names {
		m.SetCol(j, tr.column(name))
	}
	return m
}

// writeInputs writes the trial's files in the current folder, and returns DATA [Y].
func (tr trial) writeInputs(t *testing.T) []string {
	write := func(name, text string) string {
		must(t, os.WriteFile(name, []byte(text), 0o600))
		return name
	}
	if tr.has("--covariates") {
		write("z.csv", tr.table([]string{"z"}, 0, pairRows))
	}
	for name, m := range penaltyMatrices(tr.penalized()) {
		if strings.Contains(tr.value("--penalty"), name) {
			write(name, matrixMarket(m))
		}
	}

	predictors, others := tr.header()
	all := slices.Concat(predictors, others)
	switch form := tr.value("DATA"); form {
	case "folder", "pattern":
		must(t, os.Mkdir("parts", 0o700))
		write("parts/9.csv", tr.table(all, 0, pairRows/2))
		write("parts/10.csv", tr.table(all, pairRows/2, pairRows))
		if form == "pattern" {
			return []string{"parts/*.csv"}
		}
		return []string{"parts"}
	case "gzip":
		return []string{write("rows.csv.gz", gzipped(t, tr.table(all, 0, pairRows)))}
	case "mtx":
		return []string{write("X.mtx", matrixMarket(tr.matrix(predictors))), write("y.csv", tr.table(others, 0, pairRows))}
	case "npy":
		return []string{write("X.npy", numpyArray(tr.matrix(predictors))), write("y.csv", tr.table(others, 0, pairRows))}
	}
	return []string{write("rows.csv", tr.table(all, 0, pairRows))}
}

// penalized counts the columns that a penalty may cover, which come first.
func (tr trial) penalized() int { return pairPredictors - len(tr.values("--unpenalized")) }

func evenDifferences(size, order int) *mat.Dense {
	return reference.Differences(evenPlaces(size), order)
}

func evenPlaces(size int) (places []float64) {
	for i := range size {
		places = append(places, float64(i))
	}
	return places
}

// penaltyMatrices returns the files that the features name. P is LᵀL with a ridge, R1
// the stiffness of a chain of elements, and R0 a lumped mass.
func penaltyMatrices(size int) map[string]*mat.Dense {
	l := evenDifferences(size, 1)
	var stiffness, p mat.Dense
	stiffness.Mul(l.T(), l)
	mass := mat.NewDense(size, size, nil)
	for j := range size {
		mass.Set(j, j, 1+float64(j%2))
	}
	p.Add(&stiffness, mass)
	return map[string]*mat.Dense{"L.mtx": l, "P.mtx": &p, "R1.mtx": &stiffness, "R0.mtx": mass}
}

func matrixMarket(m *mat.Dense) string {
	rows, cols := m.Dims()
	var entries []string
	for i := range rows {
		for j, v := range m.RawRowView(i) {
			if v != 0 {
				entries = append(entries, fmt.Sprintln(i+1, j+1, v))
			}
		}
	}
	return "%%MatrixMarket matrix coordinate real general\n" + fmt.Sprintln(rows, cols, len(entries)) + strings.Join(entries, "")
}

func numpyArray(m *mat.Dense) string {
	rows, cols := m.Dims()
	header := fmt.Sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%d, %d), }\n", rows, cols)
	file := binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), uint16(len(header)))
	file = append(file, header...)
	for _, v := range m.RawMatrix().Data {
		file = binary.LittleEndian.AppendUint64(file, math.Float64bits(v))
	}
	return string(file)
}

func gzipped(t *testing.T, text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write([]byte(text))
	must(t, err)
	must(t, w.Close())
	return packed.String()
}
