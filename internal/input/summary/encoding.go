package summary

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"maps"
	"slices"
	"unicode/utf8"

	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/linsys"
)

// A stored summary is, with its integers little-endian,
//
//	8 bytes  the signature
//	uint32   the version
//	uint64   the length of the head
//	         the head: a Summary as JSON
//	         the sums, as linsys.Accumulator.MarshalBinary writes them
//	uint32   the CRC-32 (IEEE) of all before it
//
// docs/shards.md describes it too. Every later release reads version 1.
const (
	signature = "\x89gcvsum\n" // like PNG's, it is spoilt by a transfer as text
	version   = 1

	versionAt    = len(signature)
	headLengthAt = versionAt + 4
	headAt       = headLengthAt + 8
	checksumSize = 4
)

var errDamaged = errors.New("the summary is cut short or damaged; copy it again, or make it anew with gcv reduce")

// Is reports whether a file begins like a summary.
func Is(f *source.File) bool { return f.HasPrefix(signature[:len(signature)-1]) }

// Read reads the summary in f, which may take at most limit bytes of memory.
func Read(f *source.File, limit int64) (*Summary, error) {
	if f.Part() != "" {
		return nil, f.Errorf(0, "no such file, and the summary before the colon has no sheets or arrays to choose from")
	}
	r, err := f.Reader()
	if err != nil {
		return nil, err
	}
	// The file's bytes, their numbers, and the square that a stored triangle fills.
	const copies = 4
	data, err := io.ReadAll(io.LimitReader(r, limit/copies+1))
	if err != nil {
		return nil, err
	}
	if err := f.Afford(copies*float64(max(f.Size(), int64(len(data)))), limit); err != nil {
		return nil, err
	}
	s := &Summary{}
	if err := s.UnmarshalBinary(data); err != nil {
		return nil, f.Errorf(0, "%w", err)
	}
	s.Name = f.Name()
	return s, nil
}

// MarshalBinary returns the summary as it is stored.
func (s *Summary) MarshalBinary() ([]byte, error) {
	if err := s.checkText(); err != nil {
		return nil, err
	}
	head, err := json.Marshal(s)
	if err != nil {
		return nil, err
	}
	sums, err := s.Sums.MarshalBinary()
	if err != nil {
		return nil, err
	}
	data := binary.LittleEndian.AppendUint32([]byte(signature), version)
	data = binary.LittleEndian.AppendUint64(data, uint64(len(head)))
	data = slices.Concat(data, head, sums)
	return binary.LittleEndian.AppendUint32(data, crc32.ChecksumIEEE(data)), nil
}

// Finish is MarshalBinary for the summary of all the pieces, of which some must have rows.
func (s *Summary) Finish() ([]byte, error) {
	if s.Rows == 0 {
		return nil, source.Errorf(s.Name, "there are no rows below the header, here or in any other DATA")
	}
	return s.MarshalBinary()
}

// checkText refuses a level that JSON would change.
func (s *Summary) checkText() error {
	for _, c := range s.Columns {
		for spelling := range c.Spellings {
			if !utf8.ValidString(spelling) {
				return fmt.Errorf("column %s has the value %s, which is not valid text; correct it, or leave the column out with --drop",
					source.Quote(c.Name), source.Quote(spelling))
			}
		}
	}
	return nil
}

// UnmarshalBinary replaces s by what MarshalBinary wrote. After an error s is as it was.
func (s *Summary) UnmarshalBinary(data []byte) error {
	if len(data) < headAt+checksumSize || !bytes.HasPrefix(data, []byte(signature)) {
		return errDamaged
	}
	end := len(data) - checksumSize
	if crc32.ChecksumIEEE(data[:end]) != binary.LittleEndian.Uint32(data[end:]) {
		return errDamaged
	}
	found := binary.LittleEndian.Uint32(data[versionAt:])
	if found > version {
		return fmt.Errorf("the summary has format version %d, from a newer release; this one reads up to %d", found, version)
	}
	headLength := binary.LittleEndian.Uint64(data[headLengthAt:])
	body := data[headAt:end]
	if found == 0 || headLength > uint64(len(body)) {
		return errDamaged
	}

	read := Summary{Sums: &linsys.Accumulator{}}
	if json.Unmarshal(body[:headLength], &read) != nil {
		return errDamaged
	}
	if err := read.Sums.UnmarshalBinary(body[headLength:]); err != nil {
		return err
	}
	if read.Sums.Rows() == 0 {
		read.Sums = read.noSums()
	}
	if !read.isConsistent() {
		return errDamaged
	}
	*s = read
	return nil
}

// isConsistent checks all that the rest of the program takes for granted. The
// checksum cannot vouch for a file that another program wrote.
func (s *Summary) isConsistent() bool {
	roles := map[Role]int{}
	for j := range s.Columns {
		if !s.Columns[j].isConsistent(s.Rows) {
			return false
		}
		roles[s.Columns[j].Role]++
	}
	isResponse := map[int]bool{}
	for _, j := range s.Responses {
		if j < 0 || j >= len(s.Columns) || s.Columns[j].Role != Response || isResponse[j] {
			return false
		}
		isResponse[j] = true
	}
	if len(s.Responses) == 0 || roles[Response] != len(s.Responses) || roles[Weights] > 1 {
		return false
	}

	used := s.Sums.Rows()
	areCounts := min(s.Incomplete, s.Weightless, s.MoreNotes) >= 0 && s.Incomplete <= s.Rows
	if !areCounts || s.Rows-s.Incomplete-s.Weightless != used {
		return false
	}
	return used == 0 || (s.Sums.Cols() == s.Width() && max(s.Sums.Responses, 1) == len(s.Responses))
}

func (c *Column) isConsistent(rows int) bool {
	_, isKind := tableKinds[c.Kind]
	switch {
	case c.Missing < 0 || c.Missing > rows:
		return false
	case c.Role == Unused:
		return c.Kind == "" && len(c.Levels) == 0
	case c.Role == Response, c.Role == Weights:
		return c.Kind == Numbers && len(c.Levels) == 0
	case c.Role != Predictor || !isKind:
		return false
	case c.Kind != Text && c.Kind != Categorical:
		return len(c.Levels) == 0
	}
	// Each spelling belongs to a level, and each level has some.
	levels, _ := tableKinds[c.Kind].GroupSpellings(c.Spellings)
	counts := slices.AppendSeq(c.LevelCounts(), maps.Values(c.Spellings))
	return len(levels) == len(c.Levels) && (len(counts) == 0 || slices.Min(counts) > 0) && (len(levels) > 0 || rows == 0)
}
