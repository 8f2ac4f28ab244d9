package npy

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/input/source/sourcetest"
	"github.com/gcvselect/gcvselect/internal/input/table"
)

const testLimit = 1 << 24

// saved returns a file of version 1.
func saved(dtype, order, shape, elements string) string {
	header := fmt.Sprintf("{'descr': %s, 'fortran_order': %s, 'shape': (%s), }\n", dtype, order, shape)
	return signature + "\x01\x00" + string(little.AppendUint16(nil, uint16(len(header)))) + header + elements
}

// readColumns returns the given columns of f, or all of them.
func readColumns(t *testing.T, f *source.File, columns ...int) ([][]float64, error) {
	array, err := Open(t.Context(), f, testLimit)
	if err != nil {
		return nil, err
	}
	if columns == nil {
		for j := range array.Columns {
			columns = append(columns, j)
		}
	}
	values := make([][]float64, len(columns))
	err = array.Read(t.Context(), columns, func(rows int, vectors []table.Vector) error {
		for k, vector := range vectors {
			values[k] = append(values[k], vector.Numbers[:rows]...)
		}
		return nil
	})
	if err == nil && len(values[0]) != array.Rows {
		t.Fatalf("read %d of %d rows", len(values[0]), array.Rows)
	}
	return values, err
}

var flavours = []struct{ content, want string }{
	{saved("'|b1'", "False", "3,", "\x01\x00\x01"), "[[1 0 1]]"},
	{saved("'|i1'", "False", "2, 3", "\x01\x02\x03\x04\x05\xff"), "[[1 4] [2 5] [3 -1]]"},
	{saved("'|u1'", "True", "2, 3", "\x01\x02\x03\x04\x05\xff"), "[[1 2] [3 4] [5 255]]"},
	{saved("'<i2'", "False", "1L, 1L", "\xfe\xff"), "[[-2]]"},
	{saved("'>u2'", "False", "1,", "\xff\xfe"), "[[65534]]"},
	{saved("'>i4'", "False", "1,", "\xff\xff\xff\xfd"), "[[-3]]"},
	{saved("'<u4'", "False", "1,", "\x00\x00\x00\x80"), "[[2.147483648e+09]]"},
	{saved("'<i8'", "False", "1,", "\xfc\xff\xff\xff\xff\xff\xff\xff"), "[[-4]]"},
	{saved("'<u8'", "False", "1,", "\x00\x00\x00\x00\x00\x00\x00\x80"), "[[9.223372036854776e+18]]"},
	{saved("'<f2'", "False", "2,", "\x00\x3e\x00\x7e"), "[[1.5 NaN]]"},
	{saved("'<f4'", "False", "1,", "\x00\x00\xc0\xbf"), "[[-1.5]]"},
	{saved("'>f8'", "False", "1,", "\x3f\xf8\x00\x00\x00\x00\x00\x00"), "[[1.5]]"},
	{signature + "\x02\x00\x30\x00\x00\x00" + `{"shape":(1,),"fortran_order":True,"descr":"u1"}` + "\x07", "[[7]]"},
}

func TestFlavours(t *testing.T) {
	for _, c := range flavours {
		got, err := readColumns(t, sourcetest.Open(t, c.content, ""))
		if err != nil || fmt.Sprint(got) != c.want {
			t.Errorf("%q: got %v, error %v; want %s", c.content, got, err, c.want)
		}
	}
}

var mistakes = []struct{ content, want string }{
	{saved("'|O'", "False", "1,", "\x80\x04"), "pickled Python objects"},
	{saved("[('a', '<f8'), ('b', '|O')]", "False", "1,", "\x80\x04"), "pickled Python objects"},
	{saved("[('a', '<f8')]", "False", "1,", "12345678"), "records with named fields"},
	{saved("'<c8'", "False", "1,", "12345678"), "complex"},
	{saved("'<U1'", "False", "1,", "1234"), "holds text"},
	{saved("'<M8[D]'", "False", "1,", "12345678"), `the type "<M8[D]"`},
	{saved("'|u1'", "False", "", "1"), "a single number"},
	{saved("'|u1'", "False", "1, 1, 2", "12"), "3 dimensions"},
	{saved("'|u1'", "False", "0, 2", ""), "empty"},
	{saved("'|u1'", "False", "-1,", "1"), "damaged"},
	{saved("'|u1'", "False", "2, 2", "123"), "cut short (2×2 numbers take 4 bytes, and it has 3)"},
	{saved("'<f8'", "False", "4294967296, 4294967296", ""), "cut short"},
	{saved("'|u1'", "False", "1,", "12"), "goes on after its array"},
	{saved("'|u1'", "False", "1, 40000", string(make([]byte, 40000))), "--max-memory"},
	{signature + "\x04\x00\x00\x00", "versions 1 to 3"},
	{signature + "\x02\x00\xff\xff\xff\xff", "claims 4294967295 bytes"},
	{signature + "\x01\x00\x40\x00{", "cut short"},
}

func TestMistakes(t *testing.T) {
	for _, c := range mistakes {
		_, err := readColumns(t, sourcetest.Open(t, c.content, ""))
		sourcetest.CheckError(t, err, c.want)
	}
}

func TestBlocksOfBothOrdersJoinUp(t *testing.T) {
	const rows, cols = 30_001, 5 // over two blocks
	for _, order := range []string{"False", "True"} {
		elements := make([]byte, 8*rows*cols)
		want := make([][]float64, cols)
		for i := range rows {
			for j := range cols {
				index := i*cols + j
				if order == "True" {
					index = j*rows + i
				}
				value := float64(10*i + j)
				binary.BigEndian.PutUint64(elements[8*index:], math.Float64bits(value))
				want[j] = append(want[j], value)
			}
		}
		content := saved("'>f8'", order, fmt.Sprint(rows, ",", cols), string(elements))
		got, err := readColumns(t, sourcetest.Open(t, content, ""), 1, 4)
		if err != nil || !slices.Equal(got[0], want[1]) || !slices.Equal(got[1], want[4]) {
			t.Errorf("fortran_order %s: the columns differ, or error %v", order, err)
		}
	}
}

// FuzzOpen holds that any bytes after the signature give an error that names the
// file, or as many rows as the array declares.
func FuzzOpen(f *testing.F) {
	for _, c := range slices.Concat(flavours, mistakes) {
		if len(c.content) < 1000 {
			f.Add(c.content[len(signature):])
		}
	}
	f.Fuzz(func(t *testing.T, content string) {
		file := sourcetest.Open(t, signature+content, "")
		_, err := readColumns(t, file)
		sourcetest.CheckNamed(t, file, err)
	})
}
