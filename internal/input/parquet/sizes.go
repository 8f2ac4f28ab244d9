package parquet

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/numeric/pages"
)

// checkChunks refuses a row group whose columns the footer puts outside the file,
// or says are packed in a way that cannot be read.
func (p *pass) checkChunks() error {
	for _, chunk := range p.chunks {
		start := startOf(chunk)
		switch {
		case start < 0 || chunk.TotalCompressedSize < 0 || chunk.TotalCompressedSize > p.stored.Size()-start:
			return p.source.Damaged("Parquet", errors.New("a column lies outside it"))
		case chunk.Codec == format.LZO || chunk.Codec == format.Lz4:
			return p.source.Errorf(0, "is compressed with LZO or Hadoop's LZ4, which Parquet has given up; write it with snappy or zstd")
		}
	}
	return nil
}

// checkPages reads the headers of a row group's pages. It refuses sizes that
// disagree, and pages of which one from each column would not fit in memory.
func (p *pass) checkPages(rows int64) error {
	needs := make([]float64, len(p.chunks))
	err := p.forEachColumn(func(k int) (err error) {
		needs[k], err = chunkNeed(&p.window, p.chunks[k], rows)
		return err
	})
	if err != nil {
		return err
	}
	need := floats.Sum(needs)
	if err := p.source.Afford(need, p.limit); err != nil {
		return err
	}
	pages.Prepare(int64(need))
	return nil
}

// chunkNeed returns the bytes that a column chunk's dictionary and its largest
// page take once they are decoded.
func chunkNeed(stored io.ReaderAt, chunk *format.ColumnMetaData, rows int64) (float64, error) {
	const bytesPerValue = 8
	at := startOf(chunk)
	headers := newHeaderReader(stored, at+chunk.TotalCompressedSize)

	var dictionary, largest float64
	var values int64
	for values < rows {
		header, next, err := headers.read(at)
		if err != nil {
			return 0, err
		}
		count := valuesIn(header)
		if count < 0 || header.UncompressedPageSize < 0 {
			return 0, errors.New("a page has a negative size")
		}
		need := float64(header.UncompressedPageSize) + bytesPerValue*float64(count)
		if header.Type == format.DictionaryPage {
			dictionary += need
		} else {
			largest = max(largest, need)
			values += int64(count)
		}
		at = next
	}
	if values != rows {
		return 0, fmt.Errorf("a column has %d values for %d rows", values, rows)
	}
	return dictionary + largest, nil
}

// valuesIn counts nulls too.
func valuesIn(header *format.PageHeader) int32 {
	switch header.Type {
	case format.DictionaryPage:
		return header.DictionaryPageHeader.V.NumValues
	case format.DataPageV2:
		return header.DataPageHeaderV2.V.NumValues
	}
	return header.DataPageHeader.V.NumValues
}

// headerReader reads the headers of the pages of a column chunk.
type headerReader struct {
	stored   io.ReaderAt
	end      int64 // of the chunk
	buffer   *bufio.Reader
	protocol thrift.CompactProtocol
}

func newHeaderReader(stored io.ReaderAt, end int64) *headerReader {
	const usualHeader = 256 // bytes, with its statistics
	return &headerReader{stored: stored, end: end, buffer: bufio.NewReaderSize(nil, usualHeader)}
}

// read returns the header at an offset, and the offset of the next.
func (r *headerReader) read(at int64) (header *format.PageHeader, next int64, err error) {
	section := io.NewSectionReader(r.stored, at, r.end-at)
	r.buffer.Reset(section)
	header = new(format.PageHeader)
	if err := thrift.NewDecoder(r.protocol.NewReader(r.buffer)).Decode(header); err != nil {
		return nil, 0, fmt.Errorf("the header of a page: %w", err)
	}
	consumed, err := section.Seek(0, io.SeekCurrent)
	if err != nil {
		return nil, 0, err
	}
	next = at + consumed - int64(r.buffer.Buffered()) + int64(header.CompressedPageSize)
	if header.CompressedPageSize < 0 || next > r.end {
		return nil, 0, errors.New("a page lies outside its column")
	}
	return header, next, nil
}
