package flags

import (
	"regexp"
	"slices"
	"strings"
)

// The library advises a Go caller, as in
//
//	the fit nearly interpolates the data. Settings.Gamma = 1.4 gives a smoother fit
//
// This file turns that into advice for the command at hand. Each pattern matches
// quoted text first, so that a column's name or a cell is passed over whole.
const (
	quotedPattern = `"(?:[^"\\]|\\.)*"`
	numberPattern = `-?\d+(?:\.\d+)?(?:e[-+]?\d+)?`
	valuePattern  = quotedPattern + `|` + numberPattern + `|true\b`
)

var (
	fieldOrQuote       = regexp.MustCompile(quotedPattern + `|\b([A-Z]\w*\.[A-Z]\w*)(?: = (` + valuePattern + `))?`)
	flagOrQuote        = regexp.MustCompile(quotedPattern + `|(?:^|[ (])--?([a-z][a-z0-9-]*)`)
	otherCommand       = regexp.MustCompile(`gcv (?:fit|smooth|predict|reduce)\b`)
	sentenceEndOrQuote = regexp.MustCompile(quotedPattern + `|\. `)
)

// Reword writes the fields that a message names as flags, and leaves out each
// sentence that advises a flag that the command does not accept. The first
// sentence says what is wrong, and always stays.
func (o *Options) Reword(message string) string {
	all := sentences(fieldOrQuote.ReplaceAllStringFunc(message, o.asFlag))
	if o.command.ID == Criteria { // which runs each criterion, and has no flag for one
		all[0] = strings.ReplaceAll(all[0], "--criterion ", "criterion ")
	}
	advice := slices.DeleteFunc(all[1:], o.namesForeignFlag)
	return strings.Join(all[:1+len(advice)], ". ")
}

// asFlag rewrites a match of fieldOrQuote. One that no flag sets stays as it is.
func (o *Options) asFlag(match string) string {
	parts := fieldOrQuote.FindStringSubmatch(match)
	field := parts[1]
	value := strings.Trim(parts[2], `"`)
	for f := range o.table() {
		if implied, ok := f.implies[field]; ok {
			return f.spelling() + " " + implied
		}
		if !slices.Contains(f.fields, field) {
			continue
		}
		if value == "" || f.value == "" {
			return f.spelling()
		}
		return f.spelling() + " " + value
	}
	return match
}

// sentences cuts a message at each full stop that is not in quotes.
func sentences(message string) []string {
	var all []string
	start := 0
	for _, span := range sentenceEndOrQuote.FindAllStringIndex(message, -1) {
		if message[span[0]] == '.' {
			all = append(all, message[start:span[0]])
			start = span[1]
		}
	}
	return append(all, message[start:])
}

// namesForeignFlag reports whether a sentence names a flag that only other commands
// accept. One that says which command, as in "gcv fit --save", does no harm.
func (o *Options) namesForeignFlag(sentence string) bool {
	if otherCommand.MatchString(sentence) {
		return false
	}
	for _, match := range flagOrQuote.FindAllStringSubmatch(sentence, -1) {
		name := match[1]
		for f := range o.table() {
			if name != "" && (name == f.name || name == f.short) && !o.command.accepts(f) {
				return true
			}
		}
	}
	return false
}

// Reworded is [Options.Reword] for an error, which stays its cause.
func (o *Options) Reworded(err error) error {
	return rewordedError{message: o.Reword(err.Error()), cause: err}
}

type rewordedError struct {
	message string
	cause   error
}

func (e rewordedError) Error() string { return e.message }
func (e rewordedError) Unwrap() error { return e.cause }
