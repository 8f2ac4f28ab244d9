package design

import (
	"slices"

	"github.com/gcvselect/gcvselect/internal/input/table"
)

// chooseResponses finds the response, or each of a list of them.
func (f *frame) chooseResponses() error {
	home := f.data
	if f.y != nil {
		home = f.y
	}
	columns, err := f.responseColumns(home)
	if err != nil {
		return err
	}
	f.hasList = f.spec.Responses != ""
	for _, column := range columns {
		f.responses = append(f.responses, home.want(table.Field{Column: column}))
	}
	return nil
}

func (f *frame) responseColumns(home *sheet) ([]int, error) {
	switch {
	case f.spec.Responses != "":
		return home.findAll(f.spec.Responses)
	case f.spec.Response != "":
		column, err := home.find(f.spec.Response)
		return []int{column}, err
	}
	return []int{home.last()}, nil
}

// responseAt returns the response that is the given column, or nil.
func (f *frame) responseAt(s *sheet, column int) *variable {
	k := slices.IndexFunc(f.responses, func(v *variable) bool { return v.is(s, column) })
	if k < 0 {
		return nil
	}
	return f.responses[k]
}

// responseFlag is the one that chooses the responses.
func (f *frame) responseFlag() string {
	if f.hasList {
		return "--responses"
	}
	return "-y"
}

// responseClash is the error for a response that another flag gives another role.
func (f *frame) responseClash(response *variable, flag string) error {
	if f.hasList {
		return response.sheet.errorf("column %s is a response and is given to %s too; leave it out of one of them",
			response.quoted(), flag)
	}
	role := "the response"
	if f.spec.Response == "" {
		role += ", being the last,"
	}
	return response.sheet.errorf("column %s is %s and is given to %s too; choose the response with -y",
		response.quoted(), role, flag)
}

// responseList returns the responses' names, or nil if there is one that is not in a list.
func (f *frame) responseList() []string {
	if !f.hasList {
		return nil
	}
	var names []string
	for _, v := range f.responses {
		names = append(names, v.name())
	}
	return names
}

// HasList reports whether the responses are a list, however short, so that each
// gets a line of the report and a column of the outputs.
func (f *frame) HasList() bool { return f.hasList }

// gatherResponses returns the responses of the next n rows, row after row, in the
// space of buffer. It is nil if there are none.
func (f *frame) gatherResponses(buffer []float64, n int) []float64 {
	count := len(f.responses)
	if count == 0 {
		return nil
	}
	buffer = resize(buffer, n*count)
	for i := range n {
		for k, v := range f.responses {
			buffer[i*count+k] = v.at(i)
		}
	}
	return buffer
}
