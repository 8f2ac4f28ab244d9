package parts

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/gcvselect/gcvselect/internal/input/format"
	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/input/source/sourcetest"
	"github.com/gcvselect/gcvselect/internal/input/table"
)

// selectAll opens a folder and selects all its columns.
func selectAll(ctx context.Context, folder string) (*Table, []table.Field, error) {
	paths, err := List(folder)
	if err != nil {
		return nil, nil, err
	}
	all, err := Open(ctx, folder, paths, format.Options{Limit: 1 << 24})
	if err != nil {
		return nil, nil, err
	}
	var want []table.Field
	for j := range all.First().Columns() {
		want = append(want, table.Field{Column: j})
	}
	fields, err := all.Select(ctx, want, true)
	return all, fields, err
}

// readAll returns the fields and the rows of a folder as text.
func readAll(ctx context.Context, folder string) (string, error) {
	all, fields, err := selectAll(ctx, folder)
	if err != nil {
		return "", err
	}
	var values []float64
	_, err = all.Scan(ctx, func(_ *source.File, b table.Block) error {
		values = append(values, b.Values...)
		return nil
	})
	return fmt.Sprint(fields, values), err
}

// Each part is too short to show what the columns hold: "id" is a label only in
// the whole, "late" has no value at first, and "kind" meets its levels one by one.
func TestPartsReadAsOneFile(t *testing.T) {
	const rows = 300
	names := []string{"a", "id", "late", "kind", "y"}
	for seed := range uint64(10) {
		random := rand.New(rand.NewPCG(seed, 1))
		files := map[string]string{"whole/all": strings.Join(names, ",") + "\n"}
		order := []int{0, 1, 2, 3, 4}
		separator, part := ",", ""
		line := func(cells []string) string {
			var shuffled []string
			for _, j := range order {
				shuffled = append(shuffled, cells[j])
			}
			return strings.Join(shuffled, separator) + "\n"
		}
		for i := range rows {
			if i > 0 && random.IntN(20) == 0 {
				part = ""
				separator = []string{",", ";", "\t"}[random.IntN(3)]
				order = random.Perm(len(names))
			}
			if part == "" {
				part = fmt.Sprint("parts/", i)
				files[part] = line(names)
			}
			cells := []string{fmt.Sprint(random.NormFloat64()), fmt.Sprint("row", i), "", fmt.Sprint("kind", i/70), fmt.Sprint(random.Float64())}
			if i > rows/2 {
				cells[2] = fmt.Sprint(random.IntN(100))
			}
			files[part] += line(cells)
			files["whole/all"] += strings.Join(cells, ",") + "\n"
		}
		inFolderOf(t, files)
		want, errWhole := readAll(t.Context(), "whole")
		got, errParts := readAll(t.Context(), "parts")
		if got != want || errWhole != nil || errParts != nil {
			t.Errorf("seed %d: got %.300s\nwant %.300s\nerror %v", seed, got, want, errors.Join(errWhole, errParts))
		}
	}
}

func TestHeaderAloneAddsNoRows(t *testing.T) {
	inFolderOf(t, map[string]string{"d/0": "b,a\n", "d/1": "a,b\n1.5,2.5\n", "d/2": "a;b\n", "d/3": "a,b\n3.5,4.5\n"})
	got, err := readAll(t.Context(), "d")
	if !strings.HasSuffix(got, "[2.5 1.5 4.5 3.5]") || err != nil {
		t.Errorf("got %s, error %v", got, err)
	}
}

func TestErrorsNameThePart(t *testing.T) {
	const good = "a,y\n1.5,2\n2.5,7\n"
	for second, want := range map[string]string{
		"y,b\n1.5,2\n":            `1: there is no column "a"`,
		"a,b,y\n1.5,2,3\n":        `0: there is no column "b", which`,
		"1.5,2\n3.5,4\n":          "give every part a header",
		"Read me first\n":         `1: there is no column "a"`,
		"a,y\n1.5,2\n3..5,4\n1,1": `1, line 3: column "a"`,
		"":                        "1: is empty",
		"%%MatrixMarket matrix array real general\n1 1\n1\n": "1: is a matrix",
	} {
		inFolderOf(t, map[string]string{"d/0": good, "d/1": second, "d/2": good})
		_, err := readAll(t.Context(), "d")
		sourcetest.CheckError(t, err, want)
	}
	inFolderOf(t, map[string]string{"nameless/0": "1.5,2\n2.5,7\n", "nameless/1": "1.5,2,3\n2.5,7,1\n", "bare/0": "a,y\n", "bare/1": "a,y\n"})
	_, err := readAll(t.Context(), "nameless")
	sourcetest.CheckError(t, err, "1: has 3 columns")
	_, err = readAll(t.Context(), "bare")
	sourcetest.CheckError(t, err, "no rows of data in any of its parts")
}

func manyParts(t *testing.T, n int) *Table {
	files := map[string]string{}
	for i := range n {
		files[fmt.Sprint("d/", i)] = "a,y\n" + strings.Repeat(fmt.Sprintf("%d.5,1\n", i), 2000)
	}
	inFolderOf(t, files)
	all, _, err := selectAll(t.Context(), "d")
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func TestFewPartsAreOpenAtOnce(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("open files are counted in /proc")
	}
	openFiles := func() int {
		entries, err := os.ReadDir("/proc/self/fd")
		if err != nil {
			t.Fatal(err)
		}
		return len(entries)
	}
	const n = 10 * maxReaders
	all := manyParts(t, n)
	before := openFiles()
	most := before
	var firsts []float64
	summary, err := all.Scan(t.Context(), func(_ *source.File, b table.Block) error {
		most = max(most, openFiles())
		firsts = append(firsts, b.Values[0])
		return nil
	})
	if err != nil || summary.Rows != 2000*n || !slices.IsSorted(firsts) {
		t.Errorf("read %d rows, perhaps out of order; error %v", summary.Rows, err)
	}
	if most > before+maxReaders || openFiles() > before {
		t.Errorf("%d files were open before, %d at most and %d after", before, most, openFiles())
	}
}

func TestScanStops(t *testing.T) {
	all := manyParts(t, 3*maxReaders)
	enough := errors.New("enough")
	_, err := all.Scan(t.Context(), func(*source.File, table.Block) error { return enough })
	if !errors.Is(err, enough) {
		t.Errorf("got %v, want the visitor's error", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err = all.Scan(ctx, func(*source.File, table.Block) error {
		cancel()
		return nil
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
}
