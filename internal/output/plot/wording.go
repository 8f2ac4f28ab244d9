package plot

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/gcvselect/gcvselect/gcv"
)

func headline(r *gcv.Result) string {
	return fmt.Sprintf("%s:  %s %s, effective degrees of freedom %s",
		lambdaText(r.Lambdas), scoreName(r.Criterion), number(r.Score, 6), number(r.EDF, 4))
}

func lambdaText(lambdas []float64) string {
	const most = 5
	var shown []string
	for _, lambda := range lambdas[:min(most, len(lambdas))] {
		shown = append(shown, fmt.Sprintf("%.4g", lambda))
	}
	if len(lambdas) > most {
		shown = append(shown, "…")
	}
	return "λ = " + strings.Join(shown, ", ")
}

// scoreName is short enough for an axis, as a criterion's description is not.
func scoreName(c gcv.Criterion) string {
	switch c {
	case gcv.TargetEDF:
		c = gcv.GCV
	case gcv.LOO:
		return "leave-one-out error"
	}
	return strings.ToUpper(string(c)) + " score"
}

// verdict says in a sentence what kind of answer r is.
func verdict(r *gcv.Result) string {
	info := r.Criterion.Info()
	switch {
	case info.Targeted && r.Status == gcv.Converged:
		return "This λ meets the target. The score is " + info.Description + "."
	case info.Targeted && (r.Status == gcv.AtFloor || r.Status == gcv.AtCeiling):
		return "No λ in the range meets the target, and this one comes nearest."
	}
	switch r.Status {
	case gcv.AtFloor:
		return "The score is lowest at the floor of the search (see --floor), so a smaller λ may be better still."
	case gcv.AtCeiling:
		return "The score is lowest at the ceiling of the search, where the penalty has removed all that it can."
	case gcv.Flat:
		return "The score does not depend on λ, so these data cannot choose one."
	case gcv.Fixed:
		return "This λ was given, not searched for."
	case gcv.NotConverged:
		return "The search did not converge: this is the best point that it reached."
	case gcv.Converged:
		if len(r.Minima) > 1 {
			return fmt.Sprintf("The score has %d minima, and this is the lowest.", len(r.Minima))
		}
	}
	if r.Criterion != gcv.GCV {
		return "The score (" + info.Description + ") is lowest at this λ."
	}
	return "The score estimates the error in predicting new data, and is lowest at this λ."
}

// columnName makes a user's name fit on one short line, of characters that XML allows.
func columnName(name, otherwise string) string { return shortName(name, otherwise, 48) }

// shortName is columnName for a line of at most so many letters.
func shortName(name, otherwise string, most int) string {
	isGap := func(r rune) bool { return r == ' ' || !unicode.IsGraphic(r) }
	runes := []rune(strings.Join(strings.FieldsFunc(name, isGap), " "))
	switch {
	case len(runes) == 0:
		return otherwise
	case len(runes) > most:
		return string(runes[:most-1]) + "…"
	}
	return string(runes)
}
