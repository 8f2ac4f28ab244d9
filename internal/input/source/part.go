package source

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// SplitPart takes FILE:PART apart, at the first colon that follows the name of
// something that exists. A file of the whole name wins. Where there is no part,
// path is all of name.
func SplitPart(name string) (path, part string) {
	if exists(name) {
		return name, ""
	}
	for i, c := range name {
		if c == ':' && i+1 < len(name) && exists(name[:i]) && !isDrive(name[:i+1]) {
			return name[:i], name[i+1:]
		}
	}
	return name, ""
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// isDrive reports whether prefix is like C: on Windows.
func isDrive(prefix string) bool { return filepath.VolumeName(prefix) == prefix }

// Part returns what follows the colon of FILE:PART, or "".
func (f *File) Part() string { return f.part }

// PartNeeded returns the error for a file that was named without a part, or with
// one that it lacks. The noun is that of its parts, such as "sheet".
func (f *File) PartNeeded(noun string, choices []string) error {
	const most = 12
	var quoted []string
	for _, choice := range choices[:min(len(choices), most)] {
		quoted = append(quoted, Quote(choice))
	}
	list := strings.Join(quoted, ", ")
	if len(choices) > most {
		list += " and " + strconv.Itoa(len(choices)-most) + " more"
	}
	if f.part != "" {
		return f.Errorf(0, "there is no %s %s; the %ss are %s", noun, Quote(f.part), noun, list)
	}
	path := f.name
	if path == stdinName {
		path = "/dev/stdin"
	}
	return f.Errorf(0, "has data in %s (%s); name one after a colon, as in %q",
		Plural(len(choices), noun), list, path+":"+choices[0])
}
