package delimited

import (
	"bytes"

	"github.com/gcvselect/gcvselect/internal/input/cell"
)

// guessNotation lets every field that only one notation can read vote for it.
func guessNotation(rows []record, d Dialect) cell.Notation {
	const enoughVotes = 2000
	point := cell.NewNotation('.')
	comma := cell.NewNotation(',')
	var forPoint, forComma int
	var doubtfulPoints, doubtfulCommas bool // fields like 1.234 and like 1,234
	for _, r := range rows {
		if forPoint+forComma > enoughVotes {
			break
		}
		for _, f := range r.fields {
			if !bytes.ContainsAny(f.text, ".,") {
				continue
			}
			text := cell.Clean(f.text)
			_, readsWithPoint := point.Parse(text)
			withComma, readsWithComma := comma.Parse(text)
			switch {
			case readsWithPoint && readsWithComma && withComma.Ambiguous:
				doubtfulPoints = true
			case readsWithPoint && readsWithComma:
				doubtfulCommas = true
			case readsWithPoint:
				forPoint++
			case readsWithComma:
				forComma++
			}
		}
	}
	switch {
	case forComma > forPoint:
		return comma
	case forPoint > 0 || d == ',':
		return point
	case doubtfulPoints && !doubtfulCommas && d == ';':
		// Taking the doubtful mark for a group mark sends it to be refused.
		comma.Unsure = true
		return comma
	}
	point.Unsure = true
	return point
}
