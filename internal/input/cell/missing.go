package cell

import "bytes"

// IsMissing reports whether trimmed text is a missing mark.
func IsMissing(text []byte) bool {
	const longestMark = 4
	if len(text) == 0 {
		return true
	}
	if len(text) > longestMark || IsDigit(text[0]) {
		return false
	}
	return IsOneOf(text, "NA", "N/A", "NaN", "-NaN", "null", "?", ".", "#N/A")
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
	onlySigns := len(bytes.TrimLeft(text, "-–—.*#$€£ ")) == 0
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
