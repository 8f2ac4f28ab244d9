package main

import (
	"cmp"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// TestDocs runs the commands in the console blocks of the README and of docs/, a
// page in one copy of testdata/. It knows gcv and "go run ./cmd/gcv", with
// "< FILE" and "> FILE", and "cat FILE"; it passes over other commands.
//
// What a page shows below a command must be its output, then its warnings. A line
// "…" stands for any lines, and "…" within a line for any text. Numbers are
// compared to the digits shown. Spacing, times and one-digit errors under 1e-6 are not.
func TestDocs(t *testing.T) {
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	pages, _ := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	readme, _ := filepath.Glob(filepath.Join(root, "README.md"))
	ran := 0
	for _, page := range append(readme, pages...) {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Chdir(t.TempDir())
			if err := cmp.Or(os.CopyFS("testdata", os.DirFS(filepath.Join(root, "testdata"))), os.Mkdir("docs", 0o700)); err != nil {
				t.Fatal(err)
			}
			for _, block := range consoleBlock.FindAllStringSubmatch(textOf(t, page), -1) {
				for _, example := range strings.Split("\n"+strings.ReplaceAll(block[1], "\\\n", ""), "\n$ ")[1:] {
					line, want, _ := strings.Cut(example, "\n")
					got, known := runExample(t, line)
					if !known {
						continue
					}
					ran++
					if !linesMatch(linesOf(want), linesOf(got)) {
						t.Errorf("$ %s\n%s\nbut the page shows\n%s", line, got, want)
					}
				}
			}
		})
	}
	if ran == 0 {
		t.Error("the pages show no command")
	}
}

var (
	consoleBlock = regexp.MustCompile("(?ms)^```console\r?\n(.*?)^```")
	shellWord    = regexp.MustCompile(`'[^']*'|"[^"]*"|#.*|\S+`)
	numeral      = regexp.MustCompile(`-?\d+(?:\.(\d+))?(?:e([-+]?\d+))?`)
	unsteady     = regexp.MustCompile(`[\d.]+(e[-+]\d+)? (s|ms|µs)\b|"seconds": [-\d.e]+|(^| )(\de-(0[7-9]|[1-9]\d)|0e\+00)\b`)
)

func runExample(t *testing.T, line string) (output string, known bool) {
	var args []string
	for _, word := range shellWord.FindAllString(strings.Replace(line, "go run ./cmd/gcv", "gcv", 1), -1) {
		if word[0] != '#' {
			args = append(args, strings.Trim(word, `'"`))
		}
	}
	if len(args) == 2 && args[0] == "cat" {
		return textOf(t, args[1]), true
	}
	if len(args) == 0 || args[0] != "gcv" {
		return "", false
	}
	var stdin, target string
	if at := slices.Index(args, "<"); at >= 0 {
		stdin = textOf(t, args[at+1])
		args = slices.Delete(args, at, at+2)
	}
	if at := slices.Index(args, ">"); at >= 0 {
		target = args[at+1]
		args = slices.Delete(args, at, at+2)
	}
	var stdout, stderr strings.Builder
	run(t.Context(), args[1:], strings.NewReader(stdin), &stdout, &stderr) // a failure shows in the output
	if target == "" {
		return stdout.String() + stderr.String(), true
	}
	if err := os.WriteFile(target, []byte(stdout.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	return stderr.String(), true
}

func linesOf(text string) (lines []string) {
	for line := range strings.Lines(text) {
		line = strings.Join(strings.Fields(line), " ")
		if line != "" {
			lines = append(lines, unsteady.ReplaceAllString(line, " ~"))
		}
	}
	return lines
}

// linesMatch lets no "…" hide an error.
func linesMatch(want, got []string) bool {
	switch {
	case len(want) == 0:
		return len(got) == 0
	case want[0] == "…":
		return linesMatch(want[1:], got) || len(got) > 0 && !strings.HasPrefix(got[0], "gcv: ") && linesMatch(want, got[1:])
	}
	return len(got) > 0 && lineMatches(want[0], got[0]) && linesMatch(want[1:], got[1:])
}

func lineMatches(want, got string) bool {
	texts := numeral.Split(want+"\n", -1)
	for k, text := range texts {
		texts[k] = strings.ReplaceAll(regexp.QuoteMeta(text), "…", ".*?")
	}
	found := regexp.MustCompile("^" + strings.Join(texts, `(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)`) + "$").FindStringSubmatch(got + "\n")
	if found == nil {
		return false
	}
	for k, shown := range numeral.FindAllStringSubmatch(want, -1) {
		a, _ := strconv.ParseFloat(shown[0], 64)
		b, _ := strconv.ParseFloat(found[k+1], 64)
		exponent, _ := strconv.Atoi(shown[2])
		if math.Abs(a-b) > 0.5001*math.Pow10(exponent-len(shown[1])) {
			return false
		}
	}
	return true
}

func TestDocsComparison(t *testing.T) {
	for _, c := range []struct {
		shown, output string
		match         bool
	}{
		{"λ = 0.8679", "λ = 0.867932", true},
		{"λ = 0.8680", "λ = 0.867932", false},
		{"λ = 1.6e-07", "λ = 1.56e-07", true},
		{"λ = 4e-06", "λ = 5e-06", false},
		{"442 rows", "443 rows", false},
		{"442 rows", "442 columns", false},
		{"newton  2e-12  3  15 µs", "newton 0e+00 3 1.2 ms", true},
		{"a\n…\nd", "a\nb\nc\nd", true},
		{"a\n…\nd", "a\nb\nc", false},
		{"a", "a\nb", false},
		{"took 4 … here.", "took 4 steps, and 12 here.", true},
		{"…", "gcv: no such file", false},
	} {
		if got := linesMatch(linesOf(c.shown), linesOf(c.output)); got != c.match {
			t.Errorf("%q against %q: %v", c.shown, c.output, got)
		}
	}
}
