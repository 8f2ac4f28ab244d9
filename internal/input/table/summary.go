package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gcvselect/gcvselect/internal/input/source"
)

// Summary is what a whole pass found.
type Summary struct {
	Rows         int
	LeftOutAfter int              // rows of totals after the last block
	TotalsLine   int              // of a closing row of totals; else 0
	Subtotals    int              // other rows of totals. None of these is delivered.
	Unseen       map[int][]string // by field, a few spellings that are not among its levels

	notes    [noteKinds]note
	columns  []Column   // of the first part
	fields   []Field    // of that part
	extremes []extremes // of each field
}

// Warning is something that a pass found and a user should know.
type Warning struct {
	Code, Message string
}

// The codes of the warnings.
const (
	codeRowsDropped = "rows-dropped"
	codeMissingCode = "missing-code"
	codeEncoding    = "encoding"
)

type noteKind int

const (
	encodingNote noteKind = iota
	commentsNote
	ruleNote
	subtotalsNote
	totalsNote
	closingLineNote
	noteKinds
)

// note is a warning about a file. That of the first part stands for all.
type note struct {
	message string
	parts   int
}

func (s *Summary) note(kind noteKind, message error) {
	s.notes[kind] = note{message: message.Error(), parts: 1}
}

// Add takes in the summary of the next part.
func (s *Summary) Add(part Summary) {
	if s.TotalsLine > 0 {
		s.Subtotals++ // that row no longer closes the table
	}
	s.Rows += part.Rows
	s.LeftOutAfter = part.LeftOutAfter
	s.TotalsLine = part.TotalsLine
	s.Subtotals += part.Subtotals
	for field, spellings := range part.Unseen {
		for _, text := range spellings {
			s.addUnseen(field, text)
		}
	}
	for kind, n := range part.notes {
		if s.notes[kind].parts == 0 {
			s.notes[kind].message = n.message
		}
		s.notes[kind].parts += n.parts
	}
	if s.extremes == nil {
		s.columns = part.columns
		s.fields = part.fields
		s.extremes = make([]extremes, len(part.extremes))
	}
	for i := range min(len(s.extremes), len(part.extremes)) {
		s.extremes[i].merge(&part.extremes[i])
	}
}

// addUnseen keeps the first few spellings in sorted order.
func (s *Summary) addUnseen(field int, text string) {
	const most = 5
	unseen := s.Unseen[field]
	at, found := slices.BinarySearch(unseen, text)
	if found || at >= most {
		return
	}
	if s.Unseen == nil {
		s.Unseen = map[int][]string{}
	}
	unseen = slices.Insert(unseen, at, text)
	s.Unseen[field] = unseen[:min(len(unseen), most)]
}

// Warnings tells of the lines that were left out, and of what may have been misread.
func (s *Summary) Warnings() []Warning {
	var warnings []Warning
	for kind, n := range s.notes {
		if n.parts == 0 {
			continue
		}
		w := Warning{Code: codeRowsDropped, Message: n.message}
		if noteKind(kind) == encodingNote {
			w.Code = codeEncoding
		}
		if n.parts > 1 {
			w.Message += fmt.Sprintf(" (and likewise in %s)", source.Plural(n.parts-1, "more part"))
		}
		warnings = append(warnings, w)
	}
	message := s.describeCodes()
	if message != "" {
		warnings = append(warnings, Warning{Code: codeMissingCode, Message: message})
	}
	return warnings
}

// describeCodes returns "" if no number looks like a code for a missing value.
func (s *Summary) describeCodes() string {
	const most = 4
	var places, values []string
	for i := range s.extremes {
		for _, code := range s.extremes[i].codes() {
			value := formatCode(code.value)
			places = append(places, fmt.Sprintf("%s %d times in column %s", value, code.count, columnInMessage(s.columns, s.fields[i].Column)))
			if len(values) < most && !slices.Contains(values, value) {
				values = append(values, value)
			}
		}
	}
	if len(places) == 0 {
		return ""
	}
	list := strings.Join(places[:min(len(places), most)], ", ")
	if len(places) > most {
		list += fmt.Sprintf(" and %d more", len(places)-most)
	}
	return fmt.Sprintf("a repeated value far from all the others is read as data (%s); if it marks a missing value, use --na=%s",
		list, strings.Join(values, ","))
}

// formatCode writes a number so that --na reads it back exactly.
func formatCode(value float64) string { return string(appendNumber(nil, value)) }
