package table

import (
	"bytes"
	"fmt"
	"strings"
)

// dialect is the byte that separates cells. Its methods are the grammar of a
// table, and take text that ends with a line end:
//
//   - A line ends at LF, CRLF, CR or the CRCRLF of a twice-translated file.
//   - A quote opens a cell only at its start, padding aside. Inside, a doubled
//     quote is a quote, and separators and line ends are text.
type dialect byte

const (
	spaces    dialect = ' '  // runs of spaces and tabs
	oneColumn dialect = '\n' // nothing separates
)

func (d dialect) String() string {
	switch d {
	case ',':
		return "commas"
	case ';':
		return "semicolons"
	case '\t':
		return "tabs"
	case '|':
		return "bars"
	case spaces:
		return "spaces"
	case oneColumn:
		return "one column"
	}
	return fmt.Sprintf("separated by %q", rune(d))
}

func isLineEnd(c byte) bool { return c == '\n' || c == '\r' }

func (d dialect) isPadding(c byte) bool { return c == ' ' || c == '\t' && d != '\t' }

// endsCell reports whether c is a separator or a line end.
func (d dialect) endsCell(c byte) bool {
	return c == byte(d) || isLineEnd(c) || c == '\t' && d == spaces
}

// afterLineEnd returns the index after the line end that begins at text[i].
func afterLineEnd(text []byte, i int) int {
	if text[i] == '\r' {
		if i+1 < len(text) && text[i+1] == '\n' {
			return i + 2
		}
		if i+2 < len(text) && text[i+1] == '\r' && text[i+2] == '\n' {
			return i + 3
		}
	}
	return i + 1
}

func countLineEnds(text []byte) int {
	count := 0
	for i := 0; i < len(text); {
		if isLineEnd(text[i]) {
			i = afterLineEnd(text, i)
			count++
		} else {
			i++
		}
	}
	return count
}

// cell is the text between two separators, without its quotes.
type cell struct {
	text   []byte
	breaks int32 // line ends inside the quotes
	quoted bool
	// runaway marks an opening quote that is never closed, or that is closed on
	// a later line by what is plainly the opening quote of another cell.
	runaway bool
}

func (c cell) isBlank() bool { return len(trim(c.text)) == 0 }

// cell reads the cell at text[i] and returns the index of the separator or line
// end after it.
func (d dialect) cell(text []byte, i int) (cell, int) {
	for d.isPadding(text[i]) {
		i++
	}
	start := i
	if text[i] != '"' {
		for !d.endsCell(text[i]) {
			i++
		}
		return cell{text: text[start:i]}, i
	}
	closing := closingQuote(text, start)
	if closing < 0 {
		return cell{text: text[start:], runaway: true}, len(text) - 1
	}
	c := cell{text: text[start+1 : closing], quoted: true}
	c.breaks = int32(countLineEnds(c.text))
	for i = closing + 1; !d.endsCell(text[i]); {
		i++
	}
	if i > closing+1 && len(trim(text[closing+1:i])) > 0 {
		c.text, c.quoted, c.runaway = text[start:i], false, c.breaks > 0
	} else if bytes.IndexByte(c.text, '"') >= 0 {
		c.text = bytes.ReplaceAll(c.text, []byte(`""`), []byte(`"`))
	}
	return c, i
}

// closingQuote returns the index of the quote that closes text[open], or −1.
func closingQuote(text []byte, open int) int {
	for i := open + 1; i < len(text); i++ {
		if text[i] == '"' {
			if i+1 == len(text) || text[i+1] != '"' {
				return i
			}
			i++
		}
	}
	return -1
}

// record is one row of the file, which may span lines.
type record struct {
	raw    []byte // with its line end
	cells  []cell // cut off just past maxColumns
	offset int    // of raw in the sample
	line   int    // on which it starts
	lines  int    // that it spans
}

