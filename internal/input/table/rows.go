package table

import (
	"fmt"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/input/source"
)

// fault is a problem at a line, counted from the start of a chunk.
type fault struct {
	line    int
	problem string
}

// rowParser turns chunks into rows. Each goroutine of a pass has its own.
type rowParser struct {
	table   *Table
	rules   []rule
	fields  [][]int // of each column
	direct  []int   // for each column, the one field that takes its plain numbers as they are, or −1
	pending []pendingCell
	cells   []cell
	surveys []*survey        // nil unless the pass is a survey
	levels  []map[string]int // by field, the level of each spelling met
	unseen  map[int][]string
}

// pendingCell is a wanted cell that is not a plain number. It waits until its
// row is known to be whole and not the last.
type pendingCell struct {
	text         []byte
	column, line int
}

// parse fills c from its text. If hold is set, it stops short of converting the
// last row, which may be a row of totals if no other chunk has more.
func (p *rowParser) parse(c *chunk, hold bool) {
	c.reset(len(p.rules))
	text, width := c.text, len(p.rules)
	at, line := p.skipNonRows(c, 0, 0)
	c.leading = len(c.lines)
	for at < len(text) {
		c.hasRows = true
		row := len(c.lines)
		c.values = slices.Grow(c.values, width)[:(row+1)*width]
		c.lines = append(c.lines, line)
		values := c.values[row*width:]
		end, lines, bad := p.split(text, at, line, values)
		next, nextLine := p.skipNonRows(c, end, line+lines)
		c.body = row
		if hold && next == len(text) {
			c.last, line = text[at:end], nextLine
			break
		}
		// Blank rows may have moved the values.
		if c.fault = bad; bad == nil {
			c.fault = p.convertPending(c, c.values[row*width:])
		}
		if c.fault != nil {
			break
		}
		c.previous = text[at:end]
		c.body, at, line = len(c.lines), next, nextLine
	}
	c.lineCount = line
	if c.hasRows {
		addRows(c.sums, c.values[c.leading*width:c.body*width])
	}
}

// skipNonRows passes over empty rows, rules and comments from text[at]. Where
// blank lines are missing values, it appends them to c.
func (p *rowParser) skipNonRows(c *chunk, at, line int) (int, int) {
	t := p.table
	for at < len(c.text) && !startsRow(c.text[at:]) {
		r := t.dialect.record(c.text, at, p.cells)
		p.cells = r.cells
		empty := r.isEmpty(t.dialect)
		if !empty && !r.isRule() && !r.isComment(t.width) {
			break
		}
		if empty && t.keepBlank {
			c.lines, c.values = append(c.lines, line), p.appendBlankRow(c.values)
		}
		at, line = at+len(r.raw), line+r.lines
	}
	return at, line
}

// startsRow spares most rows from being split twice: a letter or digit before
// any sign of a comment, a fence or a line end can only belong to a row.
func startsRow(text []byte) bool {
	for _, c := range text {
		if isDigit(c) || isLetter(c) {
			return true
		}
		if c == '#' || c == '`' || isLineEnd(c) {
			break
		}
	}
	return false
}

func (p *rowParser) appendBlankRow(values []float64) []float64 {
	for i := range p.rules {
		value := math.NaN()
		// Blank lines at the ends of the file are no rows, so they leave no trace.
		if r := &p.rules[i]; r.Kind == Date && !r.Ordered {
			value = 0
		} else if r.index != nil {
			value = -1
			if level, ok := r.index[""]; ok {
				value = float64(level)
			}
		}
		values = append(values, value)
	}
	return values
}

// split reads the row at text[start], which begins on the given line. Plain
// numbers go straight into values, and other wanted cells into p.pending. It
// returns where the row ends and how many lines it spans.
func (p *rowParser) split(text []byte, start, line int, values []float64) (end, lines int, bad *fault) {
	t := p.table
	d, numbers, direct := t.dialect, t.notation.plain, p.direct
	if byte(d) == t.notation.mark {
		direct = nil // only quotes can keep such a number together
	}
	p.pending = p.pending[:0]
	count, extra := 0, false
	for i := start; ; i++ {
		if uint(count) < uint(len(direct)) && direct[count] >= 0 {
			for text[i] == ' ' {
				i++
			}
			value, after := numbers.Scan(text, i)
			if c := text[after]; d.endsCell(c) && after > i && value-value == 0 {
				values[direct[count]] = value
				count, i = count+1, after
				if isLineEnd(c) {
					end = afterLineEnd(text, i)
					break
				}
				continue
			}
		}
		var c cell
		c, i = d.cell(text, i)
		if c.runaway && bad == nil {
			bad = &fault{line + lines, fmt.Sprintf("column %d: %s", count+1, runawayQuote(c))}
		}
		if d.counts(c) {
			if count >= t.required {
				extra = extra || !c.isBlank()
			} else if len(p.fields[count]) > 0 {
				p.pending = append(p.pending, pendingCell{c.text, count, line + lines})
			}
			count++
		}
		lines += int(c.breaks)
		if isLineEnd(text[i]) {
			end = afterLineEnd(text, i)
			break
		}
	}
	if bad == nil && (count < t.required || extra) {
		bad = &fault{line, t.raggedRow(text[start:end], count)}
	}
	for column := t.required; column < len(p.fields); column++ {
		p.pending = append(p.pending, pendingCell{nil, column, line})
	}
	return end, lines + 1, bad
}

func (t *Table) raggedRow(raw []byte, count int) string {
	remedy := "complete it with empty cells or NA, or start the line with # if it is a note"
	if count > t.required {
		remedy = "quote any cell that holds the separator, or set --separator"
	}
	return fmt.Sprintf("the row %s has %s, but the table has %s (read as %v); %s",
		quote(clean(raw)), source.Plural(count, "field"), source.Plural(t.required, "column"), t.dialect, remedy)
}

func (p *rowParser) convertPending(c *chunk, values []float64) *fault {
	for _, cell := range p.pending {
		for _, i := range p.fields[cell.column] {
			var problem string
			if values[i], problem = p.convert(c, i, cell); problem != "" {
				return &fault{cell.line, p.table.cellProblem(cell.column, cell.text, problem)}
			}
		}
	}
	return nil
}
