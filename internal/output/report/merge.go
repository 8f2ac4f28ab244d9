package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gcvselect/gcvselect/gcv"
)

// A warningSource is one of several results, under the name that the user knows it by.
type warningSource struct {
	name     string
	warnings []gcv.Warning
}

// mergeWarnings gives each kind of warning once, with the names of those that it
// is about. Where their messages differ, it shows the first one's.
func mergeWarnings(sources []warningSource) []gcv.Warning {
	type kind struct {
		first gcv.Warning
		names []string
		alike bool
	}
	var kinds []*kind
	for _, source := range sources {
		for _, warning := range source.warnings {
			i := slices.IndexFunc(kinds, func(k *kind) bool { return k.first.Code == warning.Code })
			if i < 0 {
				kinds = append(kinds, &kind{first: warning, names: []string{source.name}, alike: true})
				continue
			}
			k := kinds[i]
			if k.names[len(k.names)-1] != source.name {
				k.names = append(k.names, source.name)
				k.alike = k.alike && warning == k.first
			}
		}
	}

	var merged []gcv.Warning
	for _, k := range kinds {
		subject := "for " + listNames(k.names)
		switch {
		case k.alike && len(k.names) == len(sources) && len(sources) > 1:
			subject = "for all"
		case !k.alike:
			subject += "; for the first"
		}
		merged = append(merged, gcv.Warning{Code: k.first.Code, Message: fmt.Sprintf("%s: %s", subject, k.first.Message)})
	}
	return merged
}

// listNames joins as many names as a line can bear.
func listNames(names []string) string {
	const most = 20
	if len(names) <= most {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more, which --json names", strings.Join(names[:most], ", "), len(names)-most)
}
