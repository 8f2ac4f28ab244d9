package gcv_test

import (
	"context"
	"fmt"
	"reflect"
	"testing"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/linsys"
	"github.com/gcvselect/gcvselect/minimize"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// callWithZeros calls f with a zero for each argument, but for ctx where it takes
// one. It must not panic, and must refuse a nil context.
func callWithZeros(ctx context.Context, t *testing.T, name string, f reflect.Value) {
	t.Helper()
	defer func() {
		if cause := recover(); cause != nil {
			t.Errorf("%s panics: %v", name, cause)
		}
	}()
	mustRefuse := false
	var args []reflect.Value
	for kind := range f.Type().Ins() {
		arg := reflect.Zero(kind)
		if kind == reflect.TypeFor[context.Context]() {
			arg = reflect.ValueOf(&ctx).Elem()
			mustRefuse = ctx == nil
		}
		args = append(args, arg)
	}
	call := f.Call
	if f.Type().IsVariadic() {
		call = f.CallSlice
	}
	results := call(args)
	if mustRefuse && results[len(results)-1].IsNil() {
		t.Errorf("%s takes a nil context", name)
	}
}

// nilAndZero returns the two pointers to T that no constructor has made.
func nilAndZero[T any]() []reflect.Value {
	return []reflect.Value{reflect.ValueOf((*T)(nil)), reflect.ValueOf(new(T))}
}

// Methods are found by reflection, so that a new one is tried too.
func TestNoMethodPanicsOnZeros(t *testing.T) {
	x, y := simulate(1, 10, repeat(1, 2))
	data := linsys.Regression{X: x, Y: y}
	fit := ridge(t, x, y, &gcv.Settings{SE: true})
	curve := must(gcv.Fit(t.Context(), linsys.Series{Y: y, Spline: true}, &gcv.Settings{SE: true}))
	filled := new(linsys.Accumulator)
	if err := filled.Add(x, y, nil); err != nil {
		t.Fatal(err)
	}
	made := reflect.ValueOf
	for _, receivers := range [][]reflect.Value{
		append(nilAndZero[gcv.Problem](), made(must(gcv.New(t.Context(), data, nil)))),
		append(nilAndZero[gcv.Model](), made(must(gcv.NewModel(fit))), made(must(gcv.NewModel(curve)))),
		append(nilAndZero[linsys.System](), made(must(linsys.New(t.Context(), data, nil)))),
		append(nilAndZero[linsys.Reduction](), made(must(linsys.Reduce(t.Context(), data, nil)))),
		append(nilAndZero[linsys.Accumulator](), made(filled)),
		append(nilAndZero[linsys.Covariance](), made(fit.Covariance)),
		append(nilAndZero[linsys.Spline](), made(curve.Spline)),
		append(nilAndZero[linsys.Sparse](), made(must(linsys.NewSparse(1, 1, []int{0}, []int{0}, []float64{1})))),
		nilAndZero[linsys.MatrixFree](),
		nilAndZero[linsys.Settings](),
		nilAndZero[gcv.Settings](),
		nilAndZero[minimize.Result](),
		{made(new(linsys.Covariances)), made(&linsys.Covariances{nil, {}}), made(&linsys.Covariances{nil, fit.Covariance})},
		{made(gcv.Criterion("")), made(linsys.Term{})},
	} {
		for k, receiver := range receivers {
			for method, f := range receiver.Methods() {
				_, isMatrix := receiver.Type().MethodByName("Dims")
				if isMatrix && method.Name == "At" { // which gonum's interface has panic outside the matrix
					continue
				}
				name := fmt.Sprintf("(%s).%s on receiver %d", receiver.Type(), method.Name, k)
				callWithZeros(nil, t, name, f) //nolint:staticcheck // the nil context is what is tested
				callWithZeros(t.Context(), t, name, f)
			}
		}
	}
}

func TestNoFunctionPanicsOnZeros(t *testing.T) {
	made := reflect.ValueOf
	for _, f := range []reflect.Value{
		made(gcv.Ridge), made(gcv.Fit), made(gcv.New), made(gcv.FitResponses), made(gcv.FitSeries), made(gcv.CompareCriteria),
		made(gcv.NewModel), made(gcv.ReadModel), made(gcv.ReadModels), made(gcv.WriteModels),
		made(linsys.New), made(linsys.Reduce), made(linsys.NewSparse), made(linsys.NewCSR),
		made(linsys.Ridge), made(linsys.Diff), made(linsys.Operator), made(linsys.Matrix), made(linsys.FEM),
		made(minimize.Minimize), made(minimize.Methods), made(minimize.DeltaSquared),
	} {
		callWithZeros(nil, t, f.Type().String(), f) //nolint:staticcheck // the nil context is what is tested
		callWithZeros(t.Context(), t, f.Type().String(), f)
	}
}

// Each call here has one fault, so the error must name that one.
func TestOneNilAmongSoundArgumentsIsNamed(t *testing.T) {
	x, y := simulate(1, 10, repeat(1, 2))
	data := linsys.Regression{X: x, Y: y}
	fit := ridge(t, x, y, &gcv.Settings{SE: true})
	model := must(gcv.NewModel(fit))
	series := []linsys.Series{{Y: y, Spline: true}}
	spline := must(gcv.NewModel(must(gcv.Fit(t.Context(), series[0], &gcv.Settings{SE: true}))))
	list := linsys.Covariances{fit.Covariance}

	var none context.Context
	for _, s := range []*gcv.Settings{nil, {SharedLambda: true}} {
		refuses(t, "FitResponses", "context", last(gcv.FitResponses(none, data, s)))
		refuses(t, "FitSeries", "context", last(gcv.FitSeries(none, series, s)))
	}
	refuses(t, "AutoAR1", "context", last(gcv.Fit(none, series[0], &gcv.Settings{AutoAR1: true})))
	refuses(t, "Reduce", "context", last(linsys.Reduce(none, data, nil)))
	refuses(t, "Intervals", "context", last(model.Intervals(none, x, 0.95)))
	refuses(t, "a spline's Intervals", "context", last(spline.Intervals(none, x.ColView(0), 0.95)))
	refuses(t, "Quadratic", "context", last(fit.Covariance.Quadratic(none, x)))
	refuses(t, "a list's Quadratic", "context", last(list.Quadratic(none, x)))

	ctx := t.Context()
	for _, data := range []linsys.Data{nil, (*linsys.Regression)(nil), (*linsys.Stream)(nil), (*linsys.Series)(nil)} {
		refuses(t, "FitResponses", "nil", last(gcv.FitResponses(ctx, data, nil)))
		refuses(t, "CompareCriteria", "nil", last(gcv.CompareCriteria(ctx, data, nil)))
	}
	refuses(t, "Intervals", "nil", last(model.Intervals(ctx, nil, 0.95)))
	refuses(t, "a spline's Intervals", "nil", last(spline.Intervals(ctx, nil, 0.95)))
	refuses(t, "Quadratic", "nil", last(fit.Covariance.Quadratic(ctx, (*linsys.Sparse)(nil))))
	refuses(t, "a list's Quadratic", "nil", last(list.Quadratic(ctx, &linsys.MatrixFree{Rows: 1, Cols: 2})))
	refuses(t, "ReadModels", "nil", last(gcv.ReadModels(nil)))
	refuses(t, "WriteModels", "nil", gcv.WriteModels(nil, []*gcv.Model{model}))
	refuses(t, "WriteModels", "no coefficients", gcv.WriteModels(t.Output(), []*gcv.Model{model, nil}))
	refuses(t, "UnmarshalJSON", "nil", (*linsys.Covariances)(nil).UnmarshalJSON(must(list.MarshalJSON())))
}
