package delimited

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"slices"

	"github.com/gcvselect/gcvselect/internal/input/cell"
)

// footer is where the lines of --footer begin, in bytes of the text after the
// lines of --skip.
//
// Lines count as an editor shows them, but few people count the blank ones that
// end a file. The lines that this leaves in doubt go with the footer if they are no
// rows, so that neither way of counting loses a row.
type footer struct {
	start    int64 // if every line counts
	earliest int64 // if the closing blank ones do not
}

// findFooter reads the whole text.
func (f *File) findFooter(ctx context.Context) (*footer, error) {
	text, err := f.startPass(ctx)
	if err != nil {
		return nil, err
	}
	var starts []int64 // of the latest lines
	var length int64
	blanks := 0 // among them, at the end
	lines := bufio.NewScanner(text)
	lines.Buffer(make([]byte, ChunkSize), maxLine)
	lines.Split(scanLine)
	for lines.Scan() && ctx.Err() == nil {
		starts = append(starts, length)
		length += int64(len(lines.Bytes()))
		blanks++
		if len(bytes.Trim(cell.Trim(lines.Bytes()), ",;\t")) > 0 {
			blanks = 0
			starts = starts[max(len(starts)-f.given.Footer, 0):]
		}
	}
	err = lines.Err()
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case errors.Is(err, bufio.ErrTooLong):
		return nil, f.input.Errorf(0, "%w", ErrOverlong)
	case err != nil:
		return nil, err
	}
	first := len(starts) - f.given.Footer
	if first < 0 || starts[first] == 0 {
		return nil, f.input.Errorf(0, "--footer %d leaves no rows", f.given.Footer)
	}
	return &footer{start: starts[first], earliest: starts[max(first-blanks, 0)]}, nil
}

// scanLine is a bufio.SplitFunc whose lines keep their ends.
func scanLine(text []byte, atEOF bool) (int, []byte, error) {
	end := bytes.IndexAny(text, "\r\n")
	switch {
	case end >= 0 && (atEOF || text[end] == '\n' || end+len("\r\r\n") <= len(text)):
		end = afterLineEnd(text, end)
	case atEOF && len(text) > 0:
		end = len(text)
	default:
		return 0, nil, nil
	}
	return end, text[:end], nil
}

// settleFooter moves the footer's start up past the lines in doubt that are no rows.
func (f *File) settleFooter(ctx context.Context) error {
	from := max(f.footer.earliest, int64(len(f.opening)+len(f.Head[0].Text)))
	if from >= f.footer.start || f.footer.start-from > maxLine {
		return nil
	}
	text, err := f.startPass(ctx)
	if err != nil {
		return err
	}
	if _, err := io.CopyN(io.Discard, text, from); err != nil {
		return err
	}
	var inDoubt [][]byte
	lines := bufio.NewScanner(text)
	lines.Buffer(nil, maxLine)
	lines.Split(scanLine)
	for lines.Scan() {
		inDoubt = append(inDoubt, slices.Clone(lines.Bytes()))
	}
	for _, line := range slices.Backward(inDoubt) {
		if f.looksLikeRow(f.grammar.record(line, 0, nil)) {
			break
		}
		f.footer.start -= int64(len(line))
	}
	return lines.Err()
}

// looksLikeRow reports whether r has the table's width and no text in place of a
// value, or may be the end of a row with a line break in it.
func (f *File) looksLikeRow(r record) bool {
	if bytes.Count(r.raw, []byte{'"'})%2 == 1 {
		return true
	}
	for j, class := range f.Classes {
		if class.IsValue() && isName(r.at(j)) {
			return false
		}
	}
	return r.hasWidth(len(f.Classes))
}
