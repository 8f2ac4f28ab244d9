package report

import (
	"encoding/json"
	"io"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/linsys"
	"github.com/gcvselect/gcvselect/minimize"
)

// lambdas is the field "lambda" for one penalty and "lambdas" for several.
type lambdas struct {
	One     *number  `json:"lambda,omitempty"`
	Several []number `json:"lambdas,omitempty"`
}

func newLambdas(values []float64) (l lambdas) {
	if len(values) == 1 {
		return lambdas{One: new(number(values[0]))}
	}
	for _, v := range values {
		l.Several = append(l.Several, number(v))
	}
	return l
}

type fitJSON struct {
	lambdas
	Criterion    gcv.Criterion    `json:"criterion"`
	Score        number           `json:"score"`
	EDF          number           `json:"edf"`
	EDFError     *number          `json:"edf_error,omitempty"`
	RSS          number           `json:"rss"`
	Sigma2       number           `json:"sigma2"`
	N            int              `json:"n"`
	P            int              `json:"p"`
	Response     string           `json:"response"`
	Status       gcv.Status       `json:"status"`
	Method       *minimize.Method `json:"method"` // null if λ was given
	Solver       linsys.Solver    `json:"solver"`
	Intercept    number           `json:"intercept"`
	Coefficients []coefficient    `json:"coefficients"`
	Minima       []minimumJSON    `json:"minima"`
	Cost         costJSON         `json:"cost"`
	Warnings     []warningJSON    `json:"warnings"`
	LambdaError  *number          `json:"lambda_error,omitempty"`
	InterceptSE  *number          `json:"intercept_se,omitempty"`
	AR1          *number          `json:"ar1,omitempty"`
}

type coefficient struct {
	Name  string  `json:"name"`
	Value number  `json:"value"`
	SE    *number `json:"se,omitempty"`
}

type minimumJSON struct {
	lambdas
	Score number `json:"score"`
	EDF   number `json:"edf"`
}

type costJSON struct {
	Iterations     int `json:"iterations"`
	Evaluations    int `json:"evaluations"`
	Derivatives    int `json:"derivatives"`
	Factorizations int `json:"factorizations"`
}

type warningJSON struct {
	Code    gcv.WarningCode `json:"code"`
	Message string          `json:"message"`
}

func newWarnings(warnings []gcv.Warning) []warningJSON {
	all := []warningJSON{} // never null
	for _, warning := range warnings {
		all = append(all, warningJSON(warning))
	}
	return all
}

func (f *Fit) coefficients() []coefficient {
	all := make([]coefficient, len(f.Result.Coefficients))
	for j, value := range f.Result.Coefficients {
		all[j] = coefficient{Name: f.Account.Names[j], Value: number(value)}
		if f.hasErrors() {
			all[j].SE = new(number(f.Result.CoefficientSE[j]))
		}
	}
	return all
}

// JSON writes the fit for a program to read.
func (f *Fit) JSON(w io.Writer) error { return newEncoder(w).Encode(f.asJSON()) }

func (f *Fit) asJSON() fitJSON {
	r := f.Result
	out := fitJSON{
		lambdas:      newLambdas(r.Lambdas),
		Criterion:    r.Criterion,
		Score:        number(r.Score),
		EDF:          number(r.EDF),
		RSS:          number(r.RSS),
		Sigma2:       number(r.Sigma2),
		N:            r.N,
		P:            len(r.Coefficients),
		Response:     f.Account.Response,
		Status:       r.Status,
		Solver:       r.Solver,
		Intercept:    number(r.Intercept),
		Coefficients: f.coefficients(),
		Minima:       []minimumJSON{},
		Cost:         costJSON(r.Cost),
		Warnings:     newWarnings(f.Warnings),
		InterceptSE:  f.interceptSE(),
	}
	if f.Estimated {
		out.EDFError = new(number(r.EDFError))
		out.LambdaError = new(number(r.LambdaError))
	}
	if f.HasAR1 {
		out.AR1 = new(number(r.AR1))
	}
	if r.Method != "" {
		out.Method = &r.Method
	}
	for _, minimum := range r.Minima {
		out.Minima = append(out.Minima, minimumJSON{
			lambdas: newLambdas(minimum.Lambdas),
			Score:   number(minimum.Score),
			EDF:     number(minimum.EDF),
		})
	}
	return out
}

func newEncoder(w io.Writer) *json.Encoder {
	e := json.NewEncoder(w)
	e.SetIndent("", "  ")
	e.SetEscapeHTML(false)
	return e
}
