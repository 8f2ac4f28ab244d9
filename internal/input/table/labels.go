package table

import (
	"unicode"
	"unicode/utf8"

	"github.com/gcvselect/gcvselect/internal/input/cell"
)

type labelKind int

const (
	noLabel    labelKind = iota
	sumLabel             // such as Total
	vagueLabel           // such as All, which may be over sums but is a common level too
	meanLabel
)

// summaryWords are the words, in small letters, that label a row of totals.
var summaryWords = kindsByWord(map[labelKind][]string{
	sumLabel: {
		"total", "totals", "subtotal", "subtotals", "sum", "sums",
		"summe", "zwischensumme", "gesamtsumme", "gesamt", "insgesamt", "gesamtergebnis", "zusammen",
		"somme", "totaux", "totaal", "subtotaal", "totale", "subtotale", "totalt", "summa", "razem", "ogółem", "yhteensä",
		"итог", "итого", "всего",
		"合計", "合计", "总计", "總計", "総計", "小計", "小计", "汇总", "集計", "합계", "소계",
	},
	vagueLabel: {"all", "overall", "ergebnis", "suma", "soma", "σ"},
	meanLabel:  {"mean", "average", "avg", "mittelwert", "moyenne"},
})

func kindsByWord(wordsByKind map[labelKind][]string) map[string]labelKind {
	kinds := map[string]labelKind{}
	for kind, words := range wordsByKind {
		for _, word := range words {
			kinds[word] = kind
		}
	}
	return kinds
}

// label is a cell that may say that its row sums up others.
type label struct {
	kind   labelKind
	words  int
	alone  bool // it is no part of a phrase, which may be a name
	column int
}

// wordLengths has, by their first two letters, a bit for each length of summary
// word. Few other words pass that test, which spares them the map.
var wordLengths = func() (lengths [32][32]uint32) {
	for word := range summaryWords {
		if cell.IsLetter(word[0]) {
			lengths[letterIndex(word[0])][letterIndex(word[1])] |= 1 << len(word)
		}
	}
	return lengths
}()

// letterIndex is an ASCII letter's place in the alphabet, in either case.
func letterIndex(c byte) byte { return c % 32 }

// mayHaveLabel is the quick test for readLabel. It is made on most rows of a table
// with text.
func mayHaveLabel(text []byte) bool {
	for i := 0; i < len(text); i++ {
		start := i
		for i < len(text) && cell.IsLetter(text[i]) {
			i++
		}
		if i < len(text) && text[i] >= utf8.RuneSelf {
			return true
		}
		word := text[start:i]
		if len(word) >= 2 && wordLengths[letterIndex(word[0])][letterIndex(word[1])]&(1<<len(word)) != 0 {
			return true
		}
	}
	return false
}

// readLabel recognises "Total", "Grand total:", "North Total" and the like.
func readLabel(text []byte) label {
	const longest = 80 // bytes; more is prose
	var l label
	if len(text) > longest || !mayHaveLabel(text) {
		return l
	}
	var buffer [2 * longest]byte
	word := buffer[:0]
	qualifiers := 0
	for i := 0; i <= len(text); {
		r, size := utf8.DecodeRune(text[i:])
		i += max(size, 1)
		if unicode.IsLetter(r) {
			word = utf8.AppendRune(word, unicode.ToLower(r))
			continue
		}
		if len(word) == 0 {
			continue
		}
		l.words++
		if string(word) == "grand" || string(word) == "sub" {
			qualifiers++
		} else if l.kind == noLabel {
			l.kind = summaryWords[string(word)]
		}
		word = word[:0]
	}
	l.alone = l.kind != noLabel && l.words-qualifiers == 1
	return l
}

// labelsOf returns the labels among the cells of a row.
func (t *Table) labelsOf(row cell.Row) []label {
	var labels []label
	for j := range min(len(row.Cells), len(t.columns)) {
		l := readLabel(row.Cells[j])
		if l.kind != noLabel {
			l.column = j
			labels = append(labels, l)
		}
	}
	return labels
}

// labelColumns returns those in which every row is searched for a label: the
// first, and the first few that are not numbers. Elsewhere a label is found if it
// stands where a number should, or if its row's numbers are sums.
func (t *Table) labelColumns() []int {
	const most = 4
	if t.isMatrix() || t.required == 1 {
		return nil
	}
	var columns []int
	for j := 0; j < t.required && len(columns) < most; j++ {
		if !t.columns[j].Nested && (j == 0 || t.classes[j] != cell.Number) {
			columns = append(columns, j)
		}
	}
	return columns
}

// headHasLabels reports whether a row of the head, but for the table's last, has a
// label of sums.
func (t *Table) headHasLabels() bool {
	columns := t.labelColumns()
	for _, row := range t.headWithoutLastRow() {
		for _, j := range columns {
			if readLabel(row.At(j)).kind == sumLabel {
				return true
			}
		}
	}
	return false
}
