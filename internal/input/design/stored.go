package design

import (
	"context"
	"slices"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/input/format"
	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/input/summary"
	"github.com/gcvselect/gcvselect/internal/input/table"
	"github.com/gcvselect/gcvselect/linsys"
)

// A summary as DATA is a frame that has been scanned already: it has the columns,
// their roles and the counts of a pass, and sums in place of rows.

// isSummary reports whether DATA is a summary, or a folder or a pattern that begins with one.
func isSummary(ctx context.Context, files *Files, data string) (bool, error) {
	paths, err := files.list(data)
	if err != nil {
		return false, err
	}
	first, err := identify(ctx, files, paths[0])
	return first.isSummary, err
}

// openStored is OpenRegression for a DATA that is a summary, but for the penalties.
func openStored(ctx context.Context, files *Files, spec Spec) (*Regression, error) {
	s, err := readStored(ctx, files, spec)
	if err != nil {
		return nil, err
	}
	responses, err := wantedResponses(spec, s)
	if err != nil {
		return nil, err
	}
	r := &Regression{frame: storedFrame(spec, s, responses)}
	if err := r.checkSomeUsed(); err != nil {
		return nil, err
	}
	places := make([]int, len(responses))
	for k, j := range responses {
		places[k] = slices.Index(s.Responses, j)
	}
	r.Data, err = s.Settled(places)
	if err != nil {
		return nil, r.Blame(err)
	}
	if spec.Unpenalized != "" {
		r.Unpenalized, err = r.coefficientsOf("--unpenalized", spec.Unpenalized)
	}
	return r, err
}

// readStored reads DATA, which is one summary or several.
func readStored(ctx context.Context, files *Files, spec Spec) (*summary.Summary, error) {
	pieces, err := ListPieces(ctx, files, []string{spec.Data})
	if err != nil {
		return nil, err
	}
	s, err := readSummary(ctx, files, spec, pieces[0])
	if err != nil {
		return nil, err
	}
	if spec.Y != "" || spec.Covariates != "" {
		return nil, source.Errorf(s.Name, "is a summary, which has no rows for Y or --covariates to stand beside; "+
			"put their columns in the tables that you reduce")
	}
	if err := checkFlagsAgree(spec, s); err != nil {
		return nil, err
	}
	if spec.RefuseMissing {
		if err := s.CheckComplete(); err != nil {
			return nil, source.Errorf(s.Name, "%w", err)
		}
	}
	if len(pieces) == 1 {
		return s, nil
	}
	s, err = Summarize(ctx, files, spec, s, pieces[1:])
	if err != nil {
		return nil, err
	}
	s.Name = spec.Data
	return s, nil
}

// storedSheet returns a sheet with the columns of s, none of them wanted yet.
func storedSheet(spec Spec, s *summary.Summary) *sheet {
	stored := &sheet{name: s.Name, format: format.Summary, stored: s, limit: spec.Limits().Memory}
	for _, c := range s.Columns {
		stored.columns = append(stored.columns, table.Column{Name: c.Name, Named: true})
	}
	return stored
}

// storedFrame returns the frame that a pass over all the rows of s would have left.
func storedFrame(spec Spec, s *summary.Summary, responses []int) *frame {
	stored := storedSheet(spec, s)
	variables := make([]*variable, len(s.Columns))
	for j := range s.Columns {
		c := &s.Columns[j]
		field := c.Field(s.Rows)
		field.Column = j
		variables[j] = stored.want(field)
		variables[j].missing = c.Missing
		variables[j].counts = c.LevelCounts()
	}
	f := &frame{
		spec:   spec,
		sheets: []*sheet{stored},
		data:   stored,
		tally:  tally{rows: s.Rows, incomplete: s.Incomplete, weightless: s.Weightless},
	}
	f.takeRoles(s, variables, responses)
	f.spec.Response = f.responses[0].name() // it is no guess any more
	f.layOutPredictors()
	return f
}

// wantedResponses returns the columns of s that are to be fitted.
func wantedResponses(spec Spec, s *summary.Summary) ([]int, error) {
	if spec.Responses != "" {
		return storedSheet(spec, s).findAll(spec.Responses)
	}
	if spec.Response == "" {
		return s.Responses, nil
	}
	j, err := storedSheet(spec, s).find(spec.Response)
	return []int{j}, err
}

// checkFlagsAgree refuses a flag about columns that asks for something other than
// what s holds. That was settled when its rows were read.
func checkFlagsAgree(spec Spec, s *summary.Summary) error {
	stored := storedSheet(spec, s)
	isPredictor := hasRole(s, summary.Predictor)
	isNoPredictor := func(j int) bool { return !isPredictor(j) }
	dropped, _ := stored.findAll(spec.Drop) // its error comes below
	checks := []struct {
		flag, cols string
		agrees     func(column int) bool
	}{
		{"-y", spec.Response, hasRole(s, summary.Response)},
		{"--responses", spec.Responses, hasRole(s, summary.Response)},
		{"-w", spec.Weights, hasRole(s, summary.Weights)},
		{"--drop", spec.Drop, isNoPredictor},
		{"--columns", spec.Columns, func(j int) bool {
			return s.Columns[j].Role != summary.Unused || slices.Contains(dropped, j)
		}},
		{"--categorical", spec.Categorical, func(j int) bool {
			return isNoPredictor(j) || s.Columns[j].Kind == summary.Categorical
		}},
	}
	disagreement := func(flag string, j int) error {
		return stored.errorf("is a summary that was made with another choice for column %s; give %s to gcv reduce, with the tables",
			source.Quote(s.Columns[j].Name), flag)
	}
	for _, check := range checks {
		columns, err := stored.findAll(check.cols)
		if err != nil {
			return err
		}
		for _, j := range columns {
			if !check.agrees(j) {
				return disagreement(check.flag, j)
			}
		}
	}
	kept, _ := stored.findAll(spec.Columns)
	for j := range s.Columns {
		if kept != nil && isPredictor(j) && !slices.Contains(kept, j) {
			return disagreement("--columns", j)
		}
	}
	return nil
}

// Summarized returns the solver that DATA was reduced for, or "" if it is no summary.
func (r *Regression) Summarized() linsys.Solver {
	if r.data.stored == nil {
		return ""
	}
	return r.data.stored.Solver()
}

// AccountOf says what a summary holds, as a fit of it would.
func AccountOf(s *summary.Summary) Account {
	r := Regression{frame: storedFrame(Spec{}, s, s.Responses)}
	a := r.Account()
	a.Guessed = s.Guessed
	a.Files = nil
	return a
}

// storedWarnings returns those that were given when the rows of a summary were read.
func (s *sheet) storedWarnings() []gcv.Warning {
	if s.stored == nil {
		return nil
	}
	var warnings []gcv.Warning
	for _, note := range s.stored.Notes {
		warnings = append(warnings, gcv.Warning(note))
	}
	if s.stored.MoreNotes > 0 && len(warnings) > 0 {
		last := warnings[len(warnings)-1]
		warnings = append(warnings, warning(last.Code, "reading the tables gave %s, which the summary does not keep",
			source.Plural(s.stored.MoreNotes, "more warning")))
	}
	return warnings
}
