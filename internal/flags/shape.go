package flags

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/gcvselect/gcvselect/internal/input/design"
)

// setShape reads sizes such as 128x128. The library checks how many there are.
func (o *Options) setShape(value string) error {
	o.Settings.Shape = nil
	for text := range strings.SplitSeq(strings.NewReplacer("X", "x", "×", "x", ",", "x").Replace(value), "x") {
		size, err := strconv.Atoi(strings.TrimSpace(text))
		if err != nil {
			return errors.New("write two or three sizes, rows first, as in 128x128")
		}
		o.Settings.Shape = append(o.Settings.Shape, size)
	}
	return nil
}

func (o *Options) nothingUsesShape(Work) string {
	drawn := o.command.ID == Fit && o.Plot != "" && len(o.Settings.Shape) == 2
	if drawn || slices.ContainsFunc(o.Spec.Penalties, design.Penalty.IsDiff) {
		return ""
	}
	return "it serves --penalty diff:K and, with two sizes, the plot of one fit"
}
