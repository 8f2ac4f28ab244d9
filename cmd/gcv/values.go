package main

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

func text(to *string) setter {
	return func(value string) error {
		*to = value
		return nil
	}
}

// columns adds to a list, so that the flag can be repeated.
func columns(to *string) setter {
	return func(value string) error {
		if *to != "" {
			*to += ","
		}
		*to += value
		return nil
	}
}

func on(to *bool) setter {
	return func(value string) (err error) {
		if *to, err = strconv.ParseBool(value); err != nil {
			return errors.New("this flag needs no value")
		}
		return nil
	}
}

func choice[T ~string](store func(T), choices ...T) setter {
	return func(value string) error {
		chosen := T(strings.ToLower(strings.TrimSpace(value)))
		if !slices.Contains(choices, chosen) {
			names := make([]string, len(choices))
			for k, c := range choices {
				names[k] = string(c)
			}
			return fmt.Errorf("choose from %s", strings.Join(names, ", "))
		}
		store(chosen)
		return nil
	}
}

func whole(to *int, least int) setter {
	return func(value string) (err error) {
		if *to, err = strconv.Atoi(value); err != nil || *to < least {
			return fmt.Errorf("give a whole number, %d or more", least)
		}
		return nil
	}
}

func seed(to *uint64) setter {
	return func(value string) (err error) {
		if *to, err = strconv.ParseUint(value, 10, 64); err != nil {
			return errors.New("give a whole number, 0 or more")
		}
		return nil
	}
}

func parseNumber(value string) (float64, error) {
	v, err := strconv.ParseFloat(strings.TrimSpace(value), 64)
	if err != nil || !(v >= 0) || math.IsInf(v, 1) {
		return 0, errors.New("give a finite number that is not negative, such as 0.5 or 1e-3")
	}
	return v, nil
}

// positive refuses 0, which the library would take for the default.
func positive(to *float64) setter {
	return func(value string) (err error) {
		if *to, err = parseNumber(value); err != nil || *to == 0 {
			return errors.New("give a finite number above 0")
		}
		return nil
	}
}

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

// size reads a number of bytes. kB and MB are powers of 1000, and KiB, MiB, K and M of 1024.
func size(to ...*int64) setter {
	units := map[string]float64{"": 1, "b": 1}
	for k, prefix := range []string{"k", "m", "g", "t"} {
		binary := math.Pow(1024, float64(k+1))
		units[prefix], units[prefix+"i"], units[prefix+"ib"], units[prefix+"b"] = binary, binary, binary, math.Pow(1000, float64(k+1))
	}
	return func(value string) error {
		digits := strings.TrimRightFunc(value, unicode.IsLetter)
		v, err := parseNumber(digits)
		bytes := v * units[strings.ToLower(value[len(digits):])]
		if err != nil || bytes < 1 {
			return errors.New("give a size such as 8GiB or 500MB")
		}
		for _, limit := range to {
			*limit = int64(min(bytes, 1<<62))
		}
		return nil
	}
}
