package contract

import (
	"encoding/json"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/gcvselect/gcvselect/internal/covariance"
)

func build(t *testing.T) string {
	t.Helper()
	watch(t, "./cmd/gcv")
	binary := filepath.Join(t.TempDir(), "gcv.exe")
	run(t, "go", "build", "-o", binary, "./cmd/gcv")
	return binary
}

func TestFlags(t *testing.T) {
	commandLine := regexp.MustCompile(`(?m)^  gcv ([a-z]+)`)
	flagLine := regexp.MustCompile(`(?m)^  (--?[a-z][a-z0-9-]*)(?:, (--[a-z0-9-]+))?( \S)?`)
	gcv := build(t)
	var lines []string
	for _, command := range commandLine.FindAllStringSubmatch(string(run(t, gcv, "help")), -1) {
		lines = append(lines, command[1])
		for _, flag := range flagLine.FindAllStringSubmatch(string(run(t, gcv, "help", command[1], "--all")), -1) {
			for _, spelling := range strings.Fields(flag[1] + " " + flag[2]) {
				if flag[3] != "" {
					spelling += " VALUE"
				}
				lines = append(lines, command[1]+" "+spelling)
			}
		}
	}
	pin(t, "flags.txt", lines)
}

// Inputs, and the flags that several cases share.
const (
	table   = " testdata/diabetes.csv"
	series  = " testdata/nile.csv"
	several = " --responses 10-"
	groups  = " --penalty ridge:1-4 --penalty ridge:5-10"
	warned  = " --floor 1000"
	spline  = " -x year --spline"
)

func TestJSONFields(t *testing.T) {
	gcv := build(t)
	var lines []string
	for _, args := range []string{
		"fit" + table,
		"fit" + table + groups,
		"fit" + table + warned,
		"fit" + table + " --solver sparse --edf stochastic",
		"fit" + table + " --solver iterative",
		"fit" + table + " --se",
		"fit" + table + several + " --se" + warned,
		"fit" + table + several + " --penalty ridge:1-4 --penalty ridge:5-9",
		"fit" + table + several + " --shared-lambda --solver iterative",
		"compare" + table,
		"compare" + table + groups,
		"compare" + table + warned,
		"criteria" + table + warned,
		"criteria" + table + groups,
		"smooth" + series,
		"smooth" + series + " --ar1 auto",
		"smooth" + series + spline + " --se",
		"smooth" + series + " --solver iterative",
		"smooth" + table + several + " --ar1 0.5",
	} {
		words := strings.Fields(args + " --json")
		lines = append(lines, fields(t, words[0]+" ", run(t, gcv, words...))...)
	}
	for _, args := range []string{
		"fit" + table + " --categorical 2",
		"fit" + table + " --se",
		"fit" + table + " --se --solver sparse",
		"fit" + table + several + " --se --categorical 2",
		"smooth" + series + spline + " --se --ar1 0.5",
		"smooth testdata/crops.csv -x sown --spline --lambda 1",
		"smooth" + table + several + " -x bmi --spline --se",
	} {
		saved := read(t, written(t, gcv, args+" --save"))
		lines = append(lines, fields(t, "model ", saved)...)
	}
	// Some forms of a covariance are written only for rare data.
	lines = append(lines, taggedFields("covariance ", reflect.TypeFor[covariance.Stored]())...)
	pin(t, "json.txt", lines)
}

func TestCSVHeaders(t *testing.T) {
	gcv := build(t)
	var lines []string
	add := func(args string, text []byte) {
		header, _, _ := strings.Cut(string(text), "\n")
		lines = append(lines, args+": "+header)
	}
	for _, args := range []string{
		"fit" + table + " --coef",
		"fit" + table + " --se --coef",
		"fit" + table + several + " --coef",
		"fit" + table + several + " --se --coef",
		"fit" + table + " --fitted",
		"fit" + table + " --se --fitted",
		"fit" + table + several + " --fitted",
		"fit" + table + several + " --se --fitted",
		"fit" + table + " --history",
		"fit" + table + groups + " --history",
		"smooth" + series + " --fitted",
		"smooth" + series + " -x year --se --fitted",
		"smooth" + series + spline + " --se --derivatives --fitted",
		"smooth" + table + several + " -x bmi --spline --se --derivatives --fitted",
	} {
		add(args, read(t, written(t, gcv, args)))
	}
	add("curve"+table, run(t, gcv, strings.Fields("curve"+table)...))
	for _, c := range []struct{ fit, predict string }{
		{"fit" + table, table},
		{"fit" + table + " --se", table + " --se"},
		{"fit" + table + several, table},
		{"fit" + table + several + " --se", table + " --se"},
		{"smooth" + series + spline + " --se", series + " --se --derivatives"},
		{"smooth" + table + several + " -x bmi --spline --se", table + " --se --derivatives"},
	} {
		words := append([]string{"predict", written(t, gcv, c.fit+" --save")}, strings.Fields(c.predict)...)
		add(c.fit+" --save MODEL; predict MODEL"+c.predict, run(t, gcv, words...))
	}
	pin(t, "csv.txt", lines)
}

// written runs a command line whose last flag takes a file to write, and returns that file's path.
func written(t *testing.T, gcv, args string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "output")
	run(t, gcv, append(strings.Fields(args), path)...)
	return path
}

// taggedFields lists the path of each field that a value of the type may have in JSON.
func taggedFields(path string, of reflect.Type) []string {
	for of.Kind() == reflect.Pointer || of.Kind() == reflect.Slice {
		of = of.Elem()
	}
	if of.Kind() != reflect.Struct {
		return nil
	}
	var lines []string
	for _, field := range reflect.VisibleFields(of) {
		tag, ok := field.Tag.Lookup("json")
		if !ok {
			continue
		}
		name, _, _ := strings.Cut(tag, ",")
		lines = append(lines, path+"."+name)
		lines = append(lines, taggedFields(path+"."+name, field.Type)...)
	}
	return lines
}

// fields lists the path and the kind of each value in text that is not null.
func fields(t *testing.T, path string, text json.RawMessage) []string {
	t.Helper()
	var lines []string
	var object map[string]json.RawMessage
	var list []json.RawMessage
	switch {
	case !json.Valid(text):
		t.Fatalf("%sis not JSON: %s", path, text)
	case string(text) == "null":
	case json.Unmarshal(text, &object) == nil:
		for name, value := range object {
			lines = append(lines, fields(t, path+"."+name, value)...)
		}
	case json.Unmarshal(text, &list) == nil:
		lines = append(lines, path+" list")
		for _, value := range list {
			lines = append(lines, fields(t, path+"[]", value)...)
		}
	case text[0] == '"':
		lines = append(lines, path+" string")
	case text[0] == 't' || text[0] == 'f':
		lines = append(lines, path+" boolean")
	default:
		lines = append(lines, path+" number")
	}
	return lines
}
