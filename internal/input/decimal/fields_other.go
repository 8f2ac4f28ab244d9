//go:build !amd64 || purego

package decimal

const hasAssembly = false

func (Parser) scanUsualFields(_ []byte, start int, _ byte, _ []float64) (count, end int) {
	return 0, start - 1
}
