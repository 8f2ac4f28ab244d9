package parts

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gcvselect/gcvselect/internal/input/source/sourcetest"
)

// inFolderOf makes the files in a new folder, and works there.
func inFolderOf(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, content := range files {
		if err := os.MkdirAll(filepath.Dir(name), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func emptyFiles(names string) map[string]string {
	files := map[string]string{}
	for _, name := range strings.Fields(names) {
		files[name] = ""
	}
	return files
}

func TestList(t *testing.T) {
	inFolderOf(t, emptyFiles("d/p-10 d/p-9 d/p-0011 d/_SUCCESS d/.p-9.crc d/_temporary/p-1 "+
		"y/2/a y/10/a y/10/b y/_old/a y/note odd[1] odd1 x[a]/f"))
	for name, want := range map[string]string{
		"d":          "d/p-9 d/p-10 d/p-0011",
		"d/":         "d/p-9 d/p-10 d/p-0011",
		"d/*":        "d/p-9 d/p-10 d/p-0011",
		"d/p-[!9]*":  "d/p-10 d/p-0011",
		"d/_S*":      "d/_SUCCESS",
		"d:Main":     "d/p-9:Main d/p-10:Main d/p-0011:Main",
		"d/p-?:Main": "d/p-9:Main",
		"y/*/a":      "y/2/a y/10/a",
		"odd[1]":     "odd[1]", // a file of the whole name wins
		"x[a]/*":     "x[a]/f",
		"odd1:a*":    "odd1:a*",
		"absent":     "absent",
		"-":          "-",
	} {
		paths, err := List(name)
		got := filepath.ToSlash(strings.Join(paths, " "))
		if got != want || err != nil {
			t.Errorf("%s: got %s, error %v; want %s", name, got, err, want)
		}
	}
	if !slices.Equal(Files("odd1:Main"), []string{"odd1"}) || len(Files("d:Main")) != 3 {
		t.Errorf("the files are %v and %v", Files("odd1:Main"), Files("d:Main"))
	}
}

func TestListRefuses(t *testing.T) {
	inFolderOf(t, emptyFiles("nested/a nested/sub/b hidden/_SUCCESS twice/a"))
	if err := os.Link("twice/a", "twice/b"); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{
		"nested":    "sub: is a folder among the parts",
		"hidden":    "hidden: the folder has no files",
		"twice":     "b: is the same file as",
		"day-*.csv": "day-*.csv: no file matches",
		"twice/[a":  "not closed",
	} {
		_, err := List(name)
		sourcetest.CheckError(t, err, want)
	}
}

func TestOrderOfNames(t *testing.T) {
	sorted := strings.Fields("1 a a01 a1 a1b a2 a2.9 a2.10 a10 a99999999999999999999 a100000000000000000000 ab b")
	for i, a := range sorted {
		for _, b := range sorted[i+1:] {
			if CompareNames(a, b) >= 0 || CompareNames(b, a) <= 0 {
				t.Errorf("%s does not come before %s", a, b)
			}
		}
	}
}
