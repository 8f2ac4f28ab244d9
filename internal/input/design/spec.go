package design

import (
	"strings"

	"github.com/gcvselect/gcvselect/internal/input/parts"
	"github.com/gcvselect/gcvselect/internal/input/table"
)

// Spec says which files to read and how. Its fields are the command's arguments
// and flags as typed, and "" is one that was not given.
type Spec struct {
	Data, Y, Covariates string // paths

	Response, Weights, X                    string // COL
	Columns, Drop, Unpenalized, Categorical string // COLS

	// Responses is COLS, in place of Response.
	Responses string

	Penalties []Penalty
	Reading   table.Options

	// RefuseMissing makes a missing number an error.
	RefuseMissing bool

	// MaxMemory is in bytes, and 0 is the default.
	MaxMemory int64
}

// readingOptions adds to s.Reading the names by which the flags ask for columns.
func (s *Spec) readingOptions() table.Options {
	o := s.Reading
	lists := []string{o.Names, s.Response, s.Responses, s.Weights, s.X, s.Columns, s.Drop, s.Unpenalized, s.Categorical}
	for _, p := range s.Penalties {
		lists = append(lists, p.cols)
	}
	o.Names = strings.Join(lists, ",")
	return o
}

// Paths returns every file that s names: each part of a folder or a pattern, and
// of FILE:PART the file.
func (s *Spec) Paths() []string {
	names := []string{s.Data, s.Y, s.Covariates}
	for _, p := range s.Penalties {
		names = append(names, p.paths...)
	}
	var paths []string
	for _, name := range names {
		if name != "" {
			paths = append(paths, parts.Files(name)...)
		}
	}
	return paths
}
