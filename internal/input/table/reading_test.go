package table

import (
	"context"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/gcvselect/gcvselect/internal/input/delimited"
	"github.com/gcvselect/gcvselect/internal/input/source"
)

// reading is all that a caller learns from a file.
type reading struct {
	description string
	names       []string
	fields      []Field
	rows        [][]float64
	lines       []int
	leftOutAt   []int // for each row of totals but the closing ones, the rows before it
	summary     Summary
}

func trySource(t testing.TB, text string) (*source.File, error) {
	f, err := source.Open(t.Context(), "-", strings.NewReader(text))
	if err != nil {
		return nil, err
	}
	t.Cleanup(func() {
		if err := f.Close(); err != nil {
			t.Error(err)
		}
	})
	return f, nil
}

func openSource(t testing.TB, text string) *source.File {
	f, err := trySource(t, text)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func openText(ctx context.Context, t testing.TB, text string, o Options) (*Table, error) {
	f, err := trySource(t, text)
	if err != nil {
		return nil, err
	}
	return Open(ctx, f, o)
}

// read is readTable on text, in chunks of the given size.
func read(t testing.TB, text string, o Options, chunk int, want ...Field) (reading, error) {
	table, err := openText(t.Context(), t, text, o)
	if err != nil {
		return reading{}, err
	}
	table.format.(*textFormat).chunkSize = chunk
	return readTable(t, table, want...)
}

// readTable reads the wanted fields, or else every column that is not ignored.
func readTable(t testing.TB, table *Table, want ...Field) (reading, error) {
	columns := table.Columns()
	if want == nil {
		for j, c := range columns {
			if !c.Ignored {
				want = append(want, Field{Column: j})
			}
		}
	}
	view, err := table.Select(t.Context(), want)
	if err != nil {
		return reading{}, err
	}
	r := reading{description: table.Describe(), fields: view.Fields}
	for _, f := range view.Fields {
		r.names = append(r.names, columns[f.Column].Name)
	}
	err = r.scan(t, view)
	return r, err
}

// scan adds the rows of a view.
func (r *reading) scan(t testing.TB, view *View) error {
	summary, err := view.Scan(t.Context(), func(b Block) error {
		for range b.LeftOut {
			r.leftOutAt = append(r.leftOutAt, len(r.rows))
		}
		for row := range slices.Chunk(b.Values, max(len(view.Fields), 1)) {
			r.rows = append(r.rows, slices.Clone(row))
		}
		r.lines = append(r.lines, b.Lines...)
		return nil
	})
	r.summary.Add(summary)
	return err
}

// String writes the names and then each row, with bars between them.
func (r reading) String() string {
	lines := []string{strings.Join(r.names, ",")}
	for _, row := range r.rows {
		cells := make([]string, len(row))
		for i, value := range row {
			cells[i] = show(r.fields[i], value)
		}
		lines = append(lines, strings.Join(cells, ","))
	}
	return strings.Join(lines, "|")
}

// show writes a level in angle brackets and a date as @ and its days.
func show(f Field, value float64) string {
	number := strconv.FormatFloat(value, 'f', -1, 64)
	switch {
	case f.Kind == Label:
		return "label"
	case f.Kind == Empty:
		return "empty"
	case math.IsNaN(value):
		return "NA"
	case f.Kind == Date && f.Ordered:
		return "@" + number
	case f.Kind == Date:
		return "date"
	case f.Kind == Number:
		return number
	case value < 0:
		return "unseen"
	}
	return "<" + f.Levels[int(value)] + ">"
}

// fileCase is a file and either the table in it or why it is refused.
type fileCase struct {
	name, text string
	options    Options
	fields     []Field
	want       string // as reading.String writes it
	says       string // part of the description
	totals     int    // line of the row of totals
	warns      string // parts of the warnings, with … between them; "" is none
	refusal    string // parts of the error, with … between them
}

// checkFiles reads each file whole and in chunks shorter than a row.
func checkFiles(t *testing.T, cases []fileCase) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			for _, chunk := range []int{delimited.ChunkSize, 3} {
				got, err := read(t, c.text, c.options, chunk, c.fields...)
				switch {
				case c.refusal != "" && err == nil:
					t.Fatalf("read %v (%s), want an error with %q", got, got.description, c.refusal)
				case c.refusal != "":
					checkError(t, err, c.refusal)
				case err != nil:
					t.Fatal(err)
				case got.String() != c.want:
					t.Fatalf("chunks of %d (%s):\n got %v\nwant %s", chunk, got.description, got, c.want)
				case !strings.Contains(got.description, c.says):
					t.Fatalf("described as %q, want %q in it", got.description, c.says)
				case got.summary.TotalsLine != c.totals:
					t.Fatalf("totals on line %d, want %d", got.summary.TotalsLine, c.totals)
				default:
					checkWarnings(t, got.summary, c.warns)
				}
			}
		})
	}
}

// checkWarnings leaves that of a closing row of totals out of account.
func checkWarnings(t *testing.T, summary Summary, parts string) {
	t.Helper()
	summary.notes[totalsNote] = note{}
	var all string
	for _, w := range summary.Warnings() {
		all += w.Code + ": " + w.Message + "\n"
	}
	for part := range strings.SplitSeq(parts, "…") {
		if !strings.Contains(all, part) || parts == "" && all != "" {
			t.Fatalf("got the warnings %q, want %q", all, parts)
		}
	}
}

func checkError(t *testing.T, err error, parts string) {
	t.Helper()
	for part := range strings.SplitSeq(parts, "…") {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Fatalf("got error %v, want one with %q", err, part)
		}
	}
}
