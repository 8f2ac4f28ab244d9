package main

import (
	"bytes"
	"encoding/json"
	"reflect"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/gcvselect/gcvselect/internal/input/design"
	"github.com/gcvselect/gcvselect/internal/input/summary"
)

func init() {
	beam.RegisterCoder(reflect.TypeFor[partial](), encodePartial, decodePartial)
	register.Combiner1[partial](&mergeFn{})
}

// partial is the summary of some of the files. The zero value is that of none.
type partial struct {
	summary *summary.Summary
	files   int
}

// mergeFn is the combiner. Every summary has the plan's columns in the plan's
// order, so the order of the merges changes nothing but rounding.
type mergeFn struct {
	MaxMemory     int64 // 0 is each worker's default
	RefuseMissing bool
}

func (f *mergeFn) MergeAccumulators(a, b partial) (partial, error) {
	switch {
	case a.summary == nil:
		return b, nil
	case b.summary == nil:
		return a, nil
	}
	spec := design.Spec{MaxMemory: f.MaxMemory, RefuseMissing: f.RefuseMissing}
	merged, err := summary.Merge(a.summary, b.summary, spec.Limits())
	return partial{summary: merged, files: a.files + b.files}, marked(err)
}

// label is what travels with a summary besides its stored form.
type label struct {
	Name  string
	Files int
}

// encodePartial writes a line of JSON, and then the summary as it is stored. It
// writes nothing for the zero partial.
func encodePartial(p partial) ([]byte, error) {
	if p.summary == nil {
		return nil, nil
	}
	line, err := json.Marshal(label{Name: p.summary.Name, Files: p.files})
	if err != nil {
		return nil, err
	}
	stored, err := p.summary.MarshalBinary()
	return slices.Concat(line, []byte("\n"), stored), marked(err)
}

func decodePartial(data []byte) (partial, error) {
	if len(data) == 0 {
		return partial{}, nil
	}
	line, stored, _ := bytes.Cut(data, []byte("\n"))
	var l label
	if err := json.Unmarshal(line, &l); err != nil {
		return partial{}, err
	}
	s := new(summary.Summary)
	if err := s.UnmarshalBinary(stored); err != nil {
		return partial{}, err
	}
	s.Name = l.Name
	return partial{summary: s, files: l.Files}, nil
}
