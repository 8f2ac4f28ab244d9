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
		"g,a,y\nu,1.25,10\nv,2.5,30\nSubtotal,3.75,40\nu,6,20\n,6,20\nTotal,7,-999\nu,7,-999\nEND\n",
		"g,a,y\nA total,3.75,401\nu,1.25,101\nv,2.5,300\nB total,6,20\nu,6,20\n(2 rows)\n",
		"\"g\" \"y\"\n\"1\" \"2\\\" a\" \\N\n\"2\" \"\xc4\xd0\" $-\n",
		"# name: t\n# type: matrix\n# rows: 2\n 1\n***\n 2\n# name: u\n",
		",,0\n0,0,1.5\n# a,1,2\n0,1,***\nnote 1\n\n",
		"Unnamed: 0,date\n0,202401\n1,1 days 02:00:00\n",
	} {
		f.Add(text, uint8(i), uint16(0))
		f.Add(text, uint8(1), uint16(1237*i))
	}
	f.Fuzz(func(t *testing.T, text string, chunk uint8, flags uint16) {
		o := Options{
			Separator: []string{"", "", "", ",", ";", "tab", "space", "none"}[flags&7],
			Header:    []string{"", "", "yes", "no"}[flags>>3&3],
			Decimal:   []string{"", "comma"}[flags>>5&1],
			Skip:      int(flags >> 6 & 1),
			KeepBlank: flags>>7&1 == 1,
			Comments:  []string{"", "", "yes", "no"}[flags>>8&3],
			Footer:    []int{0, 0, 1, 3}[flags>>10&3],
			Missing:   []string{"", "-999,***"}[flags>>12&1],
		}
		var fields []Field // all of them
		if flags>>13&1 == 1 {
			fields = []Field{{Axis: true}}
		}
		whole, wholeErr := read(t, text, o, delimited.ChunkSize, fields...)
		pieces, piecesErr := read(t, text, o, 1+int(chunk), fields...)
		if fmt.Sprint(wholeErr) != fmt.Sprint(piecesErr) {
			t.Fatalf("whole: %v\nin chunks: %v", wholeErr, piecesErr)
		}
		if wholeErr != nil {
			return
		}
		a, b := fmt.Sprintf("%#v", whole), fmt.Sprintf("%#v", pieces)
		if a != b {
			t.Fatalf("whole: %s\nin chunks: %s", a, b)
		}
		whole.summary.Warnings() // which must not panic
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
