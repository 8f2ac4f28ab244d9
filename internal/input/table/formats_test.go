package table

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestSheet(t *testing.T) {
	rows := [][]string{
		{"", "Trial of 2024"},
		{},
		{"", "kind", "dose\n(mg)", "y", ""},
		{"", `2" pipe`, "1.5", "3"},
		{"", "a\tb", "2.5"},
		{"", `2" pipe`, "4", "5"},
		{"", "a\tb", "1", "2"},
		{"", "Total", "9", "10"},
	}
	sheet := func(visit func([]string) error) error {
		for _, row := range rows {
			if err := visit(row); err != nil {
				return err
			}
		}
		return nil
	}
	table, err := OpenSheet(t.Context(), openSource(t, "stands in for a workbook"), "xlsx", sheet, Options{})
	if err != nil {
		t.Fatal(err)
	}
	got, err := readTable(t, table)
	const want = "kind,dose (mg),y|<2\" pipe>,1.5,3|<a\tb>,2.5,NA|<2\" pipe>,4,5|<a\tb>,1,2"
	if err != nil || got.String() != want || !slices.Equal(got.lines, []int{4, 5, 6, 7}) || got.summary.TotalsLine != 8 {
		t.Errorf("got %q on lines %v, error %v", got, got.lines, err)
	}
	if got.description != "xlsx, 1 title line skipped, header on line 3" {
		t.Errorf("described as %q", got.description)
	}
}

// inPairs serves whole columns two rows at a time.
func inPairs(stored []Stored, whole []Vector, rows int) Columnar {
	read := func(_ context.Context, columns []int, visit func(int, []Vector) error) error {
		for from := 0; from < rows; from += 2 {
			var vectors []Vector
			for _, j := range columns {
				if stored[j].Type == Texts {
					vectors = append(vectors, Vector{Texts: whole[j].Texts[from : from+2]})
				} else {
					vectors = append(vectors, Vector{Numbers: whole[j].Numbers[from : from+2]})
				}
			}
			if err := visit(2, vectors); err != nil {
				return err
			}
		}
		return nil
	}
	return Columnar{Columns: stored, Rows: rows, Read: read}
}

func TestColumnarReadsLikeItsExport(t *testing.T) {
	const export = ",g,day,y\n0,a,2024-01-31,1.5\n1,b,2024-02-01 12:00,\n2,A,,1e-7\n3,b,2024-02-03,4\n"
	stored := []Stored{{Name: "row", Index: true}, {Name: "g", Type: Texts}, {Name: "day", Type: Days}, {Name: "y"}, {Name: "list", Type: Nested}}
	vectors := []Vector{
		{Numbers: []float64{0, 1, 2, 3}},
		{Texts: [][]byte{[]byte("a"), []byte("b"), []byte("A"), []byte("b")}},
		{Numbers: []float64{19753, 19754.5, math.NaN(), 19756}},
		{Numbers: []float64{1.5, math.NaN(), 1e-7, 4}},
	}
	table, err := OpenColumnar(t.Context(), openSource(t, "stands in for Parquet"), inPairs(stored, vectors, 4), Options{})
	if err != nil {
		t.Fatal(err)
	}
	fields := []Field{{Column: 1}, {Column: 2}, {Column: 3}, {Column: 0, Kind: Exact}}
	got, err := readTable(t, table, fields...)
	want, wantErr := read(t, export, Options{}, 8, fields...)
	got.names = want.names
	if err != nil || wantErr != nil || got.String() != want.String() {
		t.Errorf("got %v, error %v; want %v, error %v", got, err, want, wantErr)
	}
	nested, err := readTable(t, table, Field{Column: 4, Kind: Number})
	if err != nil || nested.fields[0].Kind != Unreadable || !table.Columns()[0].Ignored {
		t.Errorf("got %+v among %+v, error %v", nested.fields, table.Columns(), err)
	}
	vectors[3].Numbers[2] = math.Inf(1)
	_, err = readTable(t, table, Field{Column: 3})
	checkError(t, err, `line 3…"y"…infinite`)
}

// Alone, the first part's g would be a label and its a empty.
func TestPartsAreSettledAsOneTable(t *testing.T) {
	texts := []string{"g,a,y\nu,,1\nv,,2\n", "y;a;g\n3;0,5;w\n4;1,5;u\n5;2;v\n6;3;u\n"}
	columns := [][]int{{0, 1, 2}, {2, 1, 0}}
	selection := NewSelection([]Field{{Column: 0}, {Column: 1}, {Column: 2}})
	var parts []*Table
	for k, text := range texts {
		part, err := Open(t.Context(), openSource(t, text), Options{})
		if err != nil {
			t.Fatal(err)
		}
		selection.Glance(part, columns[k])
		parts = append(parts, part)
	}
	if !selection.InDoubt() {
		t.Fatal("a column of text needs no survey")
	}
	for k, part := range parts {
		if err := selection.Survey(t.Context(), part, columns[k]); err != nil {
			t.Fatal(err)
		}
	}
	got := reading{fields: selection.Settle()}
	for k, part := range parts {
		if err := got.scan(t, selection.View(part, columns[k])); err != nil {
			t.Fatal(err)
		}
	}
	const want = "|<u>,NA,1|<v>,NA,2|<w>,0.5,3|<u>,1.5,4|<v>,2,5|<u>,3,6"
	if got.String() != want || got.summary.Rows != 6 {
		t.Errorf("got %v in %d rows, want %s", got, got.summary.Rows, want)
	}
}

func TestOpenLike(t *testing.T) {
	const rows = 2000
	model, err := Open(t.Context(), openSource(t, "a;y\n"+strings.Repeat("1.5;2\n", rows)), Options{})
	if err != nil {
		t.Fatal(err)
	}
	// The second shows its decimal mark only past a short sample.
	for text, want := range map[string]float64{
		strings.Repeat("2.5;2\n", rows):             2.5,
		strings.Repeat("1;2\n", rows-1) + "3,5;2\n": 3.5,
	} {
		part, err := OpenLike(t.Context(), openSource(t, "a;y\n"+text), Options{}, model)
		if err != nil {
			t.Fatal(err)
		}
		got, err := readTable(t, part)
		if err != nil || len(got.rows) != rows || got.rows[rows-1][0] != want {
			t.Errorf("got %d rows, error %v; want the last to be %v", len(got.rows), err, want)
		}
	}
	empty, err := OpenLike(t.Context(), openSource(t, "a;y\n"), Options{}, model)
	if !errors.Is(err, ErrNoRows) || !slices.Equal(empty.Columns(), model.Columns()) {
		t.Errorf("a header alone gives %v", err)
	}
}

func TestMatrixHasNeitherNamesNorTotals(t *testing.T) {
	columns := inPairs(make([]Stored, 2), []Vector{
		{Numbers: []float64{1, 2, 4, 3, 5, 15}},
		{Numbers: []float64{10, 30, 20, 50, 40, 150}},
	}, 6)
	columns.Matrix = true
	table, err := OpenColumnar(t.Context(), openSource(t, "stands in for an array"), columns, Options{})
	if err != nil {
		t.Fatal(err)
	}
	got, err := readTable(t, table)
	if err != nil || got.String() != "x1,x2|1,10|2,30|4,20|3,50|5,40|15,150" || table.HasHeader() {
		t.Errorf("got %v, error %v", got, err)
	}
}
