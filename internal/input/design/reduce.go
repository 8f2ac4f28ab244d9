package design

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/input/format"
	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/input/summary"
	"github.com/gcvselect/gcvselect/internal/input/table"
	"github.com/gcvselect/gcvselect/internal/memory"
	"github.com/gcvselect/gcvselect/linsys"
)

// Rows are reduced in two steps, so that the second can run on many machines. The
// first piece and the flags give a plan, which is a summary of no rows. Any piece
// is then read by that plan's names and roles, whatever the order of its columns.

// Plan returns the summary of no rows that the first of the pieces and spec call
// for. If that piece is a summary, it stands in for the flags that were not given.
func Plan(ctx context.Context, files *Files, spec Spec, solver linsys.Solver, pieces []Piece) (*summary.Summary, error) {
	if solver == linsys.SolverAuto {
		solver = ""
	}
	first := groupPieces(pieces)[0]
	if !first[0].isSummary {
		return planFromTable(ctx, files, spec, solver, first)
	}
	s, err := readSummary(ctx, files, spec, first[0])
	if err != nil {
		return nil, err
	}
	if err := checkFlagsAgree(spec, s); err != nil {
		return nil, err
	}
	wanted, err := wantedResponses(spec, s)
	if err != nil {
		return nil, err
	}
	if len(wanted) != len(s.Responses) {
		return nil, source.Errorf(s.Name, "has %s, and a merge keeps them all; choose among them when fitting",
			source.Plural(len(s.Responses), "response"))
	}
	if solver != "" && solver != s.Solver() {
		return nil, source.Errorf(s.Name, "was reduced for solver %s; for another, reduce the tables with --solver %s", s.Solver(), solver)
	}
	return s.Blank(), nil
}

func planFromTable(ctx context.Context, files *Files, spec Spec, solver linsys.Solver, group []Piece) (*summary.Summary, error) {
	f, _, err := openGroup(ctx, files, spec, group)
	if err != nil {
		return nil, err
	}
	if err := f.chooseResponse(); err != nil {
		return nil, err
	}
	if err := f.choosePredictors(); err != nil {
		return nil, err
	}

	plan := &summary.Summary{
		Name:    group[0].Path,
		Guessed: f.responseWasGuessed(),
		Chosen:  spec.Columns != "",
	}
	for _, c := range f.data.columns {
		plan.Columns = append(plan.Columns, summary.NewColumn(c.Name, summary.Unused, false))
	}
	assign := func(v *variable, role summary.Role) {
		plan.Columns[v.column()] = summary.NewColumn(v.name(), role, v.kind() == table.Exact)
	}
	for _, v := range f.predictors {
		assign(v, summary.Predictor)
	}
	for _, v := range f.responses {
		assign(v, summary.Response)
		plan.Responses = append(plan.Responses, v.column())
	}
	if f.weights != nil {
		assign(f.weights, summary.Weights)
	}
	plan.Sums = &linsys.Accumulator{Solver: solver, Responses: len(plan.Responses)}
	return plan, nil
}

// openGroup opens tables as the DATA of a frame. hasRows is false if they have only a header.
func openGroup(ctx context.Context, files *Files, spec Spec, group []Piece) (f *frame, hasRows bool, err error) {
	var paths []string
	for _, piece := range group {
		paths = append(paths, piece.Path)
	}
	s, err := openPaths(ctx, files, group[0].data, paths, &spec)
	hasRows = !errors.Is(err, table.ErrNoRows)
	if s == nil || (err != nil && hasRows) {
		return nil, false, err
	}
	if !s.isTable() {
		return nil, false, s.errorf("is a matrix (%s), and only tables and dense arrays can be reduced; give it to gcv fit as it is", s.format.Name)
	}
	return &frame{spec: spec, sheets: []*sheet{s}, data: s, isPiece: true}, hasRows, nil
}

// Summarize returns the summary of the pieces, with the columns of the plan.
func Summarize(ctx context.Context, files *Files, spec Spec, plan *summary.Summary, pieces []Piece) (*summary.Summary, error) {
	total := plan
	for _, group := range groupPieces(pieces) {
		var next *summary.Summary
		var err error
		if group[0].isSummary {
			next, err = readSummary(ctx, files, spec, group[0])
		} else {
			next, err = reduceTables(ctx, files, spec, plan, group)
		}
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		total, err = summary.Merge(total, next, spec.Limits())
		if err != nil {
			return nil, err
		}
	}
	return total, nil
}

