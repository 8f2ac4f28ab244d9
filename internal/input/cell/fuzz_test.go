package cell

import (
	"bytes"
	"errors"
	"math"
	"strconv"
	"strings"
	"testing"
	"time"
)

// FuzzCell holds that no text makes a reader of cells panic, and that numbers and
// dates are read as the standard library reads those that it knows.
func FuzzCell(f *testing.F) {
	for _, text := range []string{
		"-1.5e3", "9007199254740993.0000000000000000001", "2.2250738585072011e-308", "1.234567890123456789e-05",
		"($1,234.50)", "1 234,5 €", "12,34,567", "−1.5D+3", "５％", " $-  ", "5 kg", `\N`,
		"2024-01-31T14:30:00.5+01:00", "31JAN2024:12:00:00", "20240131T1200Z", "2024_01_31_12", "2024-W05-3", "2024m1",
		"Wed Jan 31 12:00:00 2024", "31/01/24 2:30 PM", "2024年1月31日", "20240131120000", "2024031",
		"-1 days +23:00:00", "1.13:15:00", "P1DT2H3.5S", "37:15.5", "\xce\xc2\xb6\xc8", "\x1b$B",
	} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, raw string) {
		ForeignWord([]byte(raw))
		ParseMarks(raw).Has([]byte(raw), NewNotation('.'))
		text := Clean([]byte(raw))
		original := bytes.Clone(text)
		Classify(text)
		IsPlaceholder(text)
		checkNumber(t, text)
		checkDate(t, text)
		if !bytes.Equal(text, original) {
			t.Fatalf("%q has been changed to %q", original, text)
		}
	})
}

func checkNumber(t *testing.T, text []byte) {
	want, err := strconv.ParseFloat(string(text), 64)
	isPlain := (err == nil || errors.Is(err, strconv.ErrRange)) && strings.Trim(string(text), "0123456789+-.eE") == "" &&
		!bytes.ContainsAny(text, "xX_")
	point := NewNotation('.')
	if _, ok := point.Plain.Parse(text); ok != isPlain {
		t.Fatalf("%q is a plain number: %v, want %v", text, ok, isPlain)
	}
	num, ok := point.Parse(text)
	if isPlain && (!ok || math.Float64bits(num.Value) != math.Float64bits(want)) || ok && math.IsNaN(num.Value) {
		t.Fatalf("%q is read as %v, %v; want %v", text, num.Value, ok, want)
	}
	if isPlain {
		num, ok = point.Other().Parse(bytes.ReplaceAll(text, []byte("."), []byte(",")))
		if !ok || math.Float64bits(num.Value) != math.Float64bits(want) {
			t.Fatalf("%q with a comma is read as %v, %v; want %v", text, num.Value, ok, want)
		}
	}
}

func checkDate(t *testing.T, text []byte) {
	for order := range DateOrders {
		days := order.Days(text, NewNotation('.'))
		if math.IsInf(days, 0) {
			t.Fatalf("%q in order %d is %v", text, order, days)
		}
	}
	for _, layout := range []string{time.DateOnly, "2006-01-02T15:04:05Z", "20060102T150405Z", "02Jan2006:15:04:05", time.ANSIC} {
		want, err := time.Parse(layout, string(text))
		if err != nil || want.Format(layout) != string(text) || want.Year() < firstCompactYear || want.Year() >= lastNumberedYear {
			continue
		}
		got := DayFirst.Days(text, NewNotation('.')) * secondsPerDay
		if !(math.Abs(got-float64(want.Unix())) < 1e-3) {
			t.Fatalf("%q is second %v, want %d", text, got, want.Unix())
		}
	}
}
