package plot

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/linsys"
	"github.com/gcvselect/gcvselect/minimize"
)

// bowl returns a survey of the score 1 + depth·Σ log²λₖ, and counts its evaluations.
func bowl(lambdas int, depth float64, count *int) *survey {
	fill := func(v float64) []float64 { return slices.Repeat([]float64{v}, lambdas) }
	return &survey{
		isCheap: func() bool { return true },
		Result: &gcv.Result{
			Lambdas: fill(1), Floor: fill(1e-6), Ceiling: fill(1e6), Score: 1, EDF: 5 * float64(lambdas), N: 100,
			Criterion: gcv.GCV, Status: gcv.Converged, Method: minimize.Newton,
		},
		evaluate: func(at []float64) (gcv.Point, error) {
			*count++
			p := gcv.Point{Lambdas: at, Score: 1}
			for _, lambda := range at {
				p.Score += depth * math.Log(lambda) * math.Log(lambda)
				p.EDF += 10 / (1 + lambda)
			}
			return p, nil
		},
	}
}

func figureOf(t *testing.T, s *survey) figure {
	t.Helper()
	f, err := s.figure()
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func drawn(t *testing.T, f figure, newPage format) []byte {
	t.Helper()
	var b bytes.Buffer
	if err := f.write(&b, newPage); err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

// checkSVG checks that svg is well formed, has only finite numbers, and shows each text.
func checkSVG(t *testing.T, svg []byte, texts ...string) {
	t.Helper()
	var shown strings.Builder
	for d := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok {
			shown.Write(text)
		}
	}
	if bytes.Contains(svg, []byte("NaN")) || bytes.Contains(svg, []byte("Inf")) {
		t.Error("the picture holds a number that is not finite")
	}
	for _, text := range texts {
		if !strings.Contains(shown.String(), text) {
			t.Errorf("%q is not among %q", text, strings.Join(strings.Fields(shown.String()), " "))
		}
	}
}

func TestCheck(t *testing.T) {
	for path, ok := range map[string]bool{"a.png": true, "a.b.SVG": true, "d/a.pdf": true, "a.jpg": false, "png": false, "": false} {
		if err := Check(path); (err == nil) != ok {
			t.Errorf("Check(%q) = %v", path, err)
		}
	}
}

func TestSameInputSameBytes(t *testing.T) {
	for path, magic := range map[string]string{"a.png": "\x89PNG", "a.svg": "<?xml", "a.pdf": "%PDF"} {
		newPage, err := formatOf(path)
		if err != nil {
			t.Fatal(err)
		}
		first := drawn(t, figureOf(t, bowl(2, 0.1, new(int))), newPage)
		if !bytes.HasPrefix(first, []byte(magic)) {
			t.Errorf("%s begins with %q", path, first[:8])
		}
		if !bytes.Equal(first, drawn(t, figureOf(t, bowl(2, 0.1, new(int))), newPage)) {
			t.Errorf("%s differs between runs", path)
		}
		if path == "a.pdf" && bytes.Count(first, []byte("Date (D:19700101000000")) != 2 {
			t.Error("the PDF carries the time")
		}
	}
}

func TestCloseUpShowsAShallowMinimum(t *testing.T) {
	for _, depth := range []float64{1, 1e-10} {
		y := figureOf(t, bowl(1, depth, new(int))).rows[0][1].y
		if rise := y.fraction(100*depth*math.Pow(math.Log(closeFactor), 2)) - y.fraction(0); rise < 0.5 || rise > 1 {
			t.Errorf("a dip of depth %g takes %g of the close-up's height", depth, rise)
		}
	}
}

func TestShallowMinimumIsNamed(t *testing.T) {
	for score, want := range map[float64]bool{1.0002: true, 1.5: false} {
		s := bowl(1, 1, new(int))
		s.Grid = []gcv.Point{{Lambdas: []float64{1e-6}, Score: score}, {Lambdas: []float64{1e6}, Score: 9}}
		if caption := figureOf(t, s).caption; strings.Contains(caption, "shallow: any smaller λ is within 0.02%") != want {
			t.Errorf("with %g at the floor: %s", score, caption)
		}
	}
}

func TestASolverThatTurnsCostlyAtTheCornersIsAskedLess(t *testing.T) {
	var count, costly int
	s := bowl(2, 1, &count)
	evaluate := s.evaluate
	s.evaluate = func(at []float64) (gcv.Point, error) {
		if costly > 0 || slices.Max(at) >= 1e6 {
			costly++
		}
		return evaluate(at)
	}
	s.isCheap = func() bool { return costly == 0 }
	figureOf(t, s)
	if costly == 0 || costly > 250 {
		t.Errorf("%d of %d evaluations were costly", costly, count)
	}
}

func TestCostlySolversAreAskedLittle(t *testing.T) {
	const corners = 4
	for lambdas, most := range map[int]int{1: 25, 2: 75 + corners, 4: 100} {
		var count int
		s := bowl(lambdas, 1, &count)
		s.isCheap = func() bool { return false }
		figureOf(t, s)
		if count == 0 || count > most {
			t.Errorf("%d λ took %d evaluations, want at most %d", lambdas, count, most)
		}
	}
}

func TestAwkwardResults(t *testing.T) {
	constant := func(score float64, err error) func([]float64) (gcv.Point, error) {
		return func(at []float64) (gcv.Point, error) { return gcv.Point{Lambdas: at, Score: score, EDF: 1}, err }
	}
	for name, c := range map[string]struct {
		change func(s *survey)
		text   string
	}{
		"flat":            {func(s *survey) { s.Status, s.evaluate = gcv.Flat, constant(1, nil) }, "does not depend"},
		"zero score":      {func(s *survey) { s.Status, s.Score, s.evaluate = gcv.Flat, 0, constant(0, nil) }, "score 0,"},
		"infinite score":  {func(s *survey) { s.Score, s.evaluate = math.Inf(1), constant(math.Inf(1), nil) }, "score infinite"},
		"no score":        {func(s *survey) { s.evaluate = constant(0, linsys.ErrPrecision) }, "the chosen λ"},
		"zero λ":          {func(s *survey) { s.Status, s.Lambdas[0] = gcv.Fixed, 0 }, "λ = 0"},
		"huge λ":          {func(s *survey) { s.Status, s.Lambdas[0] = gcv.Fixed, math.MaxFloat64 }, "was given"},
		"no range":        {func(s *survey) { s.Status, s.Floor, s.Ceiling = gcv.Fixed, nil, nil }, "the given λ"},
		"ceiling too low": {func(s *survey) { s.Status, s.Floor[0], s.Ceiling[0] = gcv.AtFloor, 1, 1e-9 }, "--floor"},
		"negative REML":   {func(s *survey) { s.Criterion, s.Score = gcv.REML, -3 }, "REML score -3"},
	} {
		t.Run(name, func(t *testing.T) {
			for lambdas := 1; lambdas <= 3; lambdas++ {
				s := bowl(lambdas, 1, new(int))
				c.change(s)
				checkSVG(t, drawn(t, figureOf(t, s), newSVG), c.text)
			}
		})
	}
}

func TestContoursFollowTheirLevel(t *testing.T) {
	s := bowl(2, 1, new(int))
	p := figureOf(t, s).rows[0][1]
	f := frame{x: p.x, y: p.y}
	f.Max.X, f.Max.Y = 1, 1
	segments := p.layers[0].(contours).segments(f, 10) // the root of an excess of 100%, at a radius of 1 in log λ
	if len(segments) < 20 {
		t.Fatalf("the circle has %d segments", len(segments))
	}
	for _, at := range slices.Concat(segments...) {
		if radius := math.Hypot(float64(at.X)-0.5, float64(at.Y)-0.5) * math.Log(p.x.hi/p.x.lo); math.Abs(radius-1) > 0.01 {
			t.Errorf("a point lies at radius %g", radius)
		}
	}
}

func TestTicks(t *testing.T) {
	for want, a := range map[string]axis{
		"0 2 4 6 8 10":                      linearAxis("", 0, 10),
		"1e-4 0.01 1":                       logAxis("", 4e-6, 10),
		"0.2 0.5 1 2 5":                     logAxis("", 0.2, 5),
		"1.00000001 1.000000015 1.00000002": linearAxis("", 1.00000001, 1.000000022),
		"0 5e-10 1e-9 1.5e-9 2e-9":          linearAxis("", 0, 2e-9),
		"0 500000 1000000 1500000 2000000":  linearAxis("", 0, 2e6),
		"-1e308 -5e307 0 5e307 1e308":       linearAxis("", -1e308, 1e308),
	} {
		var labels []string
		for _, tick := range a.Ticks(0, 1) {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestCompare(t *testing.T) {
	at := func(lambda float64) gcv.Iterate { return gcv.Iterate{Point: gcv.Point{Lambdas: []float64{lambda}}} }
	c := &gcv.Comparison{Exact: bowl(1, 1, nil).Result, Runs: []gcv.Run{
		{Method: minimize.Newton, History: []gcv.Iterate{at(math.E), at(1)}, CumulativeEvaluations: []int{0, 7}},
		{Method: minimize.Brent, Status: gcv.NotConverged, History: []gcv.Iterate{at(math.E)}, CumulativeEvaluations: []int{1}},
		{Method: minimize.Secant},
	}}
	if got, want := comparison(c).rows[0][1].layers[0].(trace).points, []xy{{1, 1}, {7, leastError}}; !slices.Equal(got, want) {
		t.Errorf("error against cost is %v, want %v", got, want)
	}
	var b bytes.Buffer
	if err := Compare(&b, "a.svg", c); err != nil {
		t.Fatal(err)
	}
	checkSVG(t, b.Bytes(), "newton", "brent (did not converge)", "iterations", "evaluations")
}

func TestNamesStayText(t *testing.T) {
	const name = `</text><script>&"$\frac{%d) 温度 😀`
	r := &gcv.Result{Lambdas: []float64{1}, Criterion: gcv.GCV, Fitted: []float64{1, 2, 3}}
	series := Series{XName: "two\nlines\x00\xff", YName: name, X: []float64{3, 1, 2}, Y: []float64{1, math.NaN(), 3}}
	for _, path := range []string{"a.png", "a.pdf", "a.svg"} {
		var b bytes.Buffer
		if err := Smooth(t.Context(), &b, path, series, r); err != nil {
			t.Fatal(path, err)
		}
		switch path {
		case "a.png":
			if _, err := png.Decode(&b); err != nil {
				t.Error(err)
			}
		case "a.svg":
			checkSVG(t, b.Bytes(), name, "two lines", "missing, filled in")
		}
	}
	if err := Smooth(t.Context(), io.Discard, "a.svg", Series{Y: []float64{1}}, r); err == nil {
		t.Error("series of unequal lengths were drawn")
	}
}

func TestLongSeriesKeepsItsSpikes(t *testing.T) {
	s := series{samples: make([]sample, 100_000), points: 100_000}
	for i := range s.samples {
		s.samples[i] = sample{x: float64(i), y: math.Sin(float64(i))}
	}
	s.samples[12344].y, s.samples[12345].y, s.samples[77777].y = math.NaN(), 9, -7
	kept := s.panel("").layers[0].(trace).points
	if len(kept) > 2*pixels || !slices.Contains(kept, xy{12345, 9}) || !slices.Contains(kept, xy{77777, -7}) {
		t.Errorf("the %d points kept are too many or lack a spike", len(kept))
	}
}
