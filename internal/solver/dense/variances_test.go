package dense

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/covariance"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/parallel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

func covarianceOf(t *testing.T, s solver.Solver, lambdas []float64) covariance.Matrix {
	t.Helper()
	return must(s.(solver.Variances).Covariance(t.Context(), lambdas))(t)
}

func throughJSON[T any](t *testing.T, v T) (read T, size int) {
	t.Helper()
	text := must(json.Marshal(v))(t)
	must(0, json.Unmarshal(text, &read))(t)
	return read, len(text)
}

// wantedVariances are C's diagonal, and its quadratic form at some rows.
type wantedVariances struct {
	diagonal, quadratic []float64
	rows                *mat.Dense
}

// variances takes the table's own rows, and those of another.
func (b bruteForce) variances(data, other table, lambdas []float64) wantedVariances {
	var rows mat.Dense
	rows.Stack(data.x, other.x)
	return wantedVariances{b.diagonal(lambdas), b.Variances(b.design(&rows), lambdas...), &rows}
}

// check holds c to the wanted values, as it is and once it has been stored.
func (want wantedVariances) check(t *testing.T, c covariance.Matrix, relative float64) {
	t.Helper()
	stored, _ := throughJSON(t, c.Stored())
	opened := must(stored.Open(len(want.diagonal) - 1))(t)
	storedAgain, _ := throughJSON(t, opened.Stored())
	reopened := must(storedAgain.Open(len(want.diagonal) - 1))(t)
	for name, c := range map[string]covariance.Matrix{"fresh": c, "opened": opened, "reopened": reopened} {
		eachNear(t, name+" diagonal", must(c.Diagonal(t.Context()))(t), want.diagonal, relative)
		eachNear(t, name+" quadratic", must(c.Quadratic(t.Context(), want.rows))(t), want.quadratic, relative)
	}
}

// everyPenalty has each kind, on 11 columns of which the last is a covariate.
var everyPenalty = map[string][]solver.Penalty{
	"ridge":       {ridge(0, 10)},
	"diff":        {diff(2, 0, 10)},
	"operator":    {asOperator(diff(1, 1, 10))},
	"matrix":      {secondDifferenceMatrix(0, 10)},
	"fem":         {linearElements(0, 10)},
	"groups":      {ridge(0, 8), ridge(8, 10)},
	"overlapping": {ridge(0, 10), ridge(2, 10)},
	"mixed":       {secondDifferenceMatrix(0, 6), ridge(4, 6), linearElements(6, 10)},
}

func TestVariancesAgreeWithTheInverse(t *testing.T) {
	const cols = 11
	seed := uint64(0)
	for _, kind := range slices.Sorted(maps.Keys(everyPenalty)) {
		for _, rows := range []int{8, 13, 25} {
			for _, setting := range []string{"plain", "standardized", "no intercept"} {
				seed++
				r := random(seed)
				data := randomTable(r, rows, cols, []int{1, sharingResponses}[seed%2])
				p := data.problem(everyPenalty[kind]...)
				p.Variances = true
				p.Standardize = setting == "standardized"
				p.NoIntercept = setting == "no intercept"
				lambdas := someLambdas(p)
				want := newBruteForce(data, p, 0).variances(data, randomTable(r, 3, cols, 1), lambdas)
				for name, method := range methods {
					t.Run(fmt.Sprint(kind, "/", rows, "/", setting, "/", name), func(t *testing.T) {
						want.check(t, covarianceOf(t, respond(t, p, method, nil, 0), lambdas), 1e-10)
					})
				}
			}
		}
	}
}

