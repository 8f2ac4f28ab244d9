package source

import (
	"strconv"
	"unicode/utf8"
)

// Quote returns text from an input quoted and shortened for a message, with
// nothing in it that a terminal would act on.
func Quote(text string) string {
	const longest = 48 // characters
	count := 0
	for i := range text {
		count++
		if count > longest {
			return strconv.Quote(text[:i] + "…")
		}
	}
	return strconv.Quote(text)
}

// printableName quotes a path only when it is unsafe or invisible as it stands.
func printableName(name string) string {
	safe := name != "" && utf8.ValidString(name)
	for _, r := range name {
		safe = safe && strconv.IsGraphic(r)
	}
	if safe {
		return name
	}
	return strconv.Quote(name)
}

// Plural returns "1 row", "2 rows" and the like, for a message.
func Plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}
