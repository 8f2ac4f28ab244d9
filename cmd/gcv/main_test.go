package main

import (
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"gcv": main}) }

// TestScripts runs testdata/*.txtar. In them $DATA is the project's testdata, and
// "exits N ARGS" runs gcv and expects that exit code.
func TestScripts(t *testing.T) {
	data, err := filepath.Abs("../../testdata")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("DATA", data)
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": func(ts *testscript.TestScript, _ bool, args []string) {
				got := "exit status 0"
				if err := ts.Exec("gcv", args[1:]...); err != nil {
					got = err.Error()
				}
				if want := "exit status " + args[0]; got != want {
					ts.Fatalf("%s, want %s", got, want)
				}
			},
		},
	})
}

// succeed runs the command and returns its standard output.
func succeed(t *testing.T, stdin string, args ...string) string {
	t.Helper()
	var stdout, stderr strings.Builder
	if code := run(t.Context(), args, strings.NewReader(stdin), &stdout, &stderr); code != 0 {
		t.Fatalf("gcv %s: exit %d: %s", strings.Join(args, " "), code, stderr.String())
	}
	return stdout.String()
}

// answer is the part of the JSON report that tests compare.
type answer struct {
	Lambda, Score float64
	N, P          int
	Status        string
	Warnings      []struct{ Code string }
}

func answerOf(t *testing.T, stdin string, args ...string) (a answer) {
	t.Helper()
	if err := json.Unmarshal([]byte(succeed(t, stdin, append(args, "--json")...)), &a); err != nil {
		t.Fatal(err)
	}
	return a
}

func (a answer) check(t *testing.T, want answer) {
	t.Helper()
	if want.Status != "converged" {
		t.Fatalf("the reference is %s, so its λ shows nothing", want.Status)
	}
	if a.N != want.N || a.P != want.P || !(math.Abs(a.Lambda/want.Lambda-1) < 1e-6) || !(math.Abs(a.Score/want.Score-1) < 1e-9) {
		t.Errorf("got %+v, want %+v", a, want)
	}
}

// saved writes text to a new file and returns its path.
func saved(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "data")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func textOf(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func cellsOf(t *testing.T, text string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

// columnOf returns a column of CSV under its header, with NaN for an empty cell.
func columnOf(t *testing.T, text string, j int) (column []float64) {
	t.Helper()
	for _, row := range cellsOf(t, text)[1:] {
		v, err := strconv.ParseFloat(row[j], 64)
		if row[j] == "" {
			v = math.NaN()
		} else if err != nil || math.IsNaN(v) {
			t.Fatalf("%q is not a number", row[j])
		}
		column = append(column, v)
	}
	return column
}
