package covariance

import (
	"encoding/json"
	"math"
	"slices"
	"testing"
)

func TestListsKeepEveryBit(t *testing.T) {
	type lists struct {
		Floats Floats
		Ints   Ints
	}
	want := lists{
		Floats{0.1, -1.0 / 3, math.MaxFloat64, math.SmallestNonzeroFloat64},
		Ints{0, 1, 2, math.MaxInt32, math.MinInt32, -1},
	}
	text, err := json.Marshal(want)
	if err != nil {
		t.Fatal(err)
	}
	var got lists
	if err := json.Unmarshal(text, &got); err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(got.Floats, want.Floats) || !slices.Equal(got.Ints, want.Ints) {
		t.Errorf("%s was read as %v", text, got)
	}
}

func TestDamagedListsAreRefused(t *testing.T) {
	const infinity, unfinished, past32Bits = "AAAAAAAA8H8=", "gA==", "gICAgIAB"
	for _, text := range []string{"?", "AAAA", infinity} {
		if new(Floats).UnmarshalText([]byte(text)) == nil {
			t.Errorf("%q was read as numbers", text)
		}
	}
	for _, text := range []string{"?", unfinished, past32Bits} {
		if new(Ints).UnmarshalText([]byte(text)) == nil {
			t.Errorf("%q was read as indexes", text)
		}
	}
}
