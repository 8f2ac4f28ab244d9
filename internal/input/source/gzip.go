package source

import (
	"bufio"
	"compress/gzip"
	"errors"
	"io"
)

// gzipReader reads the members of a gzip file one after another. Like the gzip
// command it passes over the zeros with which tapes and some servers pad a file.
type gzipReader struct {
	packed *bufio.Reader
	member *gzip.Reader
}

func unpackGzip(packed *bufio.Reader) (io.Reader, error) {
	member, err := gzip.NewReader(packed)
	if err != nil {
		return nil, err
	}
	member.Multistream(false)
	return gzipReader{packed: packed, member: member}, nil
}

func (r gzipReader) Read(p []byte) (int, error) {
	for {
		n, err := r.member.Read(p)
		if errors.Is(err, io.EOF) {
			err = r.nextMember()
		}
		if n > 0 || err != nil || len(p) == 0 {
			return n, err
		}
	}
}

// nextMember returns io.EOF if only zeros are left.
func (r gzipReader) nextMember() error {
	for {
		c, err := r.packed.ReadByte()
		if err != nil {
			return err
		}
		if c != 0 {
			break
		}
	}
	if err := r.packed.UnreadByte(); err != nil {
		return err
	}
	err := r.member.Reset(r.packed)
	r.member.Multistream(false)
	return err
}
