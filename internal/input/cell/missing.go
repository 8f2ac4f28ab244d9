package cell

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"strings"
)

// IsMissing reports whether trimmed text is a missing mark in any file.
func IsMissing(text []byte) bool {
	const longestMark = 4
	if len(text) == 0 {
		return true
	}
	if len(text) > longestMark || IsDigit(text[0]) {
		return false
	}
	switch string(text) {
	case `\N`, // PostgreSQL and MySQL
		"<NA>", "NaT": // R and pandas
		return true
	}
	return IsOneOf(text, "NA", "N/A", "NaN", "-NaN", "null", "?", ".", "#N/A")
}

// Marks are the further missing marks that a user declares.
type Marks struct {
	texts   []string
	numbers []float64
}

// ParseMarks reads a list such as "-999,***".
func ParseMarks(list string) Marks {
	var m Marks
	for mark := range strings.SplitSeq(list, ",") {
		mark = strings.TrimSpace(mark)
		if mark == "" {
			continue
		}
		value, ok := NewNotation('.').Plain.Parse([]byte(strings.Replace(mark, "−", "-", 1)))
		if !ok {
			m.texts = append(m.texts, mark)
			continue
		}
		m.numbers = append(m.numbers, value)
		// Data that was once in single precision has its −99.9 as −99.90000153. A
		// mark of many digits would match other numbers too that way.
		single := float32(value)
		if single != 0 && float64(single) != value && shortestDecimal(single) == value {
			m.numbers = append(m.numbers, float64(single))
		}
	}
	return m
}

// shortestDecimal returns the number with the fewest digits that rounds to x.
func shortestDecimal(x float32) float64 {
	value, err := strconv.ParseFloat(strconv.FormatFloat(float64(x), 'e', -1, 32), 64)
	if err != nil {
		return math.NaN()
	}
	return value
}

// None reports whether no mark is declared.
func (m Marks) None() bool { return len(m.texts) == 0 && len(m.numbers) == 0 }

// HasText reports whether text is one of the marks that are no numbers, in any
// letter case.
func (m Marks) HasText(text []byte) bool {
	return len(m.texts) > 0 && IsOneOf(Clean(text), m.texts...)
}

// HasNumber reports whether value is one of the marks.
func (m Marks) HasNumber(value float64) bool { return slices.Contains(m.numbers, value) }

// Has reports whether text is one of the marks, or a number with the value of one.
func (m Marks) Has(text []byte, n Notation) bool {
	if m.HasText(text) {
		return true
	}
	if len(m.numbers) == 0 {
		return false
	}
	num, ok := n.Parse(Clean(text))
	return ok && m.HasNumber(num.Value)
}

// IsSpreadsheetError recognises #DIV/0!, #NAME? and the like.
func IsSpreadsheetError(text []byte) bool {
	if len(text) <= 2 || text[0] != '#' {
		return false
	}
	last := text[len(text)-1]
	return last == '!' || last == '?'
}

// IsPlaceholder recognises what stands in for a number without being a missing
// mark, such as <0.1 or a dash. It is no evidence that its column is text.
func IsPlaceholder(text []byte) bool {
	isBound := len(text) > 1 && (text[0] == '<' || text[0] == '>') && StartsLikeNumber(text)
	onlySigns := len(bytes.TrimLeft(text, "-–—.…:*#$€£ ")) == 0
	return isBound || onlySigns || IsSpreadsheetError(text)
}

// StartsLikeNumber recognises a mistyped number, but not a unit such as 1/s.
func StartsLikeNumber(text []byte) bool {
	if IsSpreadsheetError(text) {
		return true
	}
	digits := bytes.TrimLeft(text, "+-.<>~ ")
	return len(digits) > 0 && IsDigit(digits[0]) && !bytes.ContainsAny(text, "/^")
}
