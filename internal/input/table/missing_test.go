package table

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestDeclaredMarks(t *testing.T) {
	marks := Options{Missing: "-999, ***,n.d.,#NV", KeepBlank: true}
	checkFiles(t, []fileCase{
		{name: "by value", text: "a,y\n-999.00,1\n\"-9.99e2\",2\n999,3\n", options: marks, want: "a,y|NA,1|NA,2|999,3"},
		{name: "with a decimal comma", text: "a;y\n-999,0;1\n2,5;2\n", options: marks, want: "a,y|NA,1|2.5,2"},
		{name: "in most rows", text: "a,y\nn.d.,1\nN.D.,2\n***,3\n5,4\n", options: marks, want: "a,y|NA,1|NA,2|NA,3|5,4"},
		{name: "in a first row", text: "n.d.,n.d.\n1,2\n3,4\n", options: marks, want: "x1,x2|NA,NA|1,2|3,4"},
		{name: "like a rule", text: "y\n1\n***\n2\n", options: marks, want: "y|1|NA|2"},
		{name: "like a rule, undeclared", text: "y\n---\n1\n***\n2\n---\n", options: Options{KeepBlank: true}, want: "y|1|2", warns: "line 4…--na"},
		{name: "rules around a series", text: "y\n---\n1\n2\n---\n", options: Options{KeepBlank: true}, want: "y|1|2"},
		{name: "like a comment", text: "y\n1\n#NV\n2\n", options: marks, want: "y|1|NA|2"},
		{name: "in the last row", text: "y\n1\n2\nn.d.\n", options: marks, want: "y|1|2|NA"},
		{name: "among levels", text: "g,y\nu,1\n***,2\n-999,3\nu,4\n", options: marks, want: "g,y|<u>,1|<>,2|<>,3|<u>,4"},
		{name: "among dates", text: "d,y\n2024-01-31,1\n-999,2\n", options: marks, want: "d,y|@19753,1|NA,2"},
		{name: "as a name", text: "n.d.,y\n1,2\n3,4\n", options: marks, want: "n.d.,y|1,2|3,4"},
		{name: "infinity", text: "a,y\ninf,1\n2,2\n", options: Options{Missing: "inf"}, want: "a,y|NA,1|2,2"},
		{name: "from single precision", text: "a,y\n-99.90000152587891,1\n2,2\n", options: Options{Missing: "-99.9"}, want: "a,y|NA,1|2,2"},
		{name: "undeclared", text: "a,y\n1,1\n:,2\n:,3\n2,4\n", refusal: "line 3…--na"},
	})
}

// columnWith writes 200 draws, every twentieth of them replaced by the next code.
func columnWith(draw func() float64, codes ...float64) string {
	var text strings.Builder
	text.WriteString("y\n")
	for i := range 200 {
		value := draw()
		if i%20 == 7 && len(codes) > 0 {
			value = codes[i/20%len(codes)]
		}
		fmt.Fprintln(&text, value)
	}
	return text.String()
}

func TestCodesForMissingValues(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	near100 := func() float64 { return 100 + random.NormFloat64() }
	incomes := func() float64 { return math.Round(math.Exp(10 + random.NormFloat64())) }
	answers := func() float64 { return float64(1 + random.IntN(5)) }
	for _, c := range []struct {
		draw  func() float64
		codes []float64
		want  string
	}{
		{near100, []float64{-999}, `missing-code…-999 10 times in column "y"…--na=-999`},
		{near100, []float64{-1}, "--na=-1"},
		{near100, []float64{9.969209968386869e36}, "--na=9.969209968386869e+36"},
		{near100, []float64{-1234.5}, "--na=-1234.5"},
		{near100, []float64{-999, -888, 9999}, "--na=-999,-888,9999"},
		{random.NormFloat64, []float64{99.9}, "--na=99.9"},
		{random.NormFloat64, []float64{-200}, "--na=-200"},
		{incomes, []float64{-999}, "--na=-999"},
		{answers, []float64{98, 99}, "--na=98,99"},
		{near100, []float64{0}, ""},
		{incomes, []float64{0}, ""},
		{answers, []float64{9}, ""},
	} {
		got, err := read(t, columnWith(c.draw, c.codes...), Options{}, 256)
		if err != nil {
			t.Fatal(err)
		}
		t.Run(fmt.Sprint(c.codes), func(t *testing.T) { checkWarnings(t, got.summary, c.want) })
	}
}

func TestCleanColumnsHaveNoCodes(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 10))
	for name, draw := range map[string]func() float64{
		"Cauchy":          func() float64 { return math.Round(random.NormFloat64() / random.NormFloat64()) },
		"Pareto":          func() float64 { return math.Floor(math.Pow(random.Float64(), -1.5)) },
		"mostly zero":     func() float64 { return float64(random.IntN(20)/19) * 1000 * random.ExpFloat64() },
		"dummy":           func() float64 { return float64(random.IntN(2)) * 9999 },
		"powers of ten":   func() float64 { return math.Pow10(random.IntN(12) - 4) },
		"capped":          func() float64 { return min(999, math.Round(300*random.ExpFloat64())) },
		"two populations": func() float64 { return math.Round(float64(random.IntN(2))*5000 + 3*random.NormFloat64()) },
	} {
		for range 200 {
			l := newLedger([]rule{{Field: Field{Kind: Number}}})
			for range 200 {
				l.add([]float64{draw()})
			}
			codes := l.extremes[0].codes()
			if len(codes) > 0 {
				t.Errorf("%s: %v are taken for codes among %v", name, codes, l.extremes[0].values())
			}
		}
	}
}

func TestExtremesAreTheOutermostValues(t *testing.T) {
	random := rand.New(rand.NewPCG(11, 12))
	for trial := range 300 {
		rules := []rule{{Field: Field{Kind: Number}}}
		halves := []*ledger{newLedger(rules), newLedger(rules)}
		counts := map[float64]int{}
		for i := range 60 {
			value := float64(random.IntN(2+trial%20) + i*(trial%3-1)/4)
			halves[i/30].add([]float64{value})
			counts[value]++
		}
		var want []repeated
		for _, value := range slices.Sorted(maps.Keys(counts)) {
			want = append(want, repeated{value: value, count: counts[value]})
		}
		if len(want) > 2*outermost {
			want = slices.Delete(want, outermost, len(want)-outermost)
		}
		got := &halves[0].extremes[0]
		got.merge(&halves[1].extremes[0])
		if !slices.Equal(got.values(), want) {
			t.Fatalf("got %v, want %v", got.values(), want)
		}
	}
}
