package dense

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
)

const (
	accumulatorMagic   = "gcvaccum"
	accumulatorVersion = 1
)

// accumulatorHeader follows the magic. Then come, as little-endian float64, the
// shift and either the upper triangle of the sum, if Rows > Cols + 2, or else the
// rows. A CRC-32 of all before it ends the file.
type accumulatorHeader struct {
	Version    uint32
	Orthogonal uint32 // 1 for SolverSVD
	Cols, Rows uint64
}

var errDamaged = errors.New("the serialised accumulator is cut short or damaged")

// MarshalBinary returns the accumulator in a form that every later release reads,
// on any machine.
func (a *Accumulator) MarshalBinary() ([]byte, error) {
	header, values := accumulatorHeader{Version: accumulatorVersion, Rows: uint64(a.n)}, []float64{}
	if a.Orthogonal {
		header.Orthogonal = 1
	}
	if a.n > 0 {
		c := a.clone()
		if err := c.flush(context.Background()); err != nil {
			return nil, err
		}
		header.Cols, values = uint64(len(c.shift)-1), append(values, c.shift...)
		for _, row := range c.stored() {
			values = append(values, row...)
		}
	}
	data, err := binary.Append([]byte(accumulatorMagic), binary.LittleEndian, header)
	for _, v := range values {
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(v))
	}
	return binary.LittleEndian.AppendUint32(data, crc32.ChecksumIEEE(data)), err
}

// stored returns views of the numbers that are serialised after the shift.
func (a *Accumulator) stored() [][]float64 {
	var rows [][]float64
	for i := range a.sum.Rows {
		rows = append(rows, a.sum.Row(i)[i:])
	}
	for i := range a.pending.Rows {
		rows = append(rows, a.pending.Row(i))
	}
	return rows
}

// UnmarshalBinary replaces a by what MarshalBinary wrote. After an error a is as it was.
func (a *Accumulator) UnmarshalBinary(data []byte) error {
	body, ok := bytes.CutPrefix(data, []byte(accumulatorMagic))
	if !ok {
		return errors.New("this is not a serialised accumulator")
	}
	if len(body) >= 4 && binary.LittleEndian.Uint32(body) > accumulatorVersion {
		return fmt.Errorf("the accumulator has format version %d, from a newer release; this one reads up to %d", binary.LittleEndian.Uint32(body), accumulatorVersion)
	}
	var h accumulatorHeader
	used, err := binary.Decode(body, binary.LittleEndian, &h)
	if err != nil || len(body) < used+4 || crc32.ChecksumIEEE(data[:len(data)-4]) != binary.LittleEndian.Uint32(data[len(data)-4:]) {
		return errDamaged
	}
	body = body[used : len(body)-4]
	width, summed := h.Cols+2, h.Rows > h.Cols+2
	count := (width-1)*min(h.Rows, 1) + h.Rows*width
	if summed {
		count = width - 1 + width*(width+1)/2
	}
	if h.Version == 0 || h.Orthogonal > 1 || h.Cols >= 1<<29 || h.Rows > math.MaxInt || (h.Cols == 0) != (h.Rows == 0) || 8*count != uint64(len(body)) {
		return errDamaged
	}
	values := make([]float64, count)
	if _, err := binary.Decode(body, binary.LittleEndian, values); err != nil || !finite.All(values) {
		return errDamaged
	}

	read := Accumulator{Orthogonal: h.Orthogonal == 1, n: int(h.Rows)}
	if read.n > 0 {
		if read.shift, values = slices.Clone(values[:width-1]), values[width-1:]; values[0] == 0 { // the weights' sum
			return errDamaged
		}
		if summed {
			read.allocateSum()
		} else {
			read.pending = kernel.New(read.n, read.width())
		}
		for _, row := range read.stored() {
			values = values[copy(row, values):]
		}
	}
	*a = read
	return nil
}
