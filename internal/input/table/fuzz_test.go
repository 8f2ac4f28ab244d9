package table

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/gcvselect/gcvselect/internal/input/delimited"
)

// FuzzTable holds that any bytes give the same table, or the same error, in
// chunks of any size.
func FuzzTable(f *testing.F) {
	for i, text := range []string{
		plainText,
		"sep=;\r\nTitle;;\r\na;b;y\r\nkg;m;s\r\n1,5;2.000,5;3 %\r\n;;\r\n4;5;6 %\r\n",
		"# a b\n1 2\n\t3   4 \n# note\n",
		"g,y\n\"a,\"\"b\"\"\r\nc\",1\nA,NA\na,$2\nTotal,3\n",
		",d,y\r0,2024-01-31T12:00Z,1e3\r1,31/01/24,(2)\r",
		"y\n1\n\n\"\"\n2,5\n\n",
		"| a | y |\n|---|---|\n| 5 kg | −2 |\n| 6 kg | 1'000 |\n",
		"\xff\xfea\x00\t\x00y\x00\n\x001\x00\t\x002\x00",
		"n,a,y\np,1,10\nq,2,30\nr,6,20\nSum,9,60\nMean,3,20\n",
		"2019,2020,2021\n1,2,3\n4,5,6\n7,8,9\n2,3,1\n5,1,4\n",
	} {
		f.Add(text, uint8(i), uint8(0))
		f.Add(text, uint8(1), uint8(23*i))
	}
	f.Fuzz(func(t *testing.T, text string, chunk, flags uint8) {
		o := Options{
			Separator: []string{"", "", "", ",", ";", "tab", "space", "none"}[flags&7],
			Header:    []string{"", "", "yes", "no"}[flags>>3&3],
			Decimal:   []string{"", "comma"}[flags>>5&1],
			Skip:      int(flags >> 6 & 1),
			KeepBlank: flags>>7 == 1,
		}
		whole, wholeErr := read(t, text, o, delimited.ChunkSize)
		pieces, piecesErr := read(t, text, o, 1+int(chunk))
		if fmt.Sprint(wholeErr) != fmt.Sprint(piecesErr) {
			t.Fatalf("whole: %v\nin chunks: %v", wholeErr, piecesErr)
		}
		if wholeErr != nil {
			return
		}
		if a, b := fmt.Sprintf("%#v", whole), fmt.Sprintf("%#v", pieces); a != b {
			t.Fatalf("whole: %s\nin chunks: %s", a, b)
		}
		if whole.summary.Rows != len(whole.rows) || len(whole.rows) == 0 || !slices.IsSorted(whole.lines) {
			t.Fatalf("%d rows are counted, and rows come on lines %v", whole.summary.Rows, whole.lines)
		}
		for _, row := range whole.rows {
			for i, value := range row {
				if math.IsInf(value, 0) || whole.fields[i].Kind == Levels && value < 0 {
					t.Fatalf("field %+v has the value %v", whole.fields[i], value)
				}
			}
		}
	})
}
