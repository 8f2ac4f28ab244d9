package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/input/design"
	"github.com/gcvselect/gcvselect/minimize"
)

func written(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	var text strings.Builder
	must(t, write(&text))
	return text.String()
}

func fitOf(names ...string) *Fit {
	return &Fit{
		Result: &gcv.Result{
			Lambdas: []float64{0.1}, Criterion: gcv.GCV, Score: math.Inf(1), EDF: 3, RSS: 1e-20, Sigma2: math.NaN(), N: 3,
			Status: gcv.Fixed, Solver: "svd", Intercept: 1234567.125, Coefficients: make([]float64, len(names)),
		},
		Account: design.Account{Response: "y", Names: names, Files: []string{"a", "b", "c"}},
	}
}

func checkJSON(t *testing.T, write func(io.Writer) error, want string) {
	t.Helper()
	var got bytes.Buffer
	must(t, json.Compact(&got, []byte(written(t, write))))
	if want = strings.Join(strings.Fields(want), ""); got.String() != want {
		t.Errorf("got  %s\nwant %s", &got, want)
	}
}

func TestJSON(t *testing.T) {
	checkJSON(t, fitOf().JSON, `{"lambda": 0.1, "criterion": "gcv", "score": null, "edf": 3, "rss": 1e-20, "sigma2": null, "n": 3, "p": 0,
		"response": "y", "status": "fixed", "method": null, "solver": "svd", "intercept": 1234567.125, "coefficients": [], "minima": [],
		"cost": {"iterations": 0, "evaluations": 0, "derivatives": 0, "factorizations": 0}, "warnings": []}`)

	f := fitOf("a<b")
	r := f.Result
	f.Estimated = true
	f.Warnings = []gcv.Warning{{Code: "c", Message: "first"}, {Code: "d", Message: "second"}}
	r.Lambdas = []float64{1, 2}
	r.Status = gcv.Converged
	r.Method = minimize.Broyden
	r.EDFError = 0.5
	r.LambdaError = 0.25
	r.Score = 1.0 / 3
	r.Minima = []gcv.Point{{Lambdas: r.Lambdas, Score: 4, EDF: 3}}
	r.Cost = gcv.Cost{Iterations: 1, Evaluations: 2, Derivatives: 3, Factorizations: 4}
	checkJSON(t, f.JSON, `{"lambdas": [1, 2], "criterion": "gcv", "score": 0.3333333333333333, "edf": 3, "edf_error": 0.5, "rss": 1e-20, "sigma2": null,
		"n": 3, "p": 1, "response": "y", "status": "converged", "method": "broyden", "solver": "svd", "intercept": 1234567.125,
		"coefficients": [{"name": "a<b", "value": 0}], "minima": [{"lambdas": [1, 2], "score": 4, "edf": 3}],
		"cost": {"iterations": 1, "evaluations": 2, "derivatives": 3, "factorizations": 4},
		"warnings": [{"code": "c", "message": "first"}, {"code": "d", "message": "second"}], "lambda_error": 0.25}`)

	c := &gcv.Comparison{Runs: []gcv.Run{{Method: minimize.Brent, Status: gcv.Converged, Point: gcv.Point{Lambdas: []float64{2}, Score: 5}, Cost: r.Cost, Seconds: 0.25}}}
	checkJSON(t, (&Comparison{Result: c}).JSON, `{"methods": [{"method": "brent", "status": "converged", "lambda": 2,
		"score": 5, "iterations": 1, "evaluations": 2, "derivatives": 3, "factorizations": 4, "seconds": 0.25, "order": null}], "warnings": []}`)
}

func TestTextKeepsToOneScreen(t *testing.T) {
	var names []string
	for p := range 30 {
		names = append(names, fmt.Sprint(strings.Repeat("long", 40), p))
		text := written(t, fitOf(names...).Text)
		shown, more := strings.Count(text, "\nlong"), 0
		if _, after, cut := strings.Cut(text, "… and "); cut {
			_, err := fmt.Sscan(after, &more)
			must(t, err)
		}
		if strings.Count(text, "\n") > 23 || shown+more != len(names) || shown < min(len(names), 8) || strings.Contains(text, names[0]) {
			t.Fatalf("for %d coefficients:\n%s", len(names), text)
		}
	}
}

func TestTextStaysText(t *testing.T) {
	f := fitOf("=1+2", "+a", "-b", "@c", "-1.5", "-1+A1", "a=b", "\t=x", "g=\x1b[2J\n\u202e\xff", "é, \"µ\"")
	want := `name,value
'=1+2,0
'+a,0
'-b,0
'@c,0
-1.5,0
'-1+A1,0
a=b,0
\t=x,0
g=\x1b[2J\n\u202e\xff,0
"é, ""µ""",0
`
	if got := written(t, f.Coefficients); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	f.Account.Response, f.Account.Files[0] = "\a", "\x1b"
	warnings := func(w io.Writer) error { return Warnings(w, []gcv.Warning{{Message: "\x1b"}}) }
	if text := written(t, f.Text) + written(t, warnings); strings.ContainsAny(text, "\a\t\x1b\u202e") {
		t.Errorf("a terminal would act on %q", text)
	}
}

func TestVerdict(t *testing.T) {
	for _, c := range []struct {
		shared, exact, fd float64
		fdStatus          gcv.Status
		want              string
	}{
		{1, 1, 2.5, gcv.Converged, "Exact Newton took 4 evaluations and 1 s, finite-difference Newton 12 and 2.5 s: exact derivatives pay here."},
		{0, 0.25, 2e-5, gcv.Converged, "250 ms, finite-difference Newton 12 and 20 µs: differences are cheaper here."},
		{1, 1, 1.1, gcv.Converged, ": either will do here."},
		{1, 1e-6, 3e-6, gcv.Converged, "beside the shared work, either will do here."},
		{1, 2, 1, gcv.NotConverged, "finite-difference Newton did not converge."},
	} {
		got := verdict(&gcv.Comparison{SharedSeconds: c.shared, Runs: []gcv.Run{
			{Method: minimize.FDNewton, Status: c.fdStatus, Seconds: c.fd, Cost: gcv.Cost{Evaluations: 12}},
			{Method: minimize.Newton, Status: gcv.Converged, Seconds: c.exact, Cost: gcv.Cost{Evaluations: 4}},
		}})
		if !strings.HasSuffix(got, c.want) {
			t.Errorf("got %q, want it to end with %q", got, c.want)
		}
	}
}
