package delimited

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"slices"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/gcvselect/gcvselect/internal/input/cell"
)

const (
	sampleSize      = 128 << 10 // the least that the guesses see of a longer file
	shortSampleSize = 2 << 10   // the same, where they only confirm those of another file

	// SampleRows is the most rows that the guesses see.
	SampleRows = 4096
	// Comments do not count among those rows, unless there are this many.
	sampleComments = 16 * SampleRows
)

// sample is the head of the text, from which everything is guessed.
type sample struct {
	text  []byte
	line  int  // on which text starts
	whole bool // text reaches the end of the file, and ends with a line end
	given *Settings
}

// startPass returns the decoded text between the lines of --skip and of --footer.
func (f *File) startPass(ctx context.Context) (io.Reader, error) {
	text, err := f.decodedText()
	if err == nil && f.given.Skip > 0 {
		text, err = f.skipLines(ctx, text)
	}
	if err == nil && f.footer != nil {
		text = io.LimitReader(text, f.footer.start)
	}
	return text, err
}

func (f *File) skipLines(ctx context.Context, text io.Reader) (io.Reader, error) {
	lines := bufio.NewReader(text)
	for left := f.given.Skip; left > 0 && ctx.Err() == nil; {
		next, err := lines.Peek(len("\r\r\n"))
		ended := errors.Is(err, io.EOF)
		if ended && len(next) == 0 {
			return nil, f.input.Errorf(0, "--skip %d leaves no rows", f.given.Skip)
		}
		if err != nil && !ended {
			return nil, err
		}
		n := 1
		if isLineEnd(next[0]) {
			n = afterLineEnd(next, 0)
			left--
		}
		_, _ = lines.Discard(n) // these bytes are buffered
	}
	return lines, ctx.Err()
}

func (f *File) decodedText() (io.Reader, error) {
	charset := f.given.Encoding.charset
	if charset == nil {
		return f.input.Text()
	}
	encoded, err := f.input.Reader()
	if err != nil {
		return nil, err
	}
	return transform.NewReader(encoded, unicode.BOMOverride(charset.NewDecoder())), nil
}

// readSample doubles the sample until its second half holds several rows, so
// that wide tables and long comments are seen through.
func (f *File) readSample(ctx context.Context, least int) (sample, error) {
	const severalRows = 4
	s := sample{line: f.given.Skip + 1, given: &f.given}
	r, err := f.startPass(ctx)
	if err != nil {
		return s, err
	}
	for size := least; ctx.Err() == nil; size *= 2 {
		s.text, s.whole, err = fill(r, s.text, size)
		if err != nil {
			return s, err
		}
		if s.whole || size > maxLine || countRowStarts(s.text[size/2:]) >= severalRows {
			break
		}
	}
	return s, ctx.Err()
}

// fill reads until text has size bytes. If the input ends first, it ends the
// last line.
func fill(r io.Reader, text []byte, size int) (_ []byte, ended bool, err error) {
	have := len(text)
	if cap(text) < size {
		text = append(make([]byte, 0, size), text...)
	}
	n, err := io.ReadFull(r, text[have:size])
	text = text[:have+n]
	if !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
		return text, false, err
	}
	if len(text) > 0 && !isLineEnd(text[len(text)-1]) {
		text = append(text, '\n')
	}
	return text, true, nil
}

func countRowStarts(text []byte) int {
	count := 0
	for i := 1; i < len(text); i++ {
		if isLineEnd(text[i-1]) && !isLineEnd(text[i]) && text[i] != '#' {
			count++
		}
	}
	return count
}

// records splits the sample, leaving out empty rows and rules. It reports
// whether the records reach the end of the file.
func (s sample) records(g *grammar) (records []record, whole bool) {
	text := s.text
	if !s.whole {
		text = text[:g.wholeRecords(text)]
	}
	var scratch []field
	line := s.line
	rows := 0
	for at := 0; at < len(text); {
		if rows == SampleRows {
			return records, false
		}
		r := g.record(text, at, scratch)
		scratch = r.fields
		r.line = line
		line = r.nextLine()
		at += len(r.raw)
		if g.isEmpty(r) || g.isRule(r) {
			continue
		}
		if r.raw[0] != '#' || g.comments == No || len(records) > sampleComments {
			rows++
		}
		r.fields = slices.Clone(r.fields)
		records = append(records, r)
	}
	return records, s.whole
}

// declaredSeparator reads Excel's "sep=;" line, and returns its length too.
func (s sample) declaredSeparator() (d Dialect, length int) {
	const key = "sep="
	end := bytes.IndexAny(s.text, "\r\n")
	if end < 0 {
		return 0, 0
	}
	line := bytes.Trim(s.text[:end], `"`)
	if len(line) <= len(key) || !cell.IsOneOf(line[:len(key)], key) {
		return 0, 0
	}
	separator := string(line[len(key):][:1])
	// A spreadsheet that saves the line again pads it to the table's width.
	padding := line[len(key)+1:]
	d, ok := ParseSeparator(separator)
	if !ok || len(bytes.Trim(padding, `" `+separator)) > 0 {
		return 0, 0
	}
	return d, afterLineEnd(s.text, end)
}