func TestVariancesOfAwkwardColumns(t *testing.T) {
	const cols = 12
	set := func(x *mat.Dense, value func(j int, v float64) float64) {
		x.Apply(func(_, j int, v float64) float64 { return value(j, v) }, x)
	}
	constant := func(j int, v float64) float64 { return []float64{v, 0, v, 2.5, v}[min(j, 4)] }
	for name, c := range map[string]struct {
		value       func(j int, v float64) float64
		lambda      float64
		standardize bool
		zero        []int
		only        []Method
	}{
		"large offsets":         {value: func(j int, v float64) float64 { return v + 1e9*float64(j) }, lambda: 1},
		"a tiny lambda":         {value: func(_ int, v float64) float64 { return 1e3 * v }, lambda: 1e-9},
		"constant":              {value: constant, lambda: 2},
		"constant standardized": {value: constant, lambda: 2, standardize: true, zero: []int{1, 3}},
		"one dominant column":   {value: func(j int, v float64) float64 { return v * []float64{1, 1e6, 1}[min(j, 2)] }, lambda: 1},
		"many sizes": { // no larger, since a row's own rounding adds (ε·size)²/λ to its variance
			value:  func(j int, v float64) float64 { return v * math.Pow(1e3, float64(j%4)) },
			lambda: 1,
			only:   []Method{QR},
		},
	} {
		for _, rows := range []int{4, 7, 30} {
			r := random(uint64(rows))
			data, other := randomTable(r, rows, cols, 1), randomTable(r, 3, cols, 1)
			set(data.x, c.value)
			set(other.x, c.value)
			p := data.problem()
			p.Variances = true
			p.Standardize = c.standardize
			lambdas := []float64{c.lambda}
			want := newBruteForce(data, p, 0, c.zero...).variances(data, other, lambdas)

			// A mean of 1e10 is itself rounded by 1e-6.
			relative := 1e-8
			if name == "large offsets" {
				relative = 1e-5
			}
			for methodName, method := range methods {
				if c.only == nil || slices.Contains(c.only, method) {
					t.Run(fmt.Sprint(name, "/", rows, "/", methodName), func(t *testing.T) {
						want.check(t, covarianceOf(t, respond(t, p, method, nil, 0), lambdas), relative)
					})
				}
			}
		}
	}
}

// The shortest solution is linear in y, so its covariance can be had by fitting unit vectors.
func TestVariancesOfLeastSquares(t *testing.T) {
	const cols = 9
	for _, rows := range []int{7, 20} {
		for _, dependent := range []bool{false, true} {
			for kind, penalty := range map[string]solver.Penalty{"ridge": ridge(0, 8), "diff": diff(1, 0, 8)} {
				data := randomTable(random(1), rows, cols, rows)
				data.y.Zero()
				for i, w := range data.weights {
					if w > 0 {
						data.y.Set(i, i, 1/math.Sqrt(w))
					}
					if dependent {
						data.x.Set(i, 5, data.x.At(i, 1)-data.x.At(i, 2))
					}
				}
				p := data.problem(penalty)
				p.Variances = true
				lambdas := []float64{0}
				want := wantedVariances{diagonal: make([]float64, cols+1), quadratic: make([]float64, 4)}
				want.rows = randomTable(random(2), 4, cols, 1).x
				for k := range rows {
					fit := must(respond(t, p, SVD, nil, k).Solve(t.Context(), lambdas))(t)
					kernel.AddSquares(want.diagonal, append(fit.Coefficients, fit.Intercept))
					for i := range want.quadratic {
						want.quadratic[i] += math.Pow(fit.Intercept+floats.Dot(want.rows.RawRowView(i), fit.Coefficients), 2)
					}
				}
				for name, method := range map[string]Method{"gram": Gram, "svd": SVD} {
					t.Run(fmt.Sprint(rows, "/", dependent, "/", kind, "/", name), func(t *testing.T) {
						want.check(t, covarianceOf(t, respond(t, p, method, nil, 0), lambdas), 1e-10)
					})
				}
			}
		}
	}
}

func TestAWideCovarianceIsStoredSmall(t *testing.T) {
	const rows, cols = 6, 150
	data := randomTable(random(1), rows, cols, 1)
	for kind, penalties := range map[string][]solver.Penalty{
		"ridge":  {ridge(0, cols)},
		"groups": {ridge(0, 100), ridge(100, cols)},
		"diff":   {diff(2, 0, cols)},
		"fused":  {ridge(0, cols), secondDifferenceMatrix(0, cols)},
		"fem":    {linearElements(0, cols)},
	} {
		for name, method := range methods {
			p := data.problem(penalties...)
			p.Variances = true
			_, size := throughJSON(t, covarianceOf(t, respond(t, p, method, nil, 0), someLambdas(p)).Stored())
			const bytesPerNumber = 11
			if size > bytesPerNumber*3*rows*cols {
				t.Errorf("%s on %s takes %d bytes", kind, name, size)
			}
		}
	}
}

