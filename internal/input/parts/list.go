package parts

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gcvselect/gcvselect/internal/input/source"
)

// List returns the files that name stands for: those of a folder, those that a
// pattern matches, or else name itself. They are in the order of their names, with
// runs of digits compared as numbers, and each has any :PART that name has.
func List(name string) ([]string, error) {
	paths, part, err := expand(name)
	if err != nil {
		return nil, err
	}
	if paths == nil {
		return []string{name}, nil
	}
	slices.SortFunc(paths, CompareNames)
	if err := checkParts(paths); err != nil {
		return nil, err
	}
	if part != "" {
		for i := range paths {
			paths[i] += ":" + part
		}
	}
	return paths, nil
}

// Files returns the paths on disk of what [List] returns, so that no output is
// written over one. For a name that List refuses it returns what it can.
func Files(name string) []string {
	paths, _, _ := expand(name) // the error is reported when the name is opened
	if paths == nil {
		path, _ := source.SplitPart(name)
		return []string{path}
	}
	return paths
}

// expand returns no paths if name is neither a folder nor a pattern.
func expand(name string) (paths []string, part string, err error) {
	if name == "-" {
		return nil, "", nil
	}
	path, part := source.SplitPart(name)
	info, statErr := os.Stat(path)
	switch {
	case statErr == nil && info.IsDir():
		paths, err = listFolder(path)
		return paths, part, err
	case statErr == nil, !isPattern(name):
		return nil, "", nil
	}
	return expandPattern(name)
}

func listFolder(folder string) ([]string, error) {
	paths, err := matchIn(folder, "*")
	if err == nil && len(paths) == 0 {
		err = source.Errorf(folder, "the folder has no files, but for any whose names begin with . or _")
	}
	return paths, err
}

// checkParts refuses what is not a file, and a file that is there under two names.
func checkParts(paths []string) error {
	var seen Identities
	for _, path := range paths {
		info, err := os.Stat(path)
		switch {
		case err != nil:
			return cannotRead(path, err)
		case info.IsDir():
			return source.Errorf(path, "is a folder among the parts; move it away, or match its files with a quoted pattern such as %q",
				filepath.Join(filepath.Dir(path), "*", "*"))
		case !info.Mode().IsRegular():
			return source.Errorf(path, "is not a regular file, as a part must be; move it away")
		}
		if err := seen.Add(path, info); err != nil {
			return err
		}
	}
	return nil
}

func cannotRead(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return source.Errorf(path, "cannot be read: %w", err)
}

// Identities notices a file that is given twice, under any names. The zero value
// has seen none.
type Identities struct {
	seen map[stamp][]namedFile
}

// stamp is what two names of one file have in common. Few other files share it.
type stamp struct{ size, modified int64 }

type namedFile struct {
	path string
	info fs.FileInfo
}

// Add refuses a file that was added before.
func (ids *Identities) Add(path string, info fs.FileInfo) error {
	key := stamp{info.Size(), info.ModTime().UnixNano()}
	for _, earlier := range ids.seen[key] {
		if os.SameFile(earlier.info, info) {
			return source.Errorf(path, "is the same file as %q, so its rows would count twice; leave one out", earlier.path)
		}
	}
	if ids.seen == nil {
		ids.seen = map[stamp][]namedFile{}
	}
	ids.seen[key] = append(ids.seen[key], namedFile{path, info})
	return nil
}

// CompareNames puts part-9 before part-10. Names that differ only in leading
// zeros are in the order of their bytes.
func CompareNames(a, b string) int {
	restA, restB := a, b
	for restA != "" && restB != "" {
		digitsA := leadingDigits(restA)
		digitsB := leadingDigits(restB)
		order := cmp.Compare(restA[0], restB[0])
		stepA, stepB := 1, 1
		if digitsA != "" && digitsB != "" {
			order = compareNumbers(digitsA, digitsB)
			stepA, stepB = len(digitsA), len(digitsB)
		}
		if order != 0 {
			return order
		}
		restA = restA[stepA:]
		restB = restB[stepB:]
	}
	return cmp.Or(cmp.Compare(len(restA), len(restB)), cmp.Compare(a, b))
}

func leadingDigits(text string) string {
	return strings.TrimSuffix(text, strings.TrimLeft(text, "0123456789"))
}

// compareNumbers compares runs of digits of any length.
func compareNumbers(a, b string) int {
	a = strings.TrimLeft(a, "0")
	b = strings.TrimLeft(b, "0")
	return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
}
