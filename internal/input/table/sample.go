package table

import (
	"bufio"
	"bytes"
	"context"
	"io"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const (
	sampleSize    = 128 << 10 // the least that the guesses see of a longer file
	sampleRecords = 4096      // the most records they see
)

// sample is the head of the text, from which everything is guessed.
type sample struct {
	text  []byte
	line  int  // on which text starts
	whole bool // text reaches the end of the file, and ends with a line end
}

// open starts a pass over the decoded text, after the lines of --skip.
func (t *Table) open(ctx context.Context) (io.Reader, error) {
	open := t.file.Text
	if t.given.encoding != nil {
		open = t.file.Reader
	}
	r, err := open()
	if err != nil {
		return nil, err
	}
	if t.given.encoding != nil {
		r = transform.NewReader(r, unicode.BOMOverride(t.given.encoding.NewDecoder()))
	}
	if t.given.skip == 0 {
		return r, nil
	}
	lines := bufio.NewReader(r)
	for left := t.given.skip; left > 0 && ctx.Err() == nil; {
		next, err := lines.Peek(3)
		if len(next) == 0 && err == io.EOF {
			return nil, t.file.Errorf(0, "--skip %d leaves no rows", t.given.skip)
		}
		if err != nil && err != io.EOF {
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

// readSample doubles the sample until its second half holds several rows, so
// that wide tables and long comments are seen through.
func (t *Table) readSample(ctx context.Context) (sample, error) {
	s := sample{line: t.given.skip + 1}
	r, err := t.open(ctx)
	if err != nil {
		return s, err
	}
	for size := sampleSize; ctx.Err() == nil; size *= 2 {
		if s.text, s.whole, err = fill(r, s.text, size); err != nil {
			return s, err
		}
		if s.whole || size > maxLine || countRowStarts(s.text[size/2:]) >= 4 {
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
	if err != io.EOF && err != io.ErrUnexpectedEOF {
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
func (s sample) records(d dialect) (records []record, whole bool) {
	text := s.text
	if !s.whole {
		text = text[:d.wholeRecords(text)]
	}
	var cells []cell
	for i, line, rows := 0, s.line, 0; i < len(text); {
		if rows == sampleRecords {
			return records, false
		}
		r := d.record(text, i, cells)
		r.line, cells = line, r.cells
		i, line = i+len(r.raw), line+r.lines
		if r.isEmpty(d) || r.isRule() {
			continue
		}
		if r.raw[0] != '#' || len(records) > 16*sampleRecords {
			rows++
		}
		r.cells = append([]cell(nil), cells...)
		records = append(records, r)
	}
	return records, s.whole
}

// isEmpty reports whether the record is an empty row. A lone "" is not: it is
// how a missing value is written in a file of one column.
func (r record) isEmpty(d dialect) bool {
	return r.extent() == 0 && (d != oneColumn || !r.cells[0].quoted)
}

// declaredSeparator reads Excel's "sep=;" line, and returns its length too.
func (s sample) declaredSeparator() (dialect, int) {
	end := bytes.IndexAny(s.text, "\r\n")
	if end < 0 {
		return 0, 0
	}
	line := bytes.Trim(s.text[:end], `"`)
	if len(line) < 5 || !isOneOf(line[:4], "sep=") || len(bytes.Trim(line[5:], `" `+string(line[4:5]))) > 0 {
		return 0, 0
	}
	if d, ok := parseSeparator(string(line[4:5])); ok {
		return d, afterLineEnd(s.text, end)
	}
	return 0, 0
}
