package decimal

import "math"

// ScanFields converts the fields from text[start] on into values, for as long as
// each is a finite number with nothing but spaces before it. A field ends at the
// separator, which must be no part of a number, or at a CR or LF, which also ends
// the run. ScanFields returns how many it converted, and the index of the byte that
// ends the last of them, which is start − 1 if there is none.
func (p Parser) ScanFields(text []byte, start int, separator byte, values []float64) (count, end int) {
	end = start - 1
	for count < len(values) {
		if hasAssembly {
			n, last := p.scanUsualFields(text, end+1, separator, values[count:])
			count += n
			end = last
			if count == len(values) || n > 0 && text[end] != separator {
				break
			}
		}
		value, after, ok := p.scanField(text, end+1, separator)
		if !ok {
			break
		}
		values[count] = value
		count++
		end = after
		if text[end] != separator {
			break
		}
	}
	return count, end
}

// scanField is the plain twin of scanUsualFields, for one field of any form.
func (p Parser) scanField(text []byte, start int, separator byte) (value float64, end int, ok bool) {
	for start < len(text) && text[start] == ' ' {
		start++
	}
	value, end = p.Scan(text, start)
	if end == start || end >= len(text) || math.Abs(value) > math.MaxFloat64 {
		return 0, 0, false
	}
	next := text[end]
	return value, end, next == separator || next == '\n' || next == '\r'
}
