package table

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/gcvselect/gcvselect/internal/input/delimited"
)

// longRows is more than the guesses see.
const longRows = 2 * delimited.SampleRows

// longFile returns a header and longRows rows, each its index and then rest.
func longFile(header, rest string) string {
	var text strings.Builder
	text.WriteString(header + "\n")
	for i := range longRows {
		fmt.Fprintf(&text, "%d%s\n", i, rest)
	}
	return text.String()
}

func TestLateMistakes(t *testing.T) {
	line := fmt.Sprint("line ", longRows+2)
	for last, refusal := range map[string]string{
		"1,25..2\n2,oops\n": line + `…column "y"…"25..2"`,
		"1,5%\n":            line + `…"5%"`,
		"1\n2,3\n":          line + "…1 field",
		"a,y\n1,2\n":        line + `…"a"`,
	} {
		_, err := read(t, longFile("a,y", ",2.5")+last, Options{}, 4096)
		checkError(t, err, refusal)
	}
}

func TestLateValues(t *testing.T) {
	for _, c := range []struct{ name, header, rest, last, want string }{
		{"level", "a,g", ",old", "7,new", "a,g|7,<new>"},
		{"text in an empty column", "a,g", ",", "7,new", "a,g|7,<new>"},
		{"number in an empty column", "a,b", ",", "7,8", "a,b|7,8"},
		{"number in a nameless column", "a,,y", ",,1", "7,8,9", "a,x2,y|7,8,9"},
		{"number in a nameless last column", "a,y,", ",1,", "7,8,9", ""},
	} {
		got, err := read(t, longFile(c.header, c.rest)+c.last, Options{}, 4096)
		if c.want == "" {
			checkError(t, err, "3 fields")
			continue
		}
		if err != nil || len(got.rows) != longRows+1 {
			t.Fatalf("%s: %d rows, error %v", c.name, len(got.rows), err)
		}
		got.rows = got.rows[longRows:]
		if got.String() != c.want {
			t.Errorf("%s: the last row is %v, want %s", c.name, got, c.want)
		}
	}
}

func TestRowsComeInOrder(t *testing.T) {
	totals := fmt.Sprintf("%d,%d\n", longRows*(longRows-1)/2, 2*longRows)
	got, err := read(t, longFile("a,y", ",2")+totals, Options{}, 512)
	if err != nil || got.summary.Rows != longRows || got.summary.TotalsLine != longRows+2 {
		t.Fatalf("got %+v, error %v", got.summary, err)
	}
	for i, row := range got.rows {
		if row[0] != float64(i) || got.lines[i] != i+2 {
			t.Fatalf("row %d is %v, on line %d", i, row, got.lines[i])
		}
	}
}

func TestBlankLinesInASeries(t *testing.T) {
	keep := Options{KeepBlank: true}
	checkFiles(t, []fileCase{
		{name: "kept between values", text: "y\n\n1\n\n\n2\n\n", options: keep, want: "y|1|NA|NA|2"},
		{name: "kept among levels", text: "g\na\n\na\n", options: Options{KeepBlank: true, Header: "yes"}, want: "g|<a>|<>|<a>"},
		{name: "not kept", text: "y\n1\n\n2\n", want: "y|1|2"},
		{name: "not kept in two columns", text: "x,y\n1,2\n\n3,4\n", options: keep, want: "x,y|1,2|3,4"},
		{name: "empty quotes", text: "y\n1\n\"\"\n2\n", want: "y|1|NA|2"},
	})
}

func TestWideTable(t *testing.T) {
	const width, rows = 20_000, 3
	var text strings.Builder
	for j := range width {
		fmt.Fprintf(&text, "g%d,", j)
	}
	text.WriteString("y\n")
	for i := range rows {
		text.WriteString(strings.Repeat("0.25,", width) + fmt.Sprintln(i))
	}
	got, err := read(t, text.String(), Options{}, delimited.ChunkSize)
	if err != nil || len(got.rows) != rows || got.names[width] != "y" {
		t.Fatalf("%d rows, error %v", len(got.rows), err)
	}
	for i, row := range got.rows {
		if !slices.Equal(row, append(slices.Repeat([]float64{0.25}, width), float64(i))) {
			t.Errorf("row %d is wrong", i)
		}
	}
}

func TestColumnLimit(t *testing.T) {
	_, err := openText(t.Context(), t, strings.Repeat(",", delimited.MaxColumns)+"1\n", Options{Separator: "comma"})
	checkError(t, err, "line 1…more than 1000000 columns")
}

func TestScanStops(t *testing.T) {
	table, err := openText(t.Context(), t, longFile("a,y", ",2"), Options{})
	if err != nil {
		t.Fatal(err)
	}
	table.format.(*textFormat).chunkSize = 64
	view, err := table.Select(t.Context(), []Field{{Column: 1}})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := view.Scan(t.Context(), func(Block) error { return io.ErrShortWrite }); !errors.Is(err, io.ErrShortWrite) {
		t.Errorf("got %v, want the visitor's error", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := view.Scan(ctx, func(Block) error { cancel(); return nil }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
}

func BenchmarkCleanCSV(b *testing.B) {
	const width, rows = 20, 50_000
	random := rand.New(rand.NewPCG(1, 2))
	var text strings.Builder
	for range rows {
		for range width - 1 {
			fmt.Fprintf(&text, "%.6f,", random.NormFloat64())
		}
		fmt.Fprintf(&text, "%.6f\n", random.NormFloat64())
	}
	table, err := openText(b.Context(), b, text.String(), Options{})
	if err != nil {
		b.Fatal(err)
	}
	want := make([]Field, width)
	for j := range want {
		want[j].Column = j
	}
	view, err := table.Select(b.Context(), want)
	if err != nil {
		b.Fatal(err)
	}
	b.SetBytes(int64(text.Len()))
	for b.Loop() {
		if summary, err := view.Scan(b.Context(), func(Block) error { return nil }); err != nil || summary.Rows != rows {
			b.Fatal(summary, err)
		}
	}
}