// Limits returns what s says of merging summaries.
func (s *Spec) Limits() summary.Limits {
	return summary.Limits{Memory: memory.Limit(s.MaxMemory), RefuseMissing: s.RefuseMissing}
}

func readSummary(ctx context.Context, files *Files, spec Spec, piece Piece) (s *summary.Summary, err error) {
	files.note(format.Summary)
	err = piece.use(ctx, files, func(file *source.File) error {
		s, err = summary.Read(file, memory.Limit(spec.MaxMemory))
		return err
	})
	return s, err
}

// reduceTables reads the rows of a group of tables.
func reduceTables(ctx context.Context, files *Files, spec Spec, plan *summary.Summary, group []Piece) (*summary.Summary, error) {
	f, hasRows, err := openGroup(ctx, files, spec, group)
	if err != nil {
		return nil, err
	}
	variables, err := f.follow(plan)
	if err != nil {
		return nil, err
	}
	s := plan.Blank()
	s.Name = f.data.name
	if !hasRows {
		return s, nil
	}

	if err := f.resolve(ctx); err != nil {
		return nil, err
	}
	if !f.dataHasPredictors() {
		return nil, f.noPredictors()
	}
	for j, v := range variables {
		if v != nil {
			s.Columns[j].Take(*v.field())
		}
	}
	if err := s.Afford(f.data.rows(), f.data.limit); err != nil {
		return nil, f.Blame(err)
	}
	r := Regression{frame: f}
	err = r.scanComplete(ctx, func(x mat.Matrix, y, weights []float64) error {
		return s.Sums.Add(x, y, weights)
	})
	if err != nil {
		return nil, f.Blame(err)
	}

	s.Rows = f.tally.rows
	s.Incomplete = f.tally.incomplete
	s.Weightless = f.tally.weightless
	for j, v := range variables {
		if v != nil {
			s.Columns[j].Missing = v.missing
		}
	}
	for _, w := range f.account().Warnings {
		s.AddNote(summary.Note(w))
	}
	return s, nil
}

// follow finds the plan's columns in DATA by their names, and gives them their roles.
// It returns the variable of each, which is nil for one that is unused.
func (f *frame) follow(plan *summary.Summary) ([]*variable, error) {
	s := f.data
	s.whole = !plan.Chosen
	variables := make([]*variable, len(plan.Columns))
	isPlanned := make([]bool, len(s.columns))
	for j, c := range plan.Columns {
		column, found := s.findName(c.Name)
		if c.Role == summary.Unused {
			continue
		}
		if !found || isPlanned[column] {
			return nil, s.errorf("there is no column %s, which %q has; add it, or leave it out of all with --drop",
				source.Quote(c.Name), plan.Name)
		}
		isPlanned[column] = true
		field := table.Field{Column: column, Piece: c.Role == summary.Predictor}
		if c.Kind == summary.Categorical {
			field.Kind = table.Exact
		}
		variables[j] = s.want(field)
	}
	f.takeRoles(plan, variables, plan.Responses)
	if plan.Chosen {
		return variables, nil
	}

	for _, c := range plan.Columns {
		if column, ok := s.findName(c.Name); ok {
			isPlanned[column] = true
		}
	}
	for column, c := range s.columns {
		if !isPlanned[column] && !c.Ignored {
			return nil, s.errorf("has the column %s, which %q lacks; give them the same columns, or choose those to use with --columns",
				source.Quote(c.Name), plan.Name)
		}
	}
	return variables, nil
}

// takeRoles gives the variables of a summary's columns the roles that they have there.
// responses lists the columns that are to be fitted.
func (f *frame) takeRoles(s *summary.Summary, variables []*variable, responses []int) {
	for j, c := range s.Columns {
		switch c.Role {
		case summary.Predictor:
			f.predictors = append(f.predictors, variables[j])
		case summary.Weights:
			f.weights = variables[j]
		}
	}
	for _, j := range responses {
		f.responses = append(f.responses, variables[j])
	}
	f.hasList = len(responses) > 1 || f.spec.Responses != ""
}

// hasRole returns a test of whether a column of s has one of the roles.
func hasRole(s *summary.Summary, roles ...summary.Role) func(int) bool {
	return func(j int) bool { return slices.Contains(roles, s.Columns[j].Role) }
}
