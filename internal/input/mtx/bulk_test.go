package mtx

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/gcvselect/gcvselect/internal/input/coo"
)

func TestALargeFileReadsAsLineByLine(t *testing.T) {
	const entries, side = 90000, 1000 // over two blocks
	var want coo.Matrix
	var body []string
	for k := range entries {
		want.Add(k%side, k/side, float64(k)+0.25)
		body = append(body, fmt.Sprintf("%d %d %d.25", k%side+1, k/side+1, k))
		if k%1000 == 0 {
			body = append(body, "% a note", "  ")
		}
	}
	read := func(declared int, body []string, lineEnd string) (*coo.Matrix, error) {
		text := fmt.Sprintf("%s%d %d %d\n%s", realGeneral, side, side, declared, strings.Join(body, lineEnd))
		f, err := open(t, text)
		if err != nil {
			t.Fatal(err)
		}
		return Read(t.Context(), f, 1<<30)
	}
	for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
		got, err := read(entries, body, lineEnd)
		if err != nil || !slices.Equal(got.I, want.I) || !slices.Equal(got.J, want.J) || !slices.Equal(got.Values, want.Values) {
			t.Fatalf("with the line end %q the triplets differ; the error is %v", lineEnd, err)
		}

		const linesAbove, spoilt = 2, 80007
		faulty := slices.Clone(body)
		faulty[spoilt] = "1 1 x"
		_, fault := read(entries, faulty, lineEnd)
		_, short := read(entries+1, body, lineEnd)
		_, long := read(entries-1, body, lineEnd)
		for _, c := range []struct {
			err  error
			line int
			says string
		}{
			{fault, linesAbove + spoilt + 1, "is not a finite number"},
			{short, linesAbove + len(body), "ends after 90000 of its 90001"},
			{long, linesAbove + len(body), "more than the 89999"},
		} {
			if text := fmt.Sprint(c.err); !strings.Contains(text, c.says) || !strings.Contains(text, fmt.Sprint("line ", c.line)) {
				t.Errorf("with the line end %q the error is %v, want %q on line %d", lineEnd, c.err, c.says, c.line)
			}
		}
	}
}
