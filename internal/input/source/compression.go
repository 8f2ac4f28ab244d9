package source

import (
	"bufio"
	"bytes"
	"io"
)

// compression is a way to pack a stream, known by its first bytes.
type compression struct {
	name      string
	signature string
	unpack    func(packed *bufio.Reader) (io.Reader, error)
}

var compressions = []compression{
	{name: "gzip", signature: "\x1f\x8b", unpack: unpackGzip},
	{name: "zstd", signature: "\x28\xb5\x2f\xfd", unpack: unpackZstd},
	{name: "zstd", signature: "\x50\x2a\x4d\x18", unpack: unpackZstd}, // pzstd begins with a frame to skip
}

// packedBufferSize is how many compressed bytes are read at a time.
const packedBufferSize = 64 << 10

// detectCompression returns nil if head does not begin a compressed stream.
func detectCompression(head []byte) *compression {
	for i, c := range compressions {
		if bytes.HasPrefix(head, []byte(c.signature)) {
			return &compressions[i]
		}
	}
	return nil
}
