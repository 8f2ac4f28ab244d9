package mtx

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"

	"github.com/gcvselect/gcvselect/internal/input/source"
)

const (
	// maxLine is far more than any entry or comment needs, and stops a file
	// without line ends from filling memory.
	maxLine = 1 << 20
	// linesPerCheck is how often a reading asks whether it was cancelled.
	linesPerCheck = 4096
)

// lines yields the lines of a file that are not blank, trimmed.
type lines struct {
	ctx     context.Context
	file    *source.File
	scanner *bufio.Scanner
	number  int // of the line last returned

	inBulk  bool   // the scanner is to yield a block of lines
	putBack []byte // lines that are to be read before the scanner's
}

func newLines(ctx context.Context, f *source.File) (*lines, error) {
	text, err := f.Text()
	if err != nil {
		return nil, err
	}
	scanner := bufio.NewScanner(text)
	scanner.Buffer(make([]byte, maxLine), maxLine)
	l := &lines{ctx: ctx, file: f, scanner: scanner}
	scanner.Split(l.split)
	return l, nil
}

func (l *lines) split(data []byte, atEOF bool) (advance int, token []byte, err error) {
	switch {
	case !l.inBulk:
		return splitLine(data, atEOF)
	case atEOF:
		advance = len(data)
	case len(data) >= maxLine/2:
		advance = bytes.LastIndexAny(bytes.TrimSuffix(data, []byte("\r")), "\r\n") + 1 // an LF may follow a last CR
	}
	if advance == 0 {
		return 0, nil, nil
	}
	return advance, data[:advance], nil
}

// nextBlock returns many whole lines as they stand, and leaves counting them to the
// caller. It returns none if there are no more, and then next says why.
func (l *lines) nextBlock() ([]byte, error) {
	l.inBulk = true
	defer func() { l.inBulk = false }()
	if l.ctx.Err() != nil || !l.scanner.Scan() || l.scanner.Err() != nil {
		return nil, l.ctx.Err()
	}
	return l.scanner.Bytes(), nil
}

// scan returns the next line as it stands.
func (l *lines) scan() (line []byte, ok bool) {
	if len(l.putBack) > 0 {
		advance, line, _ := splitLine(l.putBack, true)
		l.putBack = l.putBack[advance:]
		return line, true
	}
	// After a failed read the scanner still yields the cut line, which is no entry.
	ok = l.scanner.Err() == nil && l.scanner.Scan() && l.scanner.Err() == nil
	return l.scanner.Bytes(), ok
}

// splitLine ends a line at LF, CRLF or CR.
func splitLine(data []byte, atEOF bool) (advance int, line []byte, err error) {
	for i, c := range data {
		switch {
		case c > '\r': // nearly every byte, in one comparison
		case c == '\r' && i+1 == len(data) && !atEOF:
			return 0, nil, nil // an LF may follow
		case c == '\r' && i+1 < len(data) && data[i+1] == '\n':
			return i + 2, data[:i], nil
		case c == '\r' || c == '\n':
			return i + 1, data[:i], nil
		}
	}
	if atEOF && len(data) > 0 {
		return len(data), data, nil
	}
	return 0, nil, nil
}

// next returns the next line, or io.EOF.
func (l *lines) next() ([]byte, error) {
	for raw, ok := l.scan(); ok; raw, ok = l.scan() {
		if l.number%linesPerCheck == 0 && l.ctx.Err() != nil {
			return nil, l.ctx.Err()
		}
		l.number++
		line := bytes.TrimSpace(raw)
		if len(line) > 0 {
			return line, nil
		}
	}
	err := l.scanner.Err()
	if errors.Is(err, bufio.ErrTooLong) {
		return nil, l.file.Errorf(l.number+1, "the line is longer than %d MiB; write one entry on each line", maxLine>>20)
	}
	if err == nil {
		err = io.EOF
	}
	return nil, err
}

// nextData is next without comments.
func (l *lines) nextData() ([]byte, error) {
	for {
		line, err := l.next()
		if err != nil || !isComment(line) {
			return line, err
		}
	}
}

func isComment(line []byte) bool { return line[0] == '%' }
