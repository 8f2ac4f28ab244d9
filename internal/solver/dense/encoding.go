package dense

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
)

// A stored accumulator is, all little-endian:
//
//	the magic
//	the header
//	from version 2, its extension
//	the shift, as float64
//	the sum, by rows from the diagonal on, if Rows > Cols + 2, and else the rows
//	a CRC-32 of all before it

const (
	accumulatorMagic = "gcvaccum"

	// accumulatorVersion is the newest. Whatever version 1 can hold is written as that.
	accumulatorVersion = 2

	checksumBytes = 4

	// maxStoredCols bounds the columns and the responses, so that the size of the
	// sum, in bytes, is within a uint64.
	maxStoredCols = 1 << 29
)

type accumulatorHeader struct {
	Fixed struct {
		Version    uint32
		Orthogonal uint32 // 1 or 0
		Cols, Rows uint64
	}
	Extension headerExtension
}

type headerExtension struct {
	Responses uint32
	FromGram  uint32 // 1 or 0
}

// noExtension is what version 1 implies.
var noExtension = headerExtension{Responses: 1}

var errDamaged = errors.New("the serialised accumulator is cut short or damaged")

// valid reports whether MarshalBinary can have written h.
func (h accumulatorHeader) valid() bool {
	fixed, more := h.Fixed, h.Extension
	switch {
	case fixed.Version == 0 || fixed.Orthogonal > 1 || fixed.Rows > math.MaxInt:
		return false
	case fixed.Cols >= maxStoredCols || more.Responses >= maxStoredCols || more.Responses == 0:
		return false
	case more.FromGram > 1 || more.FromGram == 1 && (fixed.Orthogonal == 1 || h.summed()):
		return false
	}
	return (fixed.Cols == 0) == (fixed.Rows == 0)
}

// summed reports whether the sum follows the shift, and not the rows.
func (h accumulatorHeader) summed() bool { return h.Fixed.Rows > h.Fixed.Cols+2 }

// values returns how many float64 follow the header.
func (h accumulatorHeader) values() uint64 {
	shift := h.Fixed.Cols + uint64(h.Extension.Responses)
	width := shift + 1
	height := h.Fixed.Cols + 2
	switch {
	case h.Fixed.Rows == 0:
		return 0
	case h.summed():
		return shift + height*width - height*(height-1)/2
	}
	return shift + h.Fixed.Rows*width
}

// header describes a, which has been flushed.
func (a *Accumulator) header() accumulatorHeader {
	var h accumulatorHeader
	h.Fixed.Version = 1
	h.Fixed.Rows = uint64(a.n)
	h.Extension.Responses = uint32(a.responses())
	if a.n > 0 {
		h.Fixed.Cols = uint64(a.Cols())
	}
	if a.Orthogonal {
		h.Fixed.Orthogonal = 1
	}
	if a.fromGram {
		h.Extension.FromGram = 1
	}
	if h.Extension != noExtension {
		h.Fixed.Version = 2
	}
	return h
}

// stored returns views of the numbers that follow the header.
func (a *Accumulator) stored() [][]float64 {
	if a.n == 0 {
		return nil
	}
	parts := [][]float64{a.shift}
	for i := range a.sum.Rows {
		parts = append(parts, a.sum.Row(i)[i:])
	}
	for i := range a.pending.Rows {
		parts = append(parts, a.pending.Row(i))
	}
	return parts
}

// MarshalBinary returns the accumulator in a form that every later release reads,
// on any machine.
func (a *Accumulator) MarshalBinary() ([]byte, error) {
	if a.responses() >= maxStoredCols {
		return nil, fmt.Errorf("%d responses are too many to store", a.responses())
	}
	flushed := a.clone()
	if err := flushed.flush(context.Background()); err != nil {
		return nil, err
	}
	header := flushed.header()
	data, err := binary.Append([]byte(accumulatorMagic), binary.LittleEndian, header.Fixed)
	if err == nil && header.Fixed.Version > 1 {
		data, err = binary.Append(data, binary.LittleEndian, header.Extension)
	}
	if err != nil {
		return nil, err
	}
	for _, part := range flushed.stored() {
		for _, v := range part {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(v))
		}
	}
	return binary.LittleEndian.AppendUint32(data, crc32.ChecksumIEEE(data)), nil
}

// UnmarshalBinary replaces a by what MarshalBinary wrote. After an error a is as it was.
func (a *Accumulator) UnmarshalBinary(data []byte) error {
	header, values, err := decode(data)
	if err != nil {
		return err
	}
	read := Accumulator{
		Orthogonal: header.Fixed.Orthogonal == 1,
		Responses:  int(header.Extension.Responses),
		n:          int(header.Fixed.Rows),
		fromGram:   header.Extension.FromGram == 1,
	}
	if read.n > 0 {
		read.shift = make([]float64, int(header.Fixed.Cols)+read.Responses)
		hasWeight := values[len(read.shift)] != 0
		if !hasWeight {
			return errDamaged
		}
		if header.summed() {
			read.allocateSum()
		} else {
			read.pending = kernel.New(read.n, read.width())
		}
		for _, part := range read.stored() {
			copy(part, values)
			values = values[len(part):]
		}
	}
	*a = read
	return nil
}

// decode checks a stored accumulator, and returns its header and its numbers.
func decode(data []byte) (header accumulatorHeader, values []float64, err error) {
	body, ok := bytes.CutPrefix(data, []byte(accumulatorMagic))
	if !ok {
		return header, nil, errors.New("this is not a serialised accumulator")
	}
	if _, err := binary.Decode(body, binary.LittleEndian, &header.Fixed.Version); err != nil {
		return header, nil, errDamaged
	}
	if header.Fixed.Version > accumulatorVersion {
		return header, nil, fmt.Errorf("the accumulator has format version %d, from a newer release; this one reads up to %d",
			header.Fixed.Version, accumulatorVersion)
	}
	header.Extension = noExtension
	used, err := binary.Decode(body, binary.LittleEndian, &header.Fixed)
	if header.Fixed.Version > 1 {
		used, err = binary.Decode(body, binary.LittleEndian, &header)
	}
	if err != nil || len(body) < used+checksumBytes || !checksumHolds(data) {
		return header, nil, errDamaged
	}
	body = body[used : len(body)-checksumBytes]
	if !header.valid() || 8*header.values() != uint64(len(body)) {
		return header, nil, errDamaged
	}
	values = make([]float64, header.values())
	if _, err := binary.Decode(body, binary.LittleEndian, values); err != nil || !finite.All(values) {
		return header, nil, errDamaged
	}
	return header, values, nil
}

func checksumHolds(data []byte) bool {
	end := len(data) - checksumBytes
	return crc32.ChecksumIEEE(data[:end]) == binary.LittleEndian.Uint32(data[end:])
}
