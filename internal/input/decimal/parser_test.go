package decimal

import (
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

var swapMarks = strings.NewReplacer(".", ",", ",", ".")

// checkLikeStrconv compares both decimal marks with strconv.ParseFloat, on text
// alone and on text followed by another cell.
func checkLikeStrconv(t *testing.T, text string) {
	t.Helper()
	want, err := strconv.ParseFloat(text, 64)
	valid := (err == nil || errors.Is(err, strconv.ErrRange)) && strings.Trim(text, "0123456789+-.eE") == "" && !strings.ContainsAny(text, "xX_")
	for _, mark := range []string{".", ","} {
		p := NewParser(mark[0])
		written := text
		if mark == "," {
			written = swapMarks.Replace(text)
		}
		got, ok := p.Parse([]byte(written))
		if ok != valid || ok && math.Float64bits(got) != math.Float64bits(want) {
			t.Fatalf("Parse(%q) = %v, %v; want %v, %v", written, got, ok, want, valid)
		}
		if !valid {
			continue
		}
		got, end := p.Scan([]byte("7;"+written+";12345678"), 2)
		if end != 2+len(written) || math.Float64bits(got) != math.Float64bits(want) {
			t.Fatalf("Scan(%q) = %v, ending at %d; want %v", written, got, end, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{
		"0", "-0", "+1", "1.", ".5", "0.1", "123456.789012345", "1e22", "1e23", "1E-22", "0e999999999999", "1e-999999999999",
		"9007199254740993", "9007199254740993.0000000000000000001", "18446744073709551616", "0.000000000000000000001234567890123456789",
		"1.7976931348623157e308", "1.7976931348623159e308", "2.2250738585072011e-308", "4.9e-324", "2.4e-324",
		"", ".", "-", "e5", "1e", "1e+", "--1", "1..2", "1,5", "0x10", "1_000", "inf", "NaN", " 1", "1.2345678\xff",
	} {
		f.Add(text)
	}
	f.Fuzz(checkLikeStrconv)
}

// The hardest numbers lie next to the midpoint of two neighbouring floats.
func TestRandomNumbersAndMidpoints(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		x := math.Float64frombits(random.Uint64N(math.Float64bits(math.MaxFloat64)))
		checkLikeStrconv(t, strconv.FormatFloat(x, 'g', -1, 64))
		checkLikeStrconv(t, strconv.FormatFloat(1000*random.NormFloat64(), 'f', random.IntN(22), 64))
		midpoint := new(big.Float).SetPrec(64).Add(big.NewFloat(x), big.NewFloat(math.Nextafter(x, math.Inf(1))))
		checkLikeStrconv(t, midpoint.SetMantExp(midpoint, -1).Text('e', 15+random.IntN(10)))
	}
}

func TestScanStopsWhereTheNumberEnds(t *testing.T) {
	for text, want := range map[string]int{"1.5kg": 3, "2e": 1, "2e+x": 1, "3e2,": 3, "1.2.3": 3, "-x": 0, "": 0} {
		_, end := NewParser('.').Scan([]byte(text), 0)
		if end != want {
			t.Errorf("%q ends at %d, want %d", text, end, want)
		}
	}
}
