package table

import (
	"bytes"
	"slices"
	"strconv"

	"github.com/gcvselect/gcvselect/internal/input/cell"
	"github.com/gcvselect/gcvselect/internal/input/source"
)

// asides are the lines among the rows that were passed over, though they might
// have been meant as rows.
type asides struct {
	comments     int // of the table's width, in a first column of text
	firstComment int
	firstRule    int // line of dashes or stars in a series, or 0
}

func (a *asides) addComment(line int) {
	if a.comments == 0 {
		a.firstComment = line
	}
	a.comments++
}

// takeAsides acts on the remarks on the lines above a row, which come first, and
// returns those on the row itself.
func (p *pass) takeAsides(remarks []remark) []remark {
	for i, r := range remarks {
		switch r.kind {
		case blankLine:
			p.blanks = append(p.blanks, r.line)
		case doubtfulComment:
			p.asides.addComment(r.line)
		case ruleLine:
			if p.asides.firstRule == 0 {
				p.asides.firstRule = r.line
			}
		default:
			return remarks[i:]
		}
	}
	return nil
}

// isClosingLine recognises a last line that is no row, and says nothing that could
// be one: an instrument's "END OF DATA", or a database's count of the rows.
func (p *pass) isClosingLine(e *entry) bool {
	t := p.table
	row := e.cells()
	if p.summary.Rows == 0 || e.has(runawayQuote) || e.has(secondTable) {
		return false
	}
	if bytes.ContainsAny(row.Text, "0123456789") && !isCountOfRows(row.Text, p.summary.Rows) {
		return false
	}
	if e.has(raggedRow) {
		return true
	}
	for j, class := range t.classes {
		text := row.At(j)
		if class.IsValue() && cell.Classify(text) == cell.Text && !t.missing.HasText(text) {
			return true
		}
	}
	return false
}

// isCountOfRows recognises "(40 rows)" and "40 rows selected.", if the count is right.
func isCountOfRows(line []byte, rows int) bool {
	words := bytes.Fields(bytes.Trim(cell.Trim(line), `(),;."`))
	return len(words) >= 2 && string(words[0]) == strconv.Itoa(rows) && cell.IsOneOf(words[1], "row", "rows", "row(s)", "records")
}

// adviseFooter adds to the problem of a row without a single number, which may be
// a note.
func (p *pass) adviseFooter(e *entry, problem string) string {
	cells := e.cells().Cells
	hasNumber := slices.ContainsFunc(cells, func(text []byte) bool { return cell.Classify(text) == cell.Number })
	if hasNumber || len(cells) == 0 {
		return problem
	}
	return problem + "; for notes on the last lines, use --footer"
}

// completeSummary words what the pass has to warn of.
func (p *pass) completeSummary() {
	t := p.table
	s := &p.summary
	word := p.foreignWord()
	if word != nil {
		s.note(encodingNote, t.file.Errorf(0, "%s", foreignProblem(word)))
	}
	a := p.asides
	if a.comments > 0 {
		s.note(commentsNote, t.file.Errorf(a.firstComment, "left out %s as comments, from here on, that could be rows with a label that begins with #; "+
			"use --comments no if they are rows, or --comments yes if they are not", source.Plural(a.comments, "line")))
	}
	line := p.asides.firstRule
	if 0 < line && line < p.latestLine {
		s.note(ruleNote, t.file.Errorf(line, "left out this line and any others of dashes or stars, which moves the later values up; "+
			"if they mark missing values, name them with --na"))
	}
	slices.Sort(p.totalLines)
	if s.Subtotals > 0 {
		s.note(subtotalsNote, t.file.Errorf(p.totalLines[0], "left out %s of subtotals, of which this is the first",
			source.Plural(s.Subtotals, "row")))
	}
	if s.TotalsLine > 0 {
		s.note(totalsNote, t.file.Errorf(s.TotalsLine, "left out the last row, which holds totals of those above"))
	}
	s.extremes = p.ledger.extremes
	s.columns = t.columns
	s.fields = p.Fields
}

// foreignWord returns a word in an encoding that was not guessed, or nil. Past the
// head only levels are searched, since no other text bears on a fit.
func (p *pass) foreignWord() []byte {
	if p.table.foreign != nil {
		return p.table.foreign
	}
	var levels [][]byte
	for _, c := range p.converters {
		levels = append(levels, c.undecoded...)
	}
	slices.SortFunc(levels, bytes.Compare)
	return cell.ForeignWord(bytes.Join(slices.CompactFunc(levels, bytes.Equal), []byte{'\n'}))
}

func foreignProblem(word []byte) string {
	return "the text is not UTF-8, and as Windows-1252 it has words like " + cell.Quote(word) +
		"; name its encoding with --encoding, such as gbk, big5, shift_jis, euc-kr or windows-1251"
}
