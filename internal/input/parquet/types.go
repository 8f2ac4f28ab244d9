package parquet

import (
	"encoding/binary"
	"encoding/hex"
	"math"
	"math/big"
	"strconv"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/gcvselect/gcvselect/internal/input/half"
	"github.com/gcvselect/gcvselect/internal/input/table"
)

// meaning says what a column's values stand for. Neither function sees a null.
type meaning struct {
	storedType table.Type

	number     func(parquet.Value) float64               // of Numbers and Days
	appendText func(text []byte, v parquet.Value) []byte // of Texts

	// plain says that number is the stored integer or float itself.
	plain bool
}

const secondsPerDay = 24 * 60 * 60

// meaningOf goes by the logical type, which the library also derives from the
// older "converted" one, and failing that by the physical type.
func meaningOf(t parquet.Type, element format.SchemaElement) meaning {
	logical := element.LogicalType.Value
	if logical == nil && t.LogicalType() != nil {
		logical = t.LogicalType().Value
	}
	kind := parquet.Kind(element.Type.V)
	switch l := logical.(type) {
	case *format.DecimalType:
		return numbers(func(v parquet.Value) float64 { return decimal(v, int(l.Scale)) })
	case *format.Float16Type:
		return numbers(func(v parquet.Value) float64 { return half.Float64(binary.LittleEndian.Uint16(v.ByteArray())) })
	case *format.IntType:
		if !l.IsSigned {
			return numbers(unsigned)
		}
	case *format.DateType:
		return days(func(v parquet.Value) float64 { return float64(v.Int32()) })
	case *format.TimestampType:
		return ticks(l.Unit)
	case *format.TimeType:
		return ticks(l.Unit)
	case *format.UUIDType:
		return texts(func(text []byte, v parquet.Value) []byte { return hex.AppendEncode(text, v.ByteArray()) })
	}
	switch kind {
	case parquet.Int32, parquet.Int64, parquet.Float, parquet.Double:
		return meaning{storedType: table.Numbers, number: plainNumber, plain: true}
	case parquet.Int96:
		return days(julianTimestamp)
	case parquet.Boolean: // two levels, as in a CSV file
		return texts(func(text []byte, v parquet.Value) []byte { return strconv.AppendBool(text, v.Boolean()) })
	}
	return texts(func(text []byte, v parquet.Value) []byte { return append(text, v.ByteArray()...) })
}

// longIntegers keeps every digit. A table reads them as numbers, unless it is
// asked for levels.
var longIntegers = texts(func(text []byte, v parquet.Value) []byte { return strconv.AppendInt(text, v.Int64(), 10) })

func numbers(number func(parquet.Value) float64) meaning {
	return meaning{storedType: table.Numbers, number: number}
}

func days(number func(parquet.Value) float64) meaning {
	return meaning{storedType: table.Days, number: number}
}

func texts(appendText func([]byte, parquet.Value) []byte) meaning {
	return meaning{storedType: table.Texts, appendText: appendText}
}

func plainNumber(v parquet.Value) float64 {
	switch v.Kind() {
	case parquet.Float:
		return float64(v.Float())
	case parquet.Double:
		return v.Double()
	}
	return float64(integer(v))
}

func integer(v parquet.Value) int64 {
	if v.Kind() == parquet.Int32 {
		return int64(v.Int32())
	}
	return v.Int64()
}

func unsigned(v parquet.Value) float64 {
	if v.Kind() == parquet.Int32 {
		return float64(v.Uint32())
	}
	return float64(v.Uint64())
}

// ticks is the meaning of a count of units since 1970, or since midnight.
func ticks(unit format.TimeUnit) meaning {
	var perDay int64
	switch unit.Value.(type) {
	case *format.MilliSeconds:
		perDay = secondsPerDay * 1e3
	case *format.MicroSeconds:
		perDay = secondsPerDay * 1e6
	default:
		perDay = secondsPerDay * 1e9
	}
	return days(func(v parquet.Value) float64 {
		count := integer(v)
		return float64(count/perDay) + float64(count%perDay)/float64(perDay)
	})
}

// julianTimestamp reads the 96 bits that Impala, Hive and Spark write: the
// nanoseconds since midnight, and then the Julian day.
func julianTimestamp(v parquet.Value) float64 {
	const julianDayOf1970 = 2440588
	words := v.Int96()
	nanoseconds := int64(words[1])<<32 | int64(words[0])
	return float64(words[2]) - julianDayOf1970 + float64(nanoseconds)/(secondsPerDay*1e9)
}

// decimal returns the float64 nearest to unscaled·10^−scale, as the same digits
// give in a CSV file. The unscaled number is an integer, or bytes in big-endian
// two's complement.
func decimal(v parquet.Value, scale int) float64 {
	if v.Kind() == parquet.Int32 || v.Kind() == parquet.Int64 {
		return scaleDown(integer(v), scale)
	}
	bytes := v.ByteArray()
	unscaled, fits := signExtend(bytes)
	if fits {
		return scaleDown(unscaled, scale)
	}
	long := new(big.Int).SetBytes(bytes)
	if int8(bytes[0]) < 0 {
		long.Sub(long, new(big.Int).Lsh(big.NewInt(1), uint(8*len(bytes))))
	}
	return parseScaled(long.String(), scale)
}

// signExtend reads big-endian two's complement, and reports whether it fits.
func signExtend(bytes []byte) (n int64, fits bool) {
	for i, b := range bytes {
		switch {
		case i == 0:
			n = int64(int8(b))
		case n<<8>>8 != n:
			return 0, false
		default:
			n = n<<8 | int64(b)
		}
	}
	return n, true
}

func scaleDown(unscaled int64, scale int) float64 {
	// A quotient of two exact numbers is correctly rounded.
	const exactInteger, exactPower = 1 << 53, 22
	if -exactInteger <= unscaled && unscaled <= exactInteger && 0 <= scale && scale <= exactPower {
		return float64(unscaled) / math.Pow10(scale)
	}
	return parseScaled(strconv.FormatInt(unscaled, 10), scale)
}

func parseScaled(digits string, scale int) float64 {
	value, _ := strconv.ParseFloat(digits+"e"+strconv.Itoa(-scale), 64) // an overflow is infinite, and refused as that
	return value
}
