package cell

// Class is what a cell looks like before its column is known.
type Class int

// The classes, and after them their number.
const (
	Missing Class = iota
	Number
	Date
	Text
	Classes
)

// IsValue reports whether c is a number or a date, which a name seldom is.
func (c Class) IsValue() bool { return c == Number || c == Date }

// Classify takes a number in either notation for a number.
func Classify(text []byte) Class {
	text = Clean(text)
	if IsMissing(text) {
		return Missing
	}
	for _, mark := range [...]byte{'.', ','} {
		num, ok := NewNotation(mark).Parse(text)
		if ok && num.Kind != Word {
			return Number
		}
	}
	if _, ok := ParseDate(text); ok {
		return Date
	}
	return Text
}
