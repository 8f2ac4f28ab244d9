package design

import (
	"slices"

	"github.com/gcvselect/gcvselect/internal/input/table"
)

// Spec says which files to read and how. Its fields are the command's arguments
// and flags as typed, and "" is one that was not given.
type Spec struct {
	Data, Y, Covariates string // paths

	Response, Weights, X                    string // COL
	Columns, Drop, Unpenalized, Categorical string // COLS

	Penalties []Penalty
	Reading   table.Options

	// RefuseMissing makes a missing number an error.
	RefuseMissing bool

	// MaxMemory is in bytes, and 0 is the default.
	MaxMemory int64
}

// Paths returns every file that s names.
func (s *Spec) Paths() []string {
	paths := []string{s.Data, s.Y, s.Covariates}
	for _, p := range s.Penalties {
		paths = append(paths, p.paths...)
	}
	return slices.DeleteFunc(paths, func(path string) bool { return path == "" })
}

// hasReadingFlags reports whether a flag overrides a guess about delimited text.
func (s *Spec) hasReadingFlags() bool {
	given := s.Reading
	given.KeepBlank = false // the command's choice, not a flag
	return given != table.Options{}
}
