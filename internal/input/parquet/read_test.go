package parquet

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/deprecated"

	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/input/source/sourcetest"
	"github.com/gcvselect/gcvselect/internal/input/table"
)

const testLimit = 64 << 20

// readAll returns each column's values as text, under its name and type.
func readAll(t *testing.T, f *source.File, limit int64) (map[table.Stored][]string, error) {
	columnar, err := Open(t.Context(), f, limit)
	if err != nil {
		return nil, err
	}
	values := map[table.Stored][]string{}
	var flat []int
	for j, stored := range columnar.Columns {
		values[stored] = nil
		if stored.Type != table.Nested {
			flat = append(flat, j)
		}
	}
	// A table looks at the first rows, and then starts again.
	enough := errors.New("enough")
	err = columnar.Read(t.Context(), flat, func(int, []table.Vector) error { return enough })
	if !errors.Is(err, enough) {
		return values, err
	}
	err = columnar.Read(t.Context(), flat, func(rows int, vectors []table.Vector) error {
		for k, j := range flat {
			stored := columnar.Columns[j]
			for i := range rows {
				if stored.Type == table.Texts {
					values[stored] = append(values[stored], string(vectors[k].Texts[i]))
				} else {
					values[stored] = append(values[stored], fmt.Sprint(vectors[k].Numbers[i]))
				}
			}
		}
		return nil
	})
	return values, err
}

func checkColumns(t *testing.T, content string, want map[table.Stored][]string) {
	t.Helper()
	f := sourcetest.Open(t, content, "")
	got, err := readAll(t, f, testLimit)
	if !Is(f) || err != nil || len(got) != len(want) {
		t.Fatalf("got %d columns, want %d; error %v", len(got), len(want), err)
	}
	for stored, values := range want {
		found, ok := got[stored]
		if !ok || !slices.Equal(found, values) {
			t.Errorf("%+v begins %q, want %q", stored, found[:min(len(found), 5)], values[:min(len(values), 5)])
		}
	}
}

func written[Row any](t *testing.T, rows []Row, options ...parquet.WriterOption) string {
	t.Helper()
	var content bytes.Buffer
	if err := parquet.Write(&content, rows, options...); err != nil {
		t.Fatal(err)
	}
	return content.String()
}

// The file was saved by DuckDB: a row of values, and a row of nulls.
func TestTypes(t *testing.T) {
	want := map[table.Stored][]string{
		{Name: "list", Type: table.Nested}:   nil,
		{Name: "record", Type: table.Nested}: nil,
		{Name: "after"}:                      {"7", "8"},
	}
	for name, value := range map[string]float64{
		"tiny": -1, "u32": 4e9, "u64": math.MaxUint64, "single": 1.5, "double": 0.1,
		"dec4": -12.34, "dec18": 1234567.891, "dec38": -12345678901234567890.123456789, "dec30": -0.1,
	} {
		want[table.Stored{Name: name}] = []string{fmt.Sprint(value), "NaN"}
	}
	for name, days := range map[string]string{"day": "19782", "micros": "19782.5", "nanos": "-0.25", "millis": "1", "clock": "0.25"} {
		want[table.Stored{Name: name, Type: table.Days}] = []string{days, "NaN"}
	}
	for name, text := range map[string]string{
		"flag": "true", "text": "é", "uuid": "000000000000000000000000000000ff", "key": "9007199254740993",
	} {
		want[table.Stored{Name: name, Type: table.Texts}] = []string{text, ""}
	}
	checkColumns(t, sourcetest.Load(t, "duckdb.parquet"), want)
}

func TestIndexOfPandasAndTimeOfSpark(t *testing.T) {
	type row struct {
		Time     deprecated.Int96 `parquet:"time"`
		Named    int32            `parquet:"id"`
		Nameless int32            `parquet:"__index_level_1__"`
	}
	const noon = 12 * 3600 * 1_000_000_000
	rows := []row{{Time: deprecated.Int96{noon % (1 << 32), noon >> 32, 2440589}, Named: 4, Nameless: 5}}
	metadata := parquet.KeyValueMetadata("pandas", `{"index_columns": [{"kind": "range"}, "id"]}`)
	checkColumns(t, written(t, rows, metadata), map[table.Stored][]string{
		{Name: "time", Type: table.Days}:         {"1.5"},
		{Name: "id", Index: true}:                {"4"},
		{Name: "__index_level_1__", Index: true}: {"5"},
	})
}

