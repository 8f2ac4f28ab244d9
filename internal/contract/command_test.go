package contract

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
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
	flagLine := regexp.MustCompile(`(?m)^  (--?[a-z][a-z-]*)(?:, (--[a-z-]+))?( \S)?`)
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

func TestJSONFields(t *testing.T) {
	const data, groups = "testdata/diabetes.csv", " --penalty ridge:1-4 --penalty ridge:5-10"
	gcv, model := build(t), filepath.Join(t.TempDir(), "model.json")
	var lines []string
	for _, args := range []string{
		"fit " + data,
		"fit " + data + groups,
		"fit " + data + " --floor 1000", // for a warning
		"fit " + data + " --solver sparse --edf stochastic",
		"fit " + data + " --se",
		"fit " + data + " --responses 10- --se --floor 1000",
		"compare " + data,
		"compare " + data + groups,
		"criteria " + data + " --floor 1000",
		"criteria " + data + groups,
		"smooth testdata/nile.csv",
		"smooth testdata/nile.csv --ar1 auto",
	} {
		words := strings.Fields(args + " --json")
		lines = append(lines, fields(t, words[0]+" ", run(t, gcv, words...))...)
	}
	run(t, gcv, "fit", data, "--categorical", "2", "--save", model)
	saved, err := os.ReadFile(model)
	if err != nil {
		t.Fatal(err)
	}
	pin(t, "json.txt", append(lines, fields(t, "model ", saved)...))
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
