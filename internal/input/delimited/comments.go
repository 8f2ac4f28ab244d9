package delimited

import (
	"bytes"
	"slices"
	"strings"
	"unicode"

	"github.com/gcvselect/gcvselect/internal/input/cell"
)

// startsWithHash reports whether r could be a comment. #N/A and #DIV/0! are values.
func (r record) startsWithHash() bool {
	line := bytes.TrimLeft(r.raw, " \t")
	return line[0] == '#' && r.lines == 1 && !cell.IsMissing(r.at(0)) && !cell.IsSpreadsheetError(r.at(0))
}

// isComment recognises a line that starts with # and does not have the table's
// width. One that has it is as --comments says, or else a comment if a blank
// follows the #, so that "#1" can still begin a row.
func (g *grammar) isComment(r record, width int) bool {
	switch {
	case !r.startsWithHash():
		return false
	case !r.hasWidth(width):
		return true
	case g.comments != Guess:
		return g.comments == Yes
	}
	next := bytes.TrimLeft(r.raw, " \t")[1]
	return next == ' ' || isLineEnd(next)
}

// isCommentAtAnyWidth is isComment before the table's width is known. Where rows
// may begin with #, it tells them by their values.
func (g *grammar) isCommentAtAnyWidth(r record) bool {
	if g.comments == No && r.startsWithHash() {
		return !slices.ContainsFunc(r.fields, func(f field) bool { return cell.Classify(f.value()).IsValue() })
	}
	return g.isComment(r, len(r.fields))
}

// mayBeRow reports whether a comment may as well be a row whose label begins with
// "# ", in a table whose columns are of the given classes.
func (g *grammar) mayBeRow(comment record, classes []cell.Class) bool {
	return g.comments == Guess && len(classes) > 1 && classes[0] == cell.Text && comment.hasWidth(len(classes))
}

// commentsAboveRows returns those with a letter or a digit in them.
func (g *layoutGuess) commentsAboveRows() []record {
	var comments []record
	for _, r := range g.all {
		if len(g.rows) > 0 && r.line >= g.rows[0].line {
			break
		}
		hasWords := bytes.ContainsFunc(r.raw, func(c rune) bool { return unicode.IsLetter(c) || unicode.IsDigit(c) })
		if hasWords && g.file.grammar.isComment(r, g.width) {
			comments = append(comments, r)
		}
	}
	return comments
}

// readsAsRow reports whether r has values where the rows do, and no names there.
func (g *layoutGuess) readsAsRow(r record) bool {
	agree, differ := g.compare(r)
	return g.fits(r) && agree > 0 && differ == 0
}

// commentedHeader returns the comment that names the columns, as numpy writes
// its header, or nil. Prose can have a word for each column by chance, so that is
// the last comment before the data, unless the flags name columns by another's words.
func (g *layoutGuess) commentedHeader() *record {
	var last *record
	comments := slices.DeleteFunc(g.commentsAboveRows(), g.readsAsRow)
	for i, comment := range slices.Backward(comments) {
		names, ok := g.namesIn(comment)
		if ok && g.flagsUseOneOf(names) {
			return &names
		}
		if ok && i == len(comments)-1 {
			last = &names
		}
	}
	return last
}

// namesIn reports whether a comment has a name for each column.
func (g *layoutGuess) namesIn(comment record) (record, bool) {
	for _, d := range []Dialect{g.file.grammar.Dialect, spaces} {
		words := grammar{Dialect: d}
		names := words.record(bytes.TrimLeft(comment.raw, "# \t"), 0, nil)
		names.line = comment.line
		if names.extent() == g.used() && names.distinctNames() > 0 && !isOctaveKey(comment.raw) {
			return names, true
		}
	}
	return record{}, false
}

func (g *layoutGuess) flagsUseOneOf(names record) bool {
	used := map[string]bool{}
	for name := range strings.SplitSeq(g.file.given.Names, ",") {
		used[cell.Fold(cell.Normalize(name))] = true
	}
	return slices.ContainsFunc(names.fields, func(f field) bool {
		// A number in a flag is more likely a position.
		return isText(f.text) && used[cell.Fold(cell.Normalize(string(cell.Clean(f.text))))]
	})
}

// doubtfulComments returns the lines of the comments that may be the first rows.
func (g *layoutGuess) doubtfulComments() []int {
	var lines []int
	for _, r := range g.commentsAboveRows() {
		belowHeader := g.header != nil && r.line > g.header.line
		if g.file.grammar.mayBeRow(r, g.classes) && (belowHeader || g.header == nil && g.readsAsRow(r)) {
			lines = append(lines, r.line)
		}
	}
	return lines
}

// adviseComments adds to an error about a table without rows, if they may all have
// been taken for comments.
func (g *layoutGuess) adviseComments() string {
	mayBeRow := func(r record) bool { return r.startsWithHash() && len(r.fields) > 1 && len(r.fields) >= g.width }
	if g.file.grammar.comments == Guess && slices.ContainsFunc(g.all, mayBeRow) {
		return "; if the lines that begin with # are rows, use --comments no"
	}
	return ""
}
