package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/input/design"
)

// Criteria is a comparison of criteria and what it came from.
type Criteria struct {
	Result   *gcv.CriteriaComparison
	Account  design.Account
	Warnings []gcv.Warning // all of them, as the user is to read them

	// Reword puts the reason why a criterion was left out in the command's words.
	Reword func(message string) string
}

// CriteriaWarnings returns the choices' warnings, each kind once.
func CriteriaWarnings(c *gcv.CriteriaComparison) []gcv.Warning {
	var sources []warningSource
	for _, choice := range c.Choices {
		sources = append(sources, warningSource{name: string(choice.Criterion), warnings: choice.Warnings})
	}
	return mergeWarnings(sources)
}

type criteriaJSON struct {
	Criteria []choiceJSON  `json:"criteria"`
	Agree    bool          `json:"agree"`
	Warnings []warningJSON `json:"warnings"`
}

type choiceJSON struct {
	Criterion gcv.Criterion `json:"criterion"`
	Status    gcv.Status    `json:"status"`
	lambdas
	EDF  number `json:"edf"`
	RSS  number `json:"rss"`
	Norm number `json:"norm"`
}

// JSON writes the comparison for a program to read.
func (c *Criteria) JSON(w io.Writer) error {
	out := criteriaJSON{Agree: c.Result.Agree, Warnings: newWarnings(c.Warnings)}
	for _, choice := range c.Result.Choices {
		out.Criteria = append(out.Criteria, choiceJSON{
			Criterion: choice.Criterion,
			Status:    choice.Status,
			lambdas:   newLambdas(choice.Lambdas),
			EDF:       number(choice.EDF),
			RSS:       number(choice.RSS),
			Norm:      number(choice.Norm),
		})
	}
	return newEncoder(w).Encode(out)
}

// Text writes the comparison for a person to read.
func (c *Criteria) Text(w io.Writer) error {
	var p page
	p.account(c.Account)
	p.add("")
	rows := [][]string{{"criterion", "status", "λ", "edf", "rss", "norm"}}
	for _, choice := range c.Result.Choices {
		rows = append(rows, []string{
			string(choice.Criterion),
			string(choice.Status),
			roundAll(choice.Lambdas, 5),
			round(choice.EDF, 4),
			round(choice.RSS, 7),
			round(choice.Norm, 4),
		})
	}
	p.table(rows, 2)
	p.add("")
	p.add("%s", agreement(c.Result))
	for _, omitted := range c.Result.Omitted {
		if omitted.Criterion != gcv.TargetEDF { // which nobody misses who did not ask for it
			reason := strings.TrimPrefix(omitted.Err.Error(), gcv.ErrSettings.Error()+": ")
			p.add("Left out: %s.", c.Reword(reason))
		}
	}
	return p.write(w)
}

// agreement says in a sentence whether the choice of criterion matters.
func agreement(c *gcv.CriteriaComparison) string {
	choices := slices.DeleteFunc(slices.Clone(c.Choices), func(choice gcv.Choice) bool { return choice.Criterion == gcv.TargetEDF })
	slices.SortStableFunc(choices, func(a, b gcv.Choice) int { return cmp.Compare(a.EDF, b.EDF) })
	smoothest, roughest := choices[0], choices[len(choices)-1]
	if c.Agree {
		return fmt.Sprintf("The criteria agree: they give much the same fit, with edf from %s to %s.",
			round(smoothest.EDF, 4), round(roughest.EDF, 4))
	}
	return fmt.Sprintf("The criteria disagree: %s gives edf %s and norm %s, but %s %s and %s.",
		smoothest.Criterion, round(smoothest.EDF, 4), round(smoothest.Norm, 3),
		roughest.Criterion, round(roughest.EDF, 4), round(roughest.Norm, 3))
}
