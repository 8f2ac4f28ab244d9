package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"

	"github.com/gcvselect/gcvselect/internal/input/design"
	"github.com/gcvselect/gcvselect/internal/input/parts"
	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/output/report"
)

// isRemote reports whether a name is in one of Beam's file systems, as gs://bucket/a.csv is.
func isRemote(name string) bool { return strings.Contains(name, "://") }

// listFiles returns the files that the arguments stand for, under names that mean
// the same on every worker. An argument that stands for none is an error, though to
// Beam it would be a success.
func listFiles(ctx context.Context, files *design.Files, arguments []string) ([]string, error) {
	var all []string
	listed := map[string]bool{}
	for _, data := range arguments {
		list := listLocal
		if isRemote(data) {
			list = listRemote
		}
		paths, err := list(ctx, data)
		if err != nil {
			return nil, err
		}
		for _, name := range paths {
			if listed[name] {
				return nil, source.Errorf(name, "is given twice, so its rows would count twice; leave one out")
			}
			listed[name] = true
		}
		all = append(all, paths...)
	}
	// The checks of gcv reduce see through links too, but only local ones.
	_, err := design.ListPieces(ctx, files, slices.DeleteFunc(slices.Clone(arguments), isRemote))
	return all, err
}

func listLocal(_ context.Context, data string) ([]string, error) {
	paths, err := parts.List(data)
	if err != nil {
		return nil, err
	}
	for i, name := range paths {
		info, err := os.Stat(name)
		if name == "-" || (err == nil && !info.Mode().IsRegular()) {
			return nil, source.Errorf(name, "is a stream, which the workers cannot read; save it as a file")
		}
		paths[i], err = filepath.Abs(name)
		if err != nil {
			return nil, err
		}
	}
	return paths, nil
}

// listRemote takes data for a file or a pattern, or failing that for a folder.
func listRemote(ctx context.Context, data string) (paths []string, err error) {
	err = inFileSystem(ctx, data, func(system filesystem.Interface) error {
		paths, err = system.List(ctx, data)
		if err == nil && len(paths) == 0 {
			paths, err = system.List(ctx, strings.TrimSuffix(data, "/")+"/*")
		}
		return err
	})
	if err != nil {
		return nil, source.Errorf(data, "cannot be listed: %w", err)
	}
	isPassedOver := func(name string) bool { return name != data && strings.ContainsAny(path.Base(name)[:1], "._") }
	paths = slices.DeleteFunc(paths, isPassedOver)
	if len(paths) == 0 {
		return nil, source.Errorf(data, "no file matches")
	}
	slices.SortFunc(paths, parts.CompareNames)
	return paths, nil
}

func inFileSystem(ctx context.Context, name string, use func(filesystem.Interface) error) error {
	system, err := filesystem.New(ctx, name)
	if err != nil {
		return err
	}
	return errors.Join(use(system), system.Close())
}

// fetch returns one file as the pieces to reduce. A remote one is copied to a
// temporary file, since a table may be read twice.
func fetch(ctx context.Context, files *design.Files, name string) ([]design.Piece, error) {
	if isRemote(name) {
		err := inFileSystem(ctx, name, func(system filesystem.Interface) error {
			r, err := system.OpenRead(ctx, name)
			if err != nil {
				return source.Errorf(name, "cannot be opened: %w", err)
			}
			return errors.Join(files.Attach(ctx, name, r), r.Close())
		})
		if err != nil {
			return nil, err
		}
	}
	return design.ListPieces(ctx, files, []string{name})
}

// checkOutput refuses an output that cannot be written or is among the inputs. It
// returns its name for the workers.
func checkOutput(name string, inputs []string) (string, error) {
	if isRemote(name) {
		if slices.Contains(inputs, name) {
			return "", fmt.Errorf("-o %s: it would overwrite an input; choose another name", name)
		}
		return name, nil
	}
	if info, err := os.Stat(name); err == nil && !info.Mode().IsRegular() {
		return "", fmt.Errorf("-o %s: a worker writes the summary, so this must name a regular file", name)
	}
	var outputs report.Files
	for _, input := range inputs {
		file, _ := source.SplitPart(input)
		if info, err := os.Stat(file); err == nil {
			outputs.Protect(info, "the input "+file)
		}
	}
	if err := outputs.Claim("-o", name); err != nil {
		return "", err
	}
	return filepath.Abs(name)
}

// store writes a file whole or not at all. An object store does that by itself: it
// shows an object only once it is closed.
func store(ctx context.Context, name string, data []byte) error {
	if isRemote(name) {
		return inFileSystem(ctx, name, func(system filesystem.Interface) error {
			return filesystem.Write(ctx, system, name, data)
		})
	}
	var outputs report.Files
	defer outputs.Discard()
	if err := outputs.Claim("-o", name); err != nil {
		return err
	}
	err := outputs.Write(name, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
	if err != nil {
		return err
	}
	return outputs.Commit()
}
