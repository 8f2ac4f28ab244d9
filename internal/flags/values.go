package flags

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// setter stores a flag's value, or says what is wrong with it. It is a pflag.Value.
type setter func(value string) error

func (s setter) Set(value string) error { return s(value) }
func (setter) String() string           { return "" }
func (setter) Type() string             { return "" }

// text stores the value as it was typed.
func text(to *string) setter {
	return func(value string) error {
		*to = value
		return nil
	}
}

// list adds to a comma list, so that the flag can be repeated.
func list(to *string) setter {
	return func(value string) error {
		if *to != "" {
			*to += ","
		}
		*to += value
		return nil
	}
}

// on is for a switch.
func on(to *bool) setter {
	return func(value string) error {
		isOn, err := strconv.ParseBool(value)
		if err != nil {
			return errors.New("this flag needs no value")
		}
		*to = isOn
		return nil
	}
}

// choice stores one of a few words, typed in any letter case.
func choice[T ~string](to *T, choices ...T) setter {
	return func(value string) error {
		chosen, err := parseChoice(value, choices...)
		*to = chosen
		return err
	}
}

func parseChoice[T ~string](value string, choices ...T) (T, error) {
	chosen := T(strings.ToLower(strings.TrimSpace(value)))
	if slices.Contains(choices, chosen) {
		return chosen, nil
	}
	names := make([]string, len(choices))
	for k, c := range choices {
		names[k] = string(c)
	}
	return "", fmt.Errorf("choose from %s", strings.Join(names, ", "))
}

// whole stores a whole number that is not under least.
func whole(to *int, least int) setter {
	return func(value string) error {
		n, err := strconv.Atoi(value)
		if err != nil || n < least {
			return fmt.Errorf("give a whole number, %d or more", least)
		}
		*to = n
		return nil
	}
}

// seed stores any 64 bits, written as a whole number.
func seed(to *uint64) setter {
	return func(value string) error {
		n, err := strconv.ParseUint(value, 10, 64)
		if err != nil {
			return errors.New("give a whole number, 0 or more")
		}
		*to = n
		return nil
	}
}

// parseNumber reads a finite number that is not negative.
func parseNumber(value string) (float64, error) {
	v, err := strconv.ParseFloat(strings.TrimSpace(value), 64)
	if err != nil || v < 0 || math.IsNaN(v) || math.IsInf(v, 1) {
		return 0, errors.New("give a finite number that is not negative, such as 0.5 or 1e-3")
	}
	return v, nil
}

// positive refuses 0, which the library would take for the default.
func positive(to *float64) setter {
	return func(value string) error {
		v, err := parseNumber(value)
		if err != nil || v == 0 {
			return errors.New("give a finite number above 0")
		}
		*to = v
		return nil
	}
}

// numbers adds the numbers of a comma list, so that the flag can be repeated.
func numbers(to *[]float64) setter {
	return func(list string) error {
		for item := range strings.SplitSeq(list, ",") {
			v, err := parseNumber(item)
			if err != nil {
				return err
			}
			*to = append(*to, v)
		}
		return nil
	}
}

// unitBytes gives the bytes in each unit of size, written in lower case.
var unitBytes = map[string]float64{
	"": 1, "b": 1,
	"kb": 1e3, "k": 1 << 10, "ki": 1 << 10, "kib": 1 << 10,
	"mb": 1e6, "m": 1 << 20, "mi": 1 << 20, "mib": 1 << 20,
	"gb": 1e9, "g": 1 << 30, "gi": 1 << 30, "gib": 1 << 30,
	"tb": 1e12, "t": 1 << 40, "ti": 1 << 40, "tib": 1 << 40,
}

// largestSize is more than any machine has, and fits an int64.
const largestSize = 1 << 62

// size stores a number of bytes in each of its targets.
func size(targets ...*int64) setter {
	return func(value string) error {
		digits := strings.TrimRightFunc(value, unicode.IsLetter)
		unit := strings.ToLower(value[len(digits):])
		count, err := parseNumber(digits)
		bytes := count * unitBytes[unit]
		if err != nil || bytes < 1 {
			return errors.New("give a size such as 8GiB or 500MB")
		}
		for _, to := range targets {
			*to = int64(min(bytes, largestSize))
		}
		return nil
	}
}
