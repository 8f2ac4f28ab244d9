package parquet

import (
	"io"
	"math"
	"slices"

	"github.com/parquet-go/parquet-go/format"
)

// maxWindow is the most bytes of a row group that are read at once. In a larger
// group the pages are large too, and reading them one by one costs little.
const maxWindow = 8 << 20

// window is a file of which one stretch is in memory. It spares a small row group
// several reads from the system for each column.
type window struct {
	stored io.ReaderAt
	start  int64
	bytes  []byte
}

// cover reads the stretch that holds the chunks, if it is small and not mostly
// other columns. Otherwise, or if it cannot be read, the window is left empty.
func (w *window) cover(chunks []*format.ColumnMetaData) {
	w.bytes = w.bytes[:0]
	var wanted, end int64
	w.start = math.MaxInt64
	for _, chunk := range chunks {
		w.start = min(w.start, startOf(chunk))
		end = max(end, startOf(chunk)+chunk.TotalCompressedSize)
		wanted += chunk.TotalCompressedSize
	}
	size := end - w.start
	if size <= 0 || size > maxWindow || size > 2*wanted {
		return
	}
	bytes := slices.Grow(w.bytes, int(size))[:size]
	n, _ := w.stored.ReadAt(bytes, w.start) // reading the pages will meet any error again
	w.bytes = bytes[:n]
}

func (w *window) isEmpty() bool { return len(w.bytes) == 0 }

// reader returns the window or, while it is empty, the file.
func (w *window) reader() io.ReaderAt {
	if w.isEmpty() {
		return w.stored
	}
	return w
}

// ReadAt may be called from several goroutines at once.
func (w *window) ReadAt(p []byte, offset int64) (int, error) {
	if offset < w.start || offset-w.start > int64(len(w.bytes)-len(p)) {
		return w.stored.ReadAt(p, offset)
	}
	return copy(p, w.bytes[offset-w.start:]), nil
}

// startOf returns the offset of a chunk's first page.
func startOf(chunk *format.ColumnMetaData) int64 {
	if chunk.DictionaryPageOffset != 0 {
		return chunk.DictionaryPageOffset
	}
	return chunk.DataPageOffset
}
