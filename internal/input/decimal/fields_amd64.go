//go:build !purego

package decimal

import "golang.org/x/sys/cpu"

var hasAssembly = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2

// The assembly loads whole vectors around a field, and so stays this far from the
// ends of the text.
const (
	marginBefore = 33  // a vector that ends just before the last digit
	marginAfter  = 104 // two vectors of fields, and one more from the last of them
)

// maxVectorDigits is the most digits that the assembly reads, leading zeros included.
const maxVectorDigits = 24 //nolint:unused // the assembly has it through go_asm.h

// scanUsualFields is ScanFields for at least one value, but may stop early: near
// the ends of the text, and at a number with a plus sign, very many digits, or a
// value that is not normal or is nearly halfway between two float64.
func (p Parser) scanUsualFields(text []byte, start int, separator byte, values []float64) (count, end int) {
	if start < marginBefore || start > len(text)-marginAfter {
		return 0, start - 1
	}
	return scanFieldsAVX2(p.powers, text, start, values, separator, p.mark)
}

//go:noescape
func scanFieldsAVX2(t *powers, text []byte, start int, values []float64, separator, mark byte) (count, end int)
