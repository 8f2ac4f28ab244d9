package covariance

import (
	"encoding/base64"
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
)

// Floats is a list of finite numbers. In JSON it is a string, the base64 of their
// little-endian bits, which is exact and half as long as decimals.
type Floats []float64

// MarshalText returns that string.
func (f Floats) MarshalText() ([]byte, error) {
	if !finite.All(f) {
		return nil, errors.New("the covariance has a value that is not finite")
	}
	data := make([]byte, 0, 8*len(f))
	for _, v := range f {
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(v))
	}
	return base64.StdEncoding.AppendEncode(nil, data), nil
}

// UnmarshalText reads what MarshalText wrote.
func (f *Floats) UnmarshalText(text []byte) error {
	data, err := base64.StdEncoding.AppendDecode(nil, text)
	if err != nil || len(data)%8 != 0 {
		return damaged("a list of numbers cannot be read")
	}
	values := make([]float64, len(data)/8)
	for i := range values {
		values[i] = math.Float64frombits(binary.LittleEndian.Uint64(data[8*i:]))
	}
	if !finite.All(values) {
		return damaged("it has a value that is not finite")
	}
	*f = values
	return nil
}

// Ints is a list of whole numbers that fit in 32 bits. In JSON it is a string, the
// base64 of each one's difference from the last, as a varint of encoding/binary.
type Ints []int

// MarshalText returns that string.
func (list Ints) MarshalText() ([]byte, error) {
	var data []byte
	var last int64
	for _, v := range list {
		if int(int32(v)) != v {
			return nil, errors.New("the covariance is too large to store")
		}
		data = binary.AppendVarint(data, int64(v)-last)
		last = int64(v)
	}
	return base64.StdEncoding.AppendEncode(nil, data), nil
}

// UnmarshalText reads what MarshalText wrote.
func (list *Ints) UnmarshalText(text []byte) error {
	unreadable := damaged("a list of indexes cannot be read")
	data, err := base64.StdEncoding.AppendDecode(nil, text)
	if err != nil {
		return unreadable
	}
	var values []int
	var last int64
	for len(data) > 0 {
		step, used := binary.Varint(data)
		last += step
		if used <= 0 || int64(int32(last)) != last {
			return unreadable
		}
		values = append(values, int(last))
		data = data[used:]
	}
	*list = values
	return nil
}

// within reports whether every number is at least lo and less than hi.
func (list Ints) within(lo, hi int) bool {
	return !slices.ContainsFunc(list, func(v int) bool { return v < lo || v >= hi })
}
