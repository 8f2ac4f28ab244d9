package main

import (
	"cmp"
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// reported is a fit, or a line of compare or criteria. A nil number is not in the report.
type reported struct {
	Lambda                      float64
	Lambdas                     []float64
	Criterion, Status, Response string
	Score, EDF, RSS, Norm       *float64
	EDFError                    *float64 `json:"edf_error"`
	Sigma2, Intercept, AR1      float64
	InterceptSE                 float64 `json:"intercept_se"`
	Coefficients                []struct{ Value, SE float64 }
}

// agreement is the relative error allowed. The iterative solver and the truth's
// differences are the least accurate, at about a tenth of it.
const agreement = 1e-5

func expect(t *testing.T, what string, got, want float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= agreement*(0.01+math.Abs(want))) {
		t.Errorf("%s is %.9g, want %.9g", what, got, want)
	}
}

func (tr trial) isEstimated() bool {
	return tr.value("--edf") == "stochastic" || tr.value("--solver") == "iterative"
}

func (tr trial) criterion() string {
	if tr.has("--target-edf") {
		return "edf"
	}
	return cmp.Or(tr.value("--criterion"), "gcv")
}

func (tr trial) responses() []string {
	return strings.Split(cmp.Or(tr.value("--responses"), tr.value("--response"), "y"), ",")
}

func (tr trial) checkAnswer(t *testing.T, o outcome) {
	mayStopShort := tr.has("--max-iter") || tr.has("--classic")
	stoppedShort := o.code == exitNotConverged && mayStopShort
	if o.code != 0 && !stoppedShort {
		t.Fatalf("exit %d: %s", o.code, o.stderr)
	}
	for name, text := range o.outputs {
		if text == "" || strings.Contains(text, "NaN") && name != "plot.svg" {
			t.Errorf("%s is empty or has a NaN", name)
		}
	}
	if tr.command == "curve" {
		tr.checkCurve(t, o.outputs["curve"])
		return
	}

	answers := decodeAnswers(t, o.outputs[tr.command])
	hasFits := tr.command == "fit" || tr.command == "smooth"
	var truths []truth
	for k, r := range answers {
		response := tr.responses()[0]
		if hasFits {
			response = tr.responses()[k]
		}
		truths = append(truths, tr.truth(response, r.AR1))
	}
	if hasFits && len(answers) != len(tr.responses()) {
		t.Fatalf("there are %d fits for %v", len(answers), tr.responses())
	}
	for k, r := range answers {
		if tr.command != "criteria" && cmp.Or(r.Criterion, tr.criterion()) != tr.criterion() {
			t.Errorf("the criterion is %s", r.Criterion)
		}
		r.Criterion = cmp.Or(r.Criterion, tr.criterion())
		truths[k].checkSums(t, r)
		sharing := truths[k : k+1]
		if tr.has("--shared-lambda") {
			sharing = truths
		}
		tr.checkChoice(t, r, sharing)
		if hasFits {
			truths[k].checkCoefficients(t, r, o)
			truths[k].checkRows(t, r, o)
		}
	}
}

func decodeAnswers(t *testing.T, text string) []reported {
	var report struct {
		reported
		Fits, Methods, Criteria []reported
	}
	must(t, json.Unmarshal([]byte(text), &report))
	answers := slices.Concat(report.Fits, report.Methods, report.Criteria)
	if answers == nil {
		answers = []reported{report.reported}
	}
	for k, r := range answers {
		if r.Lambdas == nil {
			answers[k].Lambdas = []float64{r.Lambda}
		}
	}
	return answers
}

// checkCurve looks at a point in the middle.
func (tr trial) checkCurve(t *testing.T, text string) {
	lambdas := named(t, text, "lambda")
	i := len(lambdas) / 2
	tr.truth(tr.responses()[0], 0).checkSums(t, reported{
		Lambdas:   lambdas[i : i+1],
		Criterion: tr.criterion(),
		Score:     &named(t, text, "score")[i],
		EDF:       &named(t, text, "edf")[i],
		RSS:       &named(t, text, "rss")[i],
	})
	if tr.has("--lambda") {
		expect(t, "λ", lambdas[0], tr.number("--lambda", 0))
	} else if lambdas[0] < tr.number("--floor", 0) {
		t.Errorf("the curve starts under the floor, at %g", lambdas[0])
	}
}

// checkSums checks what is reported at the reported λ.
func (p truth) checkSums(t *testing.T, r reported) {
	fit := p.at(r.Lambdas)
	if r.RSS != nil {
		expect(t, "RSS", *r.RSS, fit.RSS)
	}
	if r.Norm != nil && len(r.Lambdas) == 1 && r.Status == "converged" {
		expect(t, "the norm", *r.Norm, math.Sqrt((fit.Objective-fit.RSS)/r.Lambda))
	}
	if p.isEstimated() {
		allowed := 2.0 // where the report gives no error: the variance is under 2·edf/probes
		if r.EDFError != nil {
			allowed = 5**r.EDFError + agreement
		}
		if r.EDF != nil && !(math.Abs(*r.EDF-fit.EDF) <= allowed) {
			t.Errorf("the estimated edf is %g, want %g ± %g", *r.EDF, fit.EDF, allowed)
		}
		return
	}
	if r.EDF != nil {
		expect(t, "edf", *r.EDF, fit.EDF)
	}
	// Far from its corner, the L-curve moves too little for the truth's differences.
	isComparable := r.Criterion != "reml" && (r.Criterion != "lcurve" || r.Status == "converged")
	if r.Score != nil && isComparable {
		expect(t, "the score", *r.Score, p.score(r.Criterion, r.Lambdas))
	}
}

