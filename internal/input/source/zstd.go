package source

import (
	"bufio"
	"io"

	"github.com/klauspost/compress/zstd"
)

// maxZstdWindow bounds the memory that a frame's header can demand. It is four
// times what zstd --ultra and --long use unless they are told a size.
const maxZstdWindow = 512 << 20

func unpackZstd(packed *bufio.Reader) (io.Reader, error) {
	// With a concurrency of 1 the decoder starts no goroutine, and needs no closing.
	return zstd.NewReader(packed, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxZstdWindow))
}
