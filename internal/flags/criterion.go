package flags

import (
	"cmp"
	"strings"

	"github.com/gcvselect/gcvselect/gcv"
)

// choosing is the commands that use one criterion, where gcv criteria uses them all.
const choosing = scoring &^ Criteria

func (o *Options) criterionFlags() []flag {
	return []flag{
		{
			name:     "criterion",
			value:    "NAME",
			help:     criterionHelp(),
			common:   true,
			commands: choosing,
			set:      choice(&o.Settings.Criterion, criterionChoices()...),
			fields:   []string{"Settings.Criterion"},
		},
		{
			name:     "gamma",
			value:    "G",
			help:     "the cost of a degree of freedom; more is smoother (default 1)",
			common:   true,
			commands: scoring,
			set:      positive(&o.Settings.Gamma),
			fields:   []string{"Settings.Gamma"},
			ignored:  o.unlessCriterion(func(c gcv.CriterionInfo) bool { return c.UsesGamma }),
		},
		{
			name:     "sigma",
			value:    "S",
			help:     "the noise's standard deviation at weight 1, for ubre and discrepancy",
			commands: scoring,
			set:      positive(&o.Settings.Sigma),
			fields:   []string{"Settings.Sigma"},
			ignored:  o.unlessCriterion(func(c gcv.CriterionInfo) bool { return c.UsesSigma }),
		},
		{
			name:     "robustness",
			value:    "R",
			help:     "for robust: above 0 and at most 1; less is smoother (default 0.1)",
			commands: scoring,
			set:      positive(&o.Settings.Robustness),
			fields:   []string{"Settings.Robustness"},
			ignored:  o.unlessCriterion(func(c gcv.CriterionInfo) bool { return c.UsesRobustness }),
		},
		{
			name:     "target-edf",
			value:    "N",
			help:     "choose the λ that gives N degrees of freedom, in place of a criterion",
			commands: scoring,
			set:      positive(&o.Settings.TargetEDF),
			fields:   []string{"Settings.TargetEDF"},
			ignored:  o.targetIsUnused,
		},
		{
			name:     "shared-lambda",
			help:     "give all the responses the one λ that minimises the sum of their scores",
			commands: Fit | Smooth,
			set:      on(&o.Settings.SharedLambda),
			fields:   []string{"Settings.SharedLambda"},
			ignored:  o.nothingToShare,
		},
	}
}

// criterionChoices lists the values of --criterion. A target edf has a flag of its own.
func criterionChoices() []gcv.Criterion {
	var choices []gcv.Criterion
	for _, c := range gcv.Criteria() {
		if c.Criterion != gcv.TargetEDF {
			choices = append(choices, c.Criterion)
		}
	}
	return choices
}

func criterionHelp() string {
	var names []string
	for _, c := range criterionChoices() {
		names = append(names, string(c))
	}
	names[0] += " (default)"
	last := len(names) - 1
	return strings.Join(names[:last], ", ") + " or " + names[last]
}

// unlessCriterion returns why a flag has no effect, unless a criterion that runs uses it.
func (o *Options) unlessCriterion(uses func(gcv.CriterionInfo) bool) func(Work) string {
	return func(Work) string {
		chosen := cmp.Or(o.Settings.Criterion, gcv.GCV)
		if o.command.ID == Criteria || uses(chosen.Info()) {
			return ""
		}
		var users []string
		for _, c := range criterionChoices() {
			if uses(c.Info()) {
				users = append(users, string(c))
			}
		}
		return "it is only for --criterion " + strings.Join(users, " or ")
	}
}

func (o *Options) targetIsUnused(work Work) string {
	if o.command.ID == Curve {
		return "the score of a target edf is GCV, and a curve chooses no λ"
	}
	return o.lambdaIsGiven(work)
}
