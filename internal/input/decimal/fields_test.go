package decimal

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// checkFields holds ScanFields to its plain twin, from every field of line. The
// padding keeps the line within reach of the assembly.
func checkFields(t *testing.T, line string, separator, mark byte) {
	t.Helper()
	const before = 40
	text := []byte(strings.Repeat("7", before) + line + "\n" + strings.Repeat("7", 128))
	p := NewParser(mark)
	got := make([]float64, len(line)+1)
	for start := before; start <= before+len(line); start++ {
		count, end := p.ScanFields(text, start, separator, got)
		wantEnd := start - 1
		wantCount := 0
		for wantCount == 0 || text[wantEnd] == separator {
			want, after, ok := p.scanField(text, wantEnd+1, separator)
			if !ok {
				break
			}
			if wantCount < count && math.Float64bits(got[wantCount]) != math.Float64bits(want) {
				t.Fatalf("%q is read as %v, want %v", text[wantEnd+1:after], got[wantCount], want)
			}
			wantCount++
			wantEnd = after
		}
		if count != wantCount || end != wantEnd {
			t.Fatalf("%q: %d fields end at %d, want %d at %d", line[start-before:], count, end, wantCount, wantEnd)
		}
		start = max(start, end)
	}
}

func TestFieldsOfEveryForm(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		x := math.Float64frombits(random.Uint64N(math.Float64bits(math.MaxFloat64)))
		usual := random.NormFloat64() * math.Pow10(random.IntN(12)-6)
		midpoint := new(big.Float).SetPrec(64).Add(big.NewFloat(x), big.NewFloat(math.Nextafter(x, math.Inf(1))))
		fields := []string{
			strconv.FormatFloat(x, 'g', -1, 64),
			strconv.FormatFloat(-x, 'E', 18, 64),
			strconv.FormatFloat(usual, 'f', random.IntN(26), 64),
			strconv.FormatFloat(usual, 'g', 1+random.IntN(20), 64),
			strconv.FormatUint(random.Uint64()>>random.IntN(64), 10),
			midpoint.SetMantExp(midpoint, -1).Text('e', 15+random.IntN(5)),
		}
		random.Shuffle(len(fields), func(i, j int) { fields[i], fields[j] = fields[j], fields[i] })
		checkFields(t, strings.Join(fields, ","), ',', '.')
		checkFields(t, strings.ReplaceAll(strings.Join(fields, "  "), ".", ","), ' ', ',')
	}
}

// Without this the tests would pass if the assembly gave up at every field.
func TestUsualFieldsAreReadByTheAssembly(t *testing.T) {
	if !hasAssembly {
		t.Skip("this processor has the plain code alone")
	}
	const line = "-0.123456, 12,1.23456789e-05,0.0012345678901234567,-1.234567890123456789E+100,.5,5.,-0\r\n"
	want := []float64{-0.123456, 12, 1.23456789e-05, 0.0012345678901234567, -1.234567890123456789e+100, 0.5, 5, 0}
	got := make([]float64, 10)
	count, end := NewParser('.').scanUsualFields([]byte(strings.Repeat(line, 4)), len(line), ',', got)
	if !slices.Equal(got[:count], want) || end != 2*len(line)-2 {
		t.Errorf("got %v, ending at %d", got[:count], end)
	}
}

func TestFieldsStopWhenValuesAreFull(t *testing.T) {
	text := []byte(strings.Repeat("1,", 200))
	values := make([]float64, 6)
	count, end := NewParser('.').ScanFields(text, 100, ',', values[:5])
	if count != 5 || end != 109 || values[5] != 0 {
		t.Errorf("got %v in %d fields, ending at %d", values, count, end)
	}
}

func FuzzFields(f *testing.F) {
	for _, line := range []string{
		"1,-2.5,+3,,NA,4e,5e+,6e-7,1e999,1e-999,0e999,.,-,-.5,5.,1.2.3,1 ,  2,\t3,1\x00,2\xff,3",
		"9007199254740993,18446744073709551616,9999999999999999999,0.000000000000000000001234,4.9e-324,1.7976931348623159e308",
		"1234567890123456789012345678901234567890123456789012345678901234567890,1e0000000000000000000000001,1e22,1e23\r\n1",
	} {
		f.Add(line, uint8(0))
	}
	f.Fuzz(func(t *testing.T, line string, dialect uint8) {
		const longest = 256 // several vectors; the check takes the square of the length
		line = line[:min(len(line), longest)]
		pair := []string{",.", ";,", "\t.", " .", "\n."}[dialect%5]
		checkFields(t, line, pair[0], pair[1])
		for field := range strings.SplitSeq(line, pair[:1]) {
			checkLikeStrconv(t, field)
		}
	})
}
