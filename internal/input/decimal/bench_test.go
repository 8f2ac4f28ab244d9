package decimal

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strconv"
	"testing"
)

// BenchmarkBesideStrconv converts one long line of normal numbers.
func BenchmarkBesideStrconv(b *testing.B) {
	const fields = 10_000
	values := make([]float64, fields)
	for _, format := range []string{"%.6f", "%.17g"} {
		random := rand.New(rand.NewPCG(1, 2))
		var line []byte
		for range fields {
			line = fmt.Appendf(line, format+",", random.NormFloat64())
		}

		b.Run(format+"/ours", func(b *testing.B) {
			p := NewParser('.')
			for b.Loop() {
				count, _ := p.ScanFields(line, 0, ',', values)
				if count != fields {
					b.Fatalf("converted %d fields", count)
				}
			}
		})
		b.Run(format+"/strconv", func(b *testing.B) {
			for b.Loop() {
				rest := line
				for i := range values {
					end := bytes.IndexByte(rest, ',')
					value, err := strconv.ParseFloat(string(rest[:end]), 64)
					if err != nil {
						b.Fatal(err)
					}
					values[i] = value
					rest = rest[end+1:]
				}
			}
		})
	}
}
