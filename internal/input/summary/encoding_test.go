package summary

import (
	"encoding/binary"
	"hash/crc32"
	"os"
	"slices"
	"strings"
	"testing"
)

func version1(t testing.TB) []byte {
	t.Helper()
	data, err := os.ReadFile("../../../testdata/summary-v1.sum")
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// sealed returns data with its checksum made right.
func sealed(data []byte) []byte {
	end := max(len(data)-checksumSize, 0)
	return binary.LittleEndian.AppendUint32(slices.Clone(data[:end]), crc32.ChecksumIEEE(data[:end]))
}

func TestVersion1IsStillWritten(t *testing.T) {
	var s Summary
	if err := s.UnmarshalBinary(version1(t)); err != nil {
		t.Fatal(err)
	}
	data, err := s.MarshalBinary()
	if err != nil || !slices.Equal(data, version1(t)) {
		t.Errorf("it comes back as %q, with the error %v", data, err)
	}
}

func TestEveryCutAndEveryChangedByteIsNoticed(t *testing.T) {
	data := version1(t)
	for i := range data {
		changed := slices.Clone(data)
		changed[i] ^= 4
		if new(Summary).UnmarshalBinary(changed) == nil || new(Summary).UnmarshalBinary(data[:i]) == nil {
			t.Fatalf("a change or a cut at byte %d goes unnoticed", i)
		}
	}
}

func TestANewerVersionIsNamed(t *testing.T) {
	data := version1(t)
	data[versionAt] = 9
	if err := new(Summary).UnmarshalBinary(sealed(data)); err == nil || !strings.Contains(err.Error(), "version 9") {
		t.Errorf("got %v", err)
	}
}

func TestAHeadThatContradictsItselfIsRefused(t *testing.T) {
	for name, change := range map[string]func(s *Summary){
		"no response":            func(s *Summary) { s.Responses = nil },
		"a response past all":    func(s *Summary) { s.Responses[0] = 99 },
		"more rows":              func(s *Summary) { s.Rows++ },
		"an unknown kind":        func(s *Summary) { s.Columns[0].Kind = "colours" },
		"a predictor too many":   func(s *Summary) { s.Columns = append(s.Columns, Column{Role: Predictor, Kind: Numbers}) },
		"a level of no spelling": func(s *Summary) { textColumn(s).Levels[0] = "peat" },
		"a level twice":          func(s *Summary) { textColumn(s).Levels[0] = textColumn(s).Levels[1] },
	} {
		var s Summary
		if err := s.UnmarshalBinary(version1(t)); err != nil {
			t.Fatal(err)
		}
		change(&s)
		data, err := s.MarshalBinary()
		if err != nil || new(Summary).UnmarshalBinary(data) == nil {
			t.Errorf("%s is accepted, or cannot be written: %v", name, err)
		}
	}
}

func textColumn(s *Summary) *Column {
	return &s.Columns[slices.IndexFunc(s.Columns, func(c Column) bool { return c.Kind == Text })]
}

// Whatever opens must merge into a summary that opens, or be refused.
func FuzzUnmarshal(f *testing.F) {
	f.Add(version1(f))
	f.Fuzz(func(t *testing.T, data []byte) {
		var s, good Summary
		if s.UnmarshalBinary(sealed(data)) != nil || good.UnmarshalBinary(version1(t)) != nil {
			return
		}
		for _, other := range []*Summary{&s, &good} {
			merged, err := Merge(other, &s, Limits{Memory: 1 << 26})
			if err == nil && !merged.isConsistent() {
				t.Errorf("the merge is inconsistent: %+v", merged)
			}
		}
	})
}
