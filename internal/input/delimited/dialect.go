package delimited

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/gcvselect/gcvselect/internal/input/cell"
)

// grammar is how a text falls into records and fields. Its methods take text that
// ends with a line end:
//
//   - A line ends at LF, CRLF, CR or the CRCRLF of a twice-translated file.
//   - A quote opens a field only at its start, padding aside. Inside, a doubled
//     quote is a quote, and separators and line ends are text.
type grammar struct {
	Dialect
	backslash bool       // inside quotes, \" is a quote too, as R and MySQL write it
	comments  Answer     // whether a line of the table's width that begins with # is one
	missing   cell.Marks // those of --na
}

// Dialect is the byte that separates fields.
type Dialect byte

// The dialects that no single byte separates.
const (
	spaces    Dialect = ' '  // runs of spaces and tabs
	OneColumn Dialect = '\n' // nothing separates
)

// ParseSeparator reads the value of --separator. It returns 0 for a separator
// that is to be guessed.
func ParseSeparator(text string) (Dialect, bool) {
	switch strings.ToLower(text) {
	case "", "auto":
		return 0, true
	case "comma":
		return ',', true
	case "semicolon":
		return ';', true
	case "tab", `\t`, "\t":
		return '\t', true
	case "bar", "pipe":
		return '|', true
	case "space", "spaces", "whitespace", " ":
		return spaces, true
	case "none":
		return OneColumn, true
	}
	const marks = ",;|:!$%&'*/=@\\^_`~\x1f" // those that no number and no quote holds
	return Dialect(text[0]), len(text) == 1 && strings.Contains(marks, text)
}

func (d Dialect) String() string {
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
	case OneColumn:
		return "one column"
	}
	return fmt.Sprintf("separated by %q", rune(d))
}

func isLineEnd(c byte) bool { return c == '\n' || c == '\r' }

func (d Dialect) isPadding(c byte) bool { return c == ' ' || c == '\t' && d != '\t' }

// endsField reports whether c is a separator or a line end.
func (d Dialect) endsField(c byte) bool {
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

// field is the text between two separators, without its quotes.
type field struct {
	text   []byte
	breaks int32 // line ends inside the quotes
	quoted bool
	// runaway marks an opening quote that is never closed, or that is closed on
	// a later line by what is plainly the opening quote of another field.
	runaway bool
	missing bool // it is a mark of --na; only a record's fields know that
}

// value returns the trimmed text, with NA for a declared mark.
func (f field) value() []byte {
	if f.missing {
		return []byte("NA")
	}
	return cell.Trim(f.text)
}

// hasStrayQuote reports whether the field opens with a quote that does not close it.
func (f field) hasStrayQuote() bool { return !f.quoted && len(f.text) > 0 && f.text[0] == '"' }

func (f field) isBlank() bool { return len(cell.Trim(f.text)) == 0 }

// runawayProblem words what is wrong with a runaway field.
func (f field) runawayProblem() string {
	const enoughToQuote = 256 // the field may run to the end of the file
	opening := cell.Quote(f.text[:min(len(f.text), enoughToQuote)])
	return fmt.Sprintf("the quote that opens %s is not closed where its cell ends; close it, and double any quote inside", opening)
}

// field reads the field at text[start] and returns the index of the separator
// or line end after it.
func (g *grammar) field(text []byte, start int) (field, int) {
	for g.isPadding(text[start]) {
		start++
	}
	if text[start] == '"' {
		return g.quotedField(text, start)
	}
	end := g.endOfField(text, start)
	return field{text: text[start:end]}, end
}

func (d Dialect) endOfField(text []byte, i int) int {
	for !d.endsField(text[i]) {
		i++
	}
	return i
}

func (g *grammar) quotedField(text []byte, open int) (field, int) {
	closing := g.closingQuote(text, open)
	if closing < 0 {
		return field{text: text[open:], runaway: true}, len(text) - 1
	}
	inside := text[open+1 : closing]
	breaks := int32(countLineEnds(inside))
	end := g.endOfField(text, closing+1)
	if len(cell.Trim(text[closing+1:end])) > 0 {
		// As in "Big" Joe, the quotes are part of the text.
		return field{text: text[open:end], breaks: breaks, runaway: breaks > 0}, end
	}
	if bytes.IndexByte(inside, '"') >= 0 {
		inside = g.unescape(inside)
	}
	return field{text: inside, breaks: breaks, quoted: true}, end
}

// unescape returns a copy of the inside of quotes, with each quote as itself.
func (g *grammar) unescape(inside []byte) []byte {
	text := make([]byte, 0, len(inside))
	for i := 0; i < len(inside); i++ {
		escapes := inside[i] == '"' || inside[i] == '\\' && g.backslash
		if escapes && i+1 < len(inside) && inside[i+1] == '"' {
			i++
		}
		text = append(text, inside[i])
	}
	return text
}

// closingQuote returns the index of the quote that closes text[open], or −1.
func (g *grammar) closingQuote(text []byte, open int) int {
	for i := open + 1; i < len(text); i++ {
		if text[i] == '\\' && g.backslash {
			i++
			continue
		}
		if text[i] != '"' {
			continue
		}
		doubled := i+1 < len(text) && text[i+1] == '"'
		if !doubled {
			return i
		}
		i++
	}
	return -1
}

// counts reports whether f is a field rather than spaces at the end of a line.
func (d Dialect) counts(f field) bool { return d != spaces || f.quoted || len(f.text) > 0 }

// wholeRecords returns the length of the longest prefix of text that is known
// to hold whole records. Text starts at a record and may stop anywhere.
func (g *grammar) wholeRecords(text []byte) int {
	whole := 0
	// Invariant: text[i] is outside quotes, and whole is the last cut before it.
	for i := 0; ; i++ {
		quote := nextQuote(text, i)
		whole = max(whole, lastCut(text, i, quote))
		if quote == len(text) {
			return whole
		}
		i = quote
		if g.opensField(text, quote) {
			i = g.closingQuote(text, quote)
		}
		if i < 0 {
			return whole
		}
	}
}

// nextQuote returns the index of the first quote from text[i] on, or len(text).
func nextQuote(text []byte, i int) int {
	if i+1 < len(text) && text[i+1] == '"' && text[i] != '"' {
		return i + 1 // one quoted field after another is too near to search for
	}
	distance := bytes.IndexByte(text[i:], '"')
	if distance < 0 {
		return len(text)
	}
	return i + distance
}

// lastCut returns the index after the last whole line end in text[from:to], or 0.
func lastCut(text []byte, from, to int) int {
	for i := to - 1; i >= from; i-- {
		if text[i] == '\n' || text[i] == '\r' && endsAlone(text[i+1:]) {
			return i + 1
		}
	}
	return 0
}

// endsAlone reports whether a CR followed by rest is a line end by itself, which
// it is only if no LF can follow.
func endsAlone(rest []byte) bool {
	rest = bytes.TrimPrefix(rest, []byte("\r"))
	return len(rest) > 0 && rest[0] != '\n'
}

// opensField reports whether the quote at text[quote], outside quotes, opens a field.
func (d Dialect) opensField(text []byte, quote int) bool {
	for i := quote - 1; i >= 0 && !d.endsField(text[i]); i-- {
		if !d.isPadding(text[i]) {
			return false
		}
	}
	return true
}
