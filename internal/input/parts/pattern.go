package parts

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/gcvselect/gcvselect/internal/input/source"
)

func isPattern(name string) bool { return strings.ContainsAny(name, "*?[") }

// expandPattern matches PATTERN or, if that matches nothing, PATTERN:PART.
func expandPattern(name string) (paths []string, part string, err error) {
	paths, err = match(name)
	colon := strings.LastIndexByte(name, ':')
	if len(paths) == 0 && colon >= 0 && isPattern(name[:colon]) {
		part = name[colon+1:]
		paths, err = match(name[:colon])
	}
	switch {
	case errors.Is(err, filepath.ErrBadPattern):
		err = source.Errorf(name, "is no file, and as a pattern it has a [ that is not closed or not valid")
	case err == nil && len(paths) == 0:
		err = source.Errorf(name, "no file matches; check the pattern and the current directory")
	}
	return paths, part, err
}

// match is filepath.Glob, but that a folder which cannot be read is an error, and
// that hidden names are passed over.
func match(pattern string) ([]string, error) {
	_, err := os.Lstat(pattern)
	switch {
	case err == nil:
		return []string{pattern}, nil
	case errors.Is(err, fs.ErrPermission):
		return nil, cannotRead(pattern, err)
	case !isPattern(pattern):
		return nil, nil
	}
	pattern = filepath.Clean(pattern)
	folders, err := match(filepath.Dir(pattern))
	if err != nil {
		return nil, err
	}
	var paths []string
	for _, folder := range folders {
		info, err := os.Stat(folder)
		if err != nil {
			return nil, cannotRead(folder, err)
		}
		if !info.IsDir() {
			continue
		}
		found, err := matchIn(folder, filepath.Base(pattern))
		if err != nil {
			return nil, err
		}
		paths = append(paths, found...)
	}
	return paths, nil
}

// matchIn returns the paths in a folder whose names match.
func matchIn(folder, pattern string) ([]string, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, cannotRead(folder, err)
	}
	pattern = strings.ReplaceAll(pattern, "[!", "[^") // the shell's negation, in Go's spelling
	var paths []string
	for _, entry := range entries {
		name := entry.Name()
		matches, err := filepath.Match(pattern, name)
		if err != nil {
			return nil, err
		}
		if matches && !isHidden(name, pattern) {
			paths = append(paths, inFolder(folder, name))
		}
	}
	return paths, nil
}

// isHidden holds for what writers leave beside their parts, such as _SUCCESS and
// .part-0.crc, unless the pattern begins in the same way.
func isHidden(name, pattern string) bool {
	return (name[0] == '.' || name[0] == '_') && name[0] != pattern[0]
}

// inFolder is filepath.Join, but that a file named - is not standard input.
func inFolder(folder, name string) string {
	path := filepath.Join(folder, name)
	if path == "-" {
		return "." + string(filepath.Separator) + path
	}
	return path
}