func TestManyResponsesShareTheirVectors(t *testing.T) {
	const responses = 20
	for _, shape := range [][2]int{{2100, 70}, {30, 600}} { // several panels, and several batches
		rows, cols := shape[0], shape[1]
		data := randomTable(random(1), rows, cols, responses)
		p := data.problem(ridge(0, cols-1))
		p.Variances = true
		all := must(Reduce(t.Context(), p, Gram, nil))(t)
		list := make([]covariance.Matrix, responses)
		stored := make([]covariance.Stored, responses)
		parallel.For(responses, 4, func(_, k int) {
			list[k] = covarianceOf(t, must(all.Response(t.Context(), k))(t), []float64{float64(1 + k)})
			stored[k] = list[k].Stored()
			must(list[k].Diagonal(t.Context()))(t)
		})
		_, one := throughJSON(t, stored[0])
		stored, size := throughJSON(t, covariance.Share(stored))
		if size > 2*one {
			t.Errorf("one response takes %d bytes, and %d take %d", one, responses, size)
		}
		list = must(covariance.OpenAll(stored, cols))(t)
		quadratics := must(covariance.Quadratics(t.Context(), list, data.x))(t)

		for _, k := range []int{0, responses - 1} {
			lambda := float64(1 + k)
			want := byGonumInverse(t, newBruteForce(data, p, k), lambda)
			eachNear(t, "the diagonal", must(list[k].Diagonal(t.Context()))(t), want.diagonal, 1e-9)
			eachNear(t, "the quadratic", quadratics[k], want.quadratic, 1e-9)
		}
	}
}

// byGonumInverse is for problems too large for long arithmetic. It takes the design's own rows.
func byGonumInverse(t *testing.T, b bruteForce, lambda float64) (want wantedVariances) {
	var weighted, system, prior, inverse, product mat.Dense
	weighted.Apply(func(i, _ int, v float64) float64 { return b.Weights[i] * v }, b.X)
	system.Mul(b.X.T(), &weighted)
	prior.Mul(b.Operators[0].T(), b.Operators[0])
	prior.Scale(lambda, &prior)
	system.Add(&system, &prior)
	must(0, inverse.Inverse(&system))(t)
	for j := range b.kept {
		want.diagonal = append(want.diagonal, inverse.At(j, j))
	}
	product.Mul(b.X, &inverse)
	for i := range b.Weights {
		want.quadratic = append(want.quadratic, floats.Dot(product.RawRowView(i), mat.Row(nil, i, b.X)))
	}
	return want
}

// damage calls visit with the JSON value changed in each of many ways, one at a time.
func damage(value any, set func(any), visit func()) {
	try := func(others ...any) {
		for _, other := range others {
			set(other)
			visit()
		}
		set(value)
	}
	try(nil)
	switch v := value.(type) {
	case float64:
		try(v+1, v-1, -1, 0, math.MaxInt32)
	case bool:
		try(!v)
	case string:
		data, _ := base64.StdEncoding.DecodeString(v)
		encode := base64.StdEncoding.EncodeToString
		try("", encode(data[min(8, len(data)):]), encode(slices.Concat(data, data)), encode(make([]byte, len(data))))
		try(encode(append([]byte{100}, data[min(1, len(data)):]...)), encode(append([]byte{3}, data[min(1, len(data)):]...)))
	case []any:
		try(v[1:], slices.Concat(v, v))
		for k := range v {
			damage(v[k], func(other any) { v[k] = other }, visit)
		}
	case map[string]any:
		for key := range v {
			damage(v[key], func(other any) { v[key] = other }, visit)
		}
	}
}

func TestADamagedCovarianceNeverPanics(t *testing.T) {
	const cols = 11
	var refused, tried int
	for kind, penalties := range everyPenalty {
		for _, rows := range []int{8, 25} {
			data := randomTable(random(1), rows, cols, sharingResponses)
			data.x.SetCol(cols-1, slices.Repeat([]float64{1}, rows)) // which pins the intercept
			p := data.problem(penalties...)
			p.Variances = true
			p.Standardize = kind == "diff"
			whole := covarianceOf(t, respond(t, p, SVD, nil, 0), someLambdas(p)).Stored()
			if _, err := whole.Open(cols + 1); err == nil {
				t.Errorf("%s opens for the wrong number of coefficients", kind)
			}
			var tree any
			must(0, json.Unmarshal(must(json.Marshal(whole))(t), &tree))(t)
			damage(tree, func(other any) { tree = other }, func() {
				tried++
				var stored covariance.Stored
				if json.Unmarshal(must(json.Marshal(tree))(t), &stored) != nil {
					refused++
					return
				}
				c, err := stored.Open(cols)
				if err != nil {
					refused++
					return
				}
				diagonal, err := c.Diagonal(t.Context())
				if err == nil && !(slices.Min(diagonal) >= 0) {
					t.Errorf("%s gives the variances %v", kind, diagonal)
				}
				must(c.Quadratic(t.Context(), data.x))(t)
			})
		}
	}
	if refused < tried/2 {
		t.Errorf("only %d of %d damaged forms were refused", refused, tried)
	}
}
