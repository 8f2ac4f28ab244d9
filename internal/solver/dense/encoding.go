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
//	the shift, as float64
//	the upper triangle of the sum, by rows, if Rows > Cols + 2, and else the rows
//	a CRC-32 of all before it

const (
	accumulatorMagic   = "gcvaccum"
	accumulatorVersion = 1

	checksumBytes = 4

	// maxStoredCols keeps the size of the sum, in bytes, within a uint64.
	maxStoredCols = 1 << 29
)

type accumulatorHeader struct {
	Version    uint32
	Orthogonal uint32 // 1 or 0
	Cols, Rows uint64
}

var errDamaged = errors.New("the serialised accumulator is cut short or damaged")

// valid reports whether MarshalBinary can have written h.
func (h accumulatorHeader) valid() bool {
	inRange := h.Version > 0 && h.Orthogonal <= 1 && h.Cols < maxStoredCols && h.Rows <= math.MaxInt
	return inRange && (h.Cols == 0) == (h.Rows == 0)
}

// summed reports whether the sum follows the shift, and not the rows.
func (h accumulatorHeader) summed() bool { return h.Rows > h.Cols+2 }

// values returns how many float64 follow the header.
func (h accumulatorHeader) values() uint64 {
	shift := h.Cols + 1
	width := h.Cols + 2
	switch {
	case h.Rows == 0:
		return 0
	case h.summed():
		return shift + width*(width+1)/2
	}
	return shift + h.Rows*width
}

// stored returns views of the numbers that follow the header.
func (a *Accumulator) stored() [][]float64 {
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
	header := accumulatorHeader{Version: accumulatorVersion, Rows: uint64(a.n)}
	if a.Orthogonal {
		header.Orthogonal = 1
	}
	var parts [][]float64
	if a.n > 0 {
		header.Cols = uint64(a.Cols())
		flushed := a.clone()
		if err := flushed.flush(context.Background()); err != nil {
			return nil, err
		}
		parts = flushed.stored()
	}
	data, err := binary.Append([]byte(accumulatorMagic), binary.LittleEndian, header)
	if err != nil {
		return nil, err
	}
	for _, part := range parts {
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
	read := Accumulator{Orthogonal: header.Orthogonal == 1, n: int(header.Rows)}
	if read.n > 0 {
		read.shift = make([]float64, header.Cols+1)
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
	if _, err := binary.Decode(body, binary.LittleEndian, &header.Version); err != nil {
		return header, nil, errDamaged
	}
	if header.Version > accumulatorVersion {
		return header, nil, fmt.Errorf("the accumulator has format version %d, from a newer release; this one reads up to %d",
			header.Version, accumulatorVersion)
	}
	used, err := binary.Decode(body, binary.LittleEndian, &header)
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