// checkChoice checks that λ is the criterion's choice for the problems that share it.
func (tr trial) checkChoice(t *testing.T, r reported, sharing []truth) {
	p := sharing[0]
	switch {
	case tr.has("--lambda"):
		expect(t, "λ", r.Lambdas[0], tr.number("--lambda", 0))
	case slices.Min(r.Lambdas) < tr.number("--floor", 0)*(1-agreement):
		t.Errorf("λ = %v is under the floor", r.Lambdas)
	case r.Status == "not-converged" || tr.has("--classic") || tr.has("--tol"): // these may stop early
	case r.Criterion == "edf" && r.Status == "converged" && r.EDF != nil:
		expect(t, "edf", *r.EDF, tr.number("--target-edf", 0))
	case r.Criterion == "discrepancy" && r.Status == "converged":
		expect(t, "RSS/nσ²", p.score(r.Criterion, r.Lambdas), 1)
	case r.Criterion == "edf" || r.Criterion == "discrepancy":
	case r.Criterion == "lcurve" && r.Status != "converged":
	default:
		tr.checkMinimum(t, r, sharing)
	}
}

func (tr trial) checkMinimum(t *testing.T, r reported, sharing []truth) {
	step, slack := 0.1, agreement
	if tr.isEstimated() {
		step, slack = 1, 0.05
	}
	total := func(lambdas []float64) (sum float64) {
		for _, p := range sharing {
			sum += p.score(r.Criterion, lambdas)
		}
		return sum
	}
	lowest := total(r.Lambdas)
	for k := range r.Lambdas {
		for _, move := range []float64{-step, step} {
			beside := slices.Clone(r.Lambdas)
			beside[k] *= math.Exp(move)
			isAllowed := beside[k] >= tr.number("--floor", tr.number("--fd-step", 4e-6))
			if isAllowed && total(beside) < lowest-slack*(0.1+math.Abs(lowest)) {
				t.Errorf("%s is %s with %g at λ = %v, but has %g at %v", r.Criterion, r.Status, lowest, r.Lambdas, total(beside), beside)
			}
		}
	}
}

// outputColumn returns a column of an output, under the name that it has in a list of
// responses if there is one. isMain says that it then takes the response's name alone.
func (p truth) outputColumn(t *testing.T, r reported, text, name string, isMain bool) []float64 {
	switch {
	case p.has("--responses") && isMain:
		name = r.Response
	case p.has("--responses"):
		name = r.Response + "." + name
	}
	return named(t, text, name)
}

func (p truth) checkCoefficients(t *testing.T, r reported, o outcome) {
	if p.command == "smooth" {
		return
	}
	var values, errors []float64
	if !p.has("--no-intercept") {
		values = append(values, r.Intercept)
		errors = append(errors, r.InterceptSE)
	}
	for _, c := range r.Coefficients {
		values = append(values, c.Value)
		errors = append(errors, c.SE)
	}
	beta := p.at(r.Lambdas).Beta
	expectAll(t, "the coefficients", values, beta)
	if p.has("--coef") {
		expectAll(t, "--coef", p.outputColumn(t, r, o.outputs["coef.csv"], "value", true), beta)
	}
	if p.has("--se") {
		variances := p.regression.Variances(evenDifferences(len(beta), 0), r.Lambdas...)
		expectAll(t, "the coefficients' errors", errors, standardErrors(r, variances))
	}
}

func standardErrors(r reported, variances []float64) (errors []float64) {
	for _, v := range variances {
		errors = append(errors, math.Sqrt(r.Sigma2*v))
	}
	return errors
}

func expectAll(t *testing.T, what string, got, want []float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s has %d values, want %d", what, len(got), len(want))
	}
	for i := 0; i < len(got) && !t.Failed(); i++ {
		isLeftOut := len(got) == pairRows && i == missingRow && math.IsNaN(got[i])
		if !isLeftOut {
			expect(t, what, got[i], want[i])
		}
	}
}

// checkRows checks --fitted, and what predict gives for the same rows.
func (p truth) checkRows(t *testing.T, r reported, o outcome) {
	expect(t, "sigma2", r.Sigma2, *r.RSS/(p.n-*r.EDF))
	for output, mainColumn := range map[string]string{"fitted.csv": "fitted", "predict": "predicted"} {
		text, ok := o.outputs[output]
		if !ok {
			continue
		}
		check := func(name string, want []float64) {
			expectAll(t, name+" of "+output, p.outputColumn(t, r, text, name, name == mainColumn), want)
		}
		fitted, variances := p.rows(r.Lambdas)
		check(mainColumn, fitted)
		if p.has("--derivatives") {
			check("d1", p.derivatives(r, 1))
			check("d2", p.derivatives(r, 2))
		}
		if p.has("--se") {
			check("se", standardErrors(r, variances))
		}
		if p.has("--se") && output == "predict" {
			check("upper", p.upperLimits(r, fitted, variances))
		}
	}
}

func (p truth) derivatives(r reported, order int) (values []float64) {
	for _, x := range p.series.X {
		values = append(values, p.at(r.Lambdas).Derivative(order, x))
	}
	return values
}

func (p truth) upperLimits(r reported, fitted, variances []float64) (limits []float64) {
	student := distuv.StudentsT{Sigma: 1, Nu: p.n - *r.EDF}
	quantile := student.Quantile((1 + p.number("--level", 0.95)) / 2)
	for i, v := range variances {
		limits = append(limits, fitted[i]+quantile*math.Sqrt(r.Sigma2*(1+v)))
	}
	return limits
}
