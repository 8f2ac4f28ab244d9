package contract

import (
	"regexp"
	"strings"
	"testing"
)

func TestLibrariesDependOnNumericsAlone(t *testing.T) {
	others := regexp.MustCompile(`^(gonum\.org/v1/gonum|golang\.org/x/sys)/`)
	ours := regexp.MustCompile(`^(gcv|linsys|minimize|internal/(absent|covariance|memory|numeric|parallel|seam|solver))(/|$)`)
	// gonum's own dependencies are not ours to choose, so only direct imports are read.
	const format = `{{if and .Module .Module.Main}}{{range .Imports}}{{println .}}{{end}}{{end}}`
	for _, name := range libraries {
		watch(t, module+name)
		for _, path := range splitLines(run(t, "go", "list", "-deps", "-f", format, module+name)) {
			host, _, _ := strings.Cut(path, "/")
			isStandard := !strings.Contains(host, ".")
			isAllowed := others.MatchString(path) || ours.MatchString(strings.TrimPrefix(path, module))
			if isStandard {
				isAllowed = path != "flag" && path != "encoding/csv" && host != "image" && path != "C"
			}
			if !isAllowed {
				t.Errorf("%s depends on %s", name, path)
			}
		}
	}
}

// That includes the solvers, which do not import each other.
func TestOnlyLinsysImportsASolver(t *testing.T) {
	const below = module + "internal/solver/"
	const shared = below + "normal" // no solver, but what two of them have in common
	const format = `{{range .Imports}}{{println $.ImportPath .}}{{end}}`
	watch(t, "./...")
	byLinsys := 0
	for _, line := range splitLines(run(t, "go", "list", "-f", format, "./...")) {
		importer, imported, _ := strings.Cut(line, " ")
		switch {
		case !strings.HasPrefix(imported, below):
		case importer == module+"linsys":
			byLinsys++
		case imported == shared && strings.HasPrefix(importer, below):
		default:
			t.Errorf("%s imports %s", importer, imported)
		}
	}
	if byLinsys == 0 {
		t.Error("linsys imports nothing below", below)
	}
}
