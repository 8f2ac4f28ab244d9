package dense

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// rearranged lays the table out as Accumulator.Rearranged does.
func (d table) rearranged(columns, responses []int) table {
	pick := func(m *mat.Dense, from []int) *mat.Dense {
		picked := mat.NewDense(len(d.weights), len(from), nil)
		for k, j := range from {
			if j >= 0 {
				picked.SetCol(k, mat.Col(nil, j, m))
			}
		}
		return picked
	}
	return table{pick(d.x, columns), pick(d.y, responses), d.weights}
}

func throughStorage(t *testing.T, a *Accumulator) *Accumulator {
	t.Helper()
	read := new(Accumulator)
	must(0, read.UnmarshalBinary(must(a.MarshalBinary())(t)))(t)
	return read
}

func TestRearrangedPiecesMergeToTheWhole(t *testing.T) {
	for seed := range uint64(60) {
		r := random(seed)
		rows, cols, responses := 8+r.IntN(30), 1+r.IntN(8), 1+r.IntN(3)
		data := randomTable(r, rows, cols, responses)
		for i := range rows { // so that the pieces' shifts differ
			floats.AddConst(1e3+float64(i)/4, data.x.RawRowView(i))
			floats.AddConst(float64(i), data.y.RawRowView(i))
		}
		columns := append(r.Perm(cols)[:1+r.IntN(cols)], slices.Repeat([]int{zeroColumn}, r.IntN(3)*r.IntN(15))...)
		r.Shuffle(len(columns), func(i, j int) { columns[i], columns[j] = columns[j], columns[i] })
		picked := r.Perm(responses)[:1+r.IntN(responses)]
		whole := data.rearranged(columns, picked).problem()

		for _, method := range []Method{Gram, SVD} {
			t.Run(fmt.Sprint(seed, "/", method), func(t *testing.T) {
				merged := &Accumulator{Orthogonal: method == SVD, Responses: len(picked)}
				for lo := 0; lo < rows; {
					hi := lo + 1 + r.IntN(rows-lo)
					part := &Accumulator{Orthogonal: method == SVD, Responses: responses}
					must(0, part.Add(data.piece(lo, hi)))(t)
					part = must(throughStorage(t, part).Rearranged(columns, picked))(t)
					must(0, merged.Merge(throughStorage(t, part)))(t)
					lo = hi
				}
				merged = throughStorage(t, merged)
				for k := range picked {
					sameAnswers(t, respond(t, whole, method, merged, k), respond(t, whole, SVD, nil, k), []float64{2}, 1e-10)
				}
			})
		}
	}
}

func TestRowsFromAGramMatrixKeepItsErrors(t *testing.T) {
	data := randomTable(random(1), 9, 2, 1)
	var a Accumulator
	must(0, a.Add(data.piece(0, 9)))(t)
	columns := append([]int{0, 1}, slices.Repeat([]int{zeroColumn}, 10)...)
	wide := throughStorage(t, must(a.Rearranged(columns, nil))(t))
	if !must(centre(t.Context(), data.rearranged(columns, []int{0}).problem(), wide))(t).squared {
		t.Error("the rows pass for never having been squared")
	}
}

func TestABadLayoutIsRefused(t *testing.T) {
	a := Accumulator{Responses: 2}
	must(0, a.Add(randomTable(random(1), 9, 3, 2).piece(0, 9)))(t)
	for _, layout := range [][2][]int{{{}, nil}, {{3}, nil}, {{-2}, nil}, {{0}, {}}, {{0}, {2}}, {{0}, {-1}}} {
		if _, err := a.Rearranged(layout[0], layout[1]); err == nil {
			t.Errorf("the layout %v was accepted", layout)
		}
	}
}

func TestADamagedHeaderIsRefused(t *testing.T) {
	a := Accumulator{Responses: 2}
	must(0, a.Add(randomTable(random(1), 9, 3, 2).piece(0, 9)))(t)
	stored := must(a.MarshalBinary())(t)
	const version, cols, responses, fromGram = 8, 16, 32, 36 // offsets
	for _, at := range []int{version, cols, cols + 7, responses, responses + 3, fromGram} {
		for _, flip := range []byte{1, 2, 3, 0x80} {
			body := slices.Clone(stored[:len(stored)-checksumBytes])
			body[at] ^= flip
			if a.UnmarshalBinary(binary.LittleEndian.AppendUint32(body, crc32.ChecksumIEEE(body))) == nil {
				t.Errorf("byte %d changed by %#x went unseen", at, flip)
			}
		}
	}
}

func TestTheCountOfRowsCannotOverflow(t *testing.T) {
	piece := randomTable(random(7), 20, 3, 1).piece(0, 20)
	a := new(Accumulator)
	must(0, a.Add(piece))(t)
	a.n = math.MaxInt - 5
	for _, err := range []error{a.Add(piece), a.Merge(a)} {
		if err == nil || !strings.Contains(err.Error(), "can count") {
			t.Errorf("got %v", err)
		}
	}
	if a.Rows() != math.MaxInt-5 {
		t.Errorf("the count became %d", a.Rows())
	}
}
