package xlsx

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"regexp"
	"strconv"
)

// position is a cell's row and column, counted from 1.
type position struct{ row, column int }

// merges gives a cell that is merged with those below it to each of their rows.
// Only the top one is stored, but a reader sees it beside them all: it is how
// reports and pandas write the label of a group.
type merges struct {
	lastRow map[position]int // by the top left cell of each
	current map[int]carried  // by column
}

// carried is the text of a merged cell, on its way down.
type carried struct {
	text    string
	lastRow int
}

const mergeTag = "mergeCell "

var mergedRange = regexp.MustCompile(`^` + mergeTag + `\s*ref=["']([A-Z]+)([0-9]+):[A-Z]+([0-9]+)["']`)

// findMerges reads the list of merged cells. That follows the rows in the sheet's
// XML, and is searched for as bytes, since parsing all that twice would double the
// time of a reading.
func (s *Sheet) findMerges(ctx context.Context) (merges, error) {
	const longestTag = 64
	m := merges{lastRow: map[position]int{}, current: map[int]carried{}}
	content, err := s.book.openBytes(ctx, s.member)
	if err != nil {
		return m, err
	}
	for {
		err := skipTo(content, mergeTag)
		if errors.Is(err, io.EOF) {
			return m, nil
		}
		if err != nil {
			return m, err
		}
		tag, _ := content.Peek(longestTag) // an error comes again
		m.add(mergedRange.FindSubmatch(tag))
		_, _ = content.Discard(len(mergeTag)) // these bytes are buffered
	}
}

// skipTo discards what comes before the next occurrence of word.
func skipTo(r *bufio.Reader, word string) error {
	for {
		// What is buffered comes first, so that the buffer is not moved for each word.
		ahead, err := r.Peek(max(r.Buffered(), len(word)))
		if err != nil {
			return err
		}
		at := bytes.Index(ahead, []byte(word))
		if at >= 0 {
			_, err := r.Discard(at)
			return err
		}
		if _, err := r.Discard(len(ahead) - len(word) + 1); err != nil {
			return err
		}
	}
}

// add takes a match of mergedRange, or nil.
func (m merges) add(match [][]byte) {
	if match == nil {
		return
	}
	first, _ := strconv.Atoi(string(match[2])) // a row that overflows is never reached
	last, _ := strconv.Atoi(string(match[3]))
	if last > first {
		m.lastRow[position{first, columnNumber(string(match[1]))}] = last
	}
}

// meet takes note of a cell with a value.
func (m merges) meet(at position, text string) {
	last, isMerged := m.lastRow[at]
	if isMerged {
		m.current[at.column] = carried{text, last}
	}
}

// fill returns a row's cells with those that reach down into it.
func (m merges) fill(row int, cells []string) []string {
	for column, c := range m.current {
		if row > c.lastRow {
			delete(m.current, column)
			continue
		}
		for len(cells) < column {
			cells = append(cells, "")
		}
		cells[column-1] = c.text
	}
	return cells
}