// record reads the record at text[start], reusing the memory of cells.
func (d dialect) record(text []byte, start int, cells []cell) record {
	r := record{cells: cells[:0], offset: start, lines: 1}
	for i := start; ; i++ {
		var c cell
		c, i = d.cell(text, i)
		r.lines += int(c.breaks)
		if d.counts(c) && len(r.cells) <= maxColumns {
			r.cells = append(r.cells, c)
		}
		if isLineEnd(text[i]) {
			r.raw = text[start:afterLineEnd(text, i)]
			return r
		}
	}
}

// counts reports whether c is a cell rather than spaces at the end of a line.
func (d dialect) counts(c cell) bool { return d != spaces || c.quoted || len(c.text) > 0 }

// wholeRecords returns the length of the longest prefix of text that is known
// to hold whole records. Text starts at a record and may stop anywhere.
func (d dialect) wholeRecords(text []byte) int {
	whole := 0
	// Invariant: text[i] is outside quotes, and whole is the last cut before it.
	for i := 0; ; {
		quote := len(text)
		if i+1 < len(text) && text[i+1] == '"' && text[i] != '"' {
			quote = i + 1 // one quoted cell after another
		} else if n := bytes.IndexByte(text[i:], '"'); n >= 0 {
			quote = i + n
		}
		for k := quote - 1; k >= i; k-- {
			// A CR is a whole line end only if no LF can follow.
			if text[k] == '\n' || text[k] == '\r' && endsAlone(text[k+1:]) {
				whole = k + 1
				break
			}
		}
		if quote == len(text) {
			return whole
		}
		i = quote
		if d.opensCell(text, quote) {
			if i = closingQuote(text, quote); i < 0 {
				return whole
			}
		}
		i++
	}
}

// endsAlone reports whether a CR followed by rest is a line end by itself.
func endsAlone(rest []byte) bool {
	if len(rest) > 0 && rest[0] == '\r' {
		rest = rest[1:]
	}
	return len(rest) > 0 && rest[0] != '\n'
}

// opensCell reports whether the quote at text[i], outside quotes, opens a cell.
func (d dialect) opensCell(text []byte, i int) bool {
	for i--; i >= 0 && !d.endsCell(text[i]); i-- {
		if !d.isPadding(text[i]) {
			return false
		}
	}
	return true
}

// filled counts the cells that are not blank.
func (r record) filled() int {
	count := 0
	for _, c := range r.cells {
		if !c.isBlank() {
			count++
		}
	}
	return count
}

// extent is the number of cells up to the last that is not blank.
func (r record) extent() int {
	n := len(r.cells)
	for n > 0 && r.cells[n-1].isBlank() {
		n--
	}
	return n
}

// at returns the trimmed text of cell j, which is empty past the record's end.
func (r record) at(j int) []byte {
	if j >= len(r.cells) {
		return nil
	}
	return trim(r.cells[j].text)
}

// isRule recognises a line drawn with dashes or the like, and a code fence.
func (r record) isRule() bool {
	line := trim(r.raw)
	if bytes.HasPrefix(line, []byte("```")) {
		return r.lines == 1
	}
	if len(bytes.TrimLeft(line, "-=_*~+:|,; \t─═┼")) > 0 {
		return false
	}
	for _, stroke := range []string{"---", "===", "___", "***", "~~~", "──", "══", "-|-", "-:|"} {
		if bytes.Contains(line, []byte(stroke)) {
			return true
		}
	}
	return false
}

// isComment recognises a line that starts with "# ", or with "#" when it does
// not have the table's width. So "#1" and "#N/A" can still begin a row.
func (r record) isComment(width int) bool {
	line := bytes.TrimLeft(r.raw, " \t")
	if line[0] != '#' || r.lines > 1 || isMissing(r.at(0)) || isSpreadsheetError(r.at(0)) {
		return false
	}
	return strings.IndexByte(" \r\n", line[1]) >= 0 || len(r.cells) < width || r.extent() > width
}