type mixedRow struct {
	Plain   float64  `parquet:"plain"`
	Gappy   *float32 `parquet:"gappy,optional"`
	Coded   *int64   `parquet:"coded,optional,dict"`
	Delta   int32    `parquet:"delta,delta"`
	Level   *string  `parquet:"level,optional,dict"`
	Nothing *float64 `parquet:"nothing,optional,dict"`
}

// mixedRows returns n rows in which about a third of what is optional is null.
func mixedRows(n int) ([]mixedRow, map[table.Stored][]string) {
	random := rand.New(rand.NewPCG(1, 2))
	rows := make([]mixedRow, n)
	want := map[table.Stored][]string{}
	for i := range rows {
		row := mixedRow{Plain: random.NormFloat64(), Delta: int32(-i)}
		gappy, coded, level := "NaN", "NaN", ""
		if random.IntN(3) > 0 {
			row.Gappy = new(float32(i))
			gappy = strconv.Itoa(i)
		}
		if random.IntN(3) > 0 {
			row.Coded = new(int64(i % 7))
			coded = strconv.Itoa(i % 7)
		}
		if random.IntN(3) > 0 {
			level = "level " + strconv.Itoa(i%11)
			row.Level = new(level)
		}
		rows[i] = row
		for stored, text := range map[table.Stored]string{
			{Name: "plain"}:                    fmt.Sprint(row.Plain),
			{Name: "gappy"}:                    gappy,
			{Name: "coded"}:                    coded,
			{Name: "delta"}:                    strconv.Itoa(-i),
			{Name: "level", Type: table.Texts}: level,
			{Name: "nothing"}:                  "NaN",
		} {
			want[stored] = append(want[stored], text)
		}
	}
	return rows, want
}

// Pages, blocks and row groups all end at different rows.
func TestRowsStayInStep(t *testing.T) {
	rows, want := mixedRows(50_000)
	for version := 1; version <= 2; version++ {
		content := written(t, rows, parquet.DataPageVersion(version), parquet.Compression(&parquet.Snappy),
			parquet.PageBufferSize(5000), parquet.MaxRowsPerRowGroup(30_001))
		checkColumns(t, content, want)
	}
}

// The row group is too large for a window, and its first pages outlast a block.
func TestSecondPassResumesFromTheFirstPages(t *testing.T) {
	type row struct {
		Number float64 `parquet:"number,plain"`
		Text   string  `parquet:"text,plain"`
	}
	const n = 3 * blockValues / 2
	rows := make([]row, n)
	number := table.Stored{Name: "number"}
	text := table.Stored{Name: "text", Type: table.Texts}
	want := map[table.Stored][]string{}
	for i := range rows {
		rows[i] = row{float64(i), fmt.Sprintf("%0*d", maxWindow/n, i)}
		want[number] = append(want[number], strconv.Itoa(i))
		want[text] = append(want[text], rows[i].Text)
	}
	checkColumns(t, written(t, rows, parquet.PageBufferSize(maxWindow/2)), want)
}

func TestPagesAreHeldToTheLimit(t *testing.T) {
	rows, _ := mixedRows(10_000)
	_, err := readAll(t, sourcetest.Open(t, written(t, rows, parquet.Compression(&parquet.Zstd)), ""), 100_000)
	sourcetest.CheckError(t, err, "--max-memory")
}

func TestCutFiles(t *testing.T) {
	content := sourcetest.Load(t, "duckdb.parquet")
	for _, cut := range []string{content[:5], content[:len(content)/2], content[:len(content)-1], content[:10] + content[300:]} {
		_, err := readAll(t, sourcetest.Open(t, cut, ""), testLimit)
		sourcetest.CheckError(t, err, "damaged or cut short")
	}
}

// FuzzRead holds that any bytes give values, or an error that names the file.
// Its seeds damage a good file at random.
func FuzzRead(f *testing.F) {
	good := sourcetest.Load(f, "duckdb.parquet")[len("PAR1"):]
	random := rand.New(rand.NewPCG(3, 4))
	for range 100 {
		damaged := []byte(good)
		damaged[random.IntN(len(damaged))] = byte(random.Uint32())
		f.Add(string(damaged))
	}
	f.Fuzz(func(t *testing.T, content string) {
		file := sourcetest.Open(t, "PAR1"+content, "")
		_, err := readAll(t, file, testLimit)
		sourcetest.CheckNamed(t, file, err)
	})
}
