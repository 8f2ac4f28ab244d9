package design

import (
	"context"
	"os"

	"github.com/gcvselect/gcvselect/internal/input/parts"
	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/input/summary"
)

// Piece is one file among those that are reduced together.
type Piece struct {
	Path string

	data      string // the argument that stands for it
	isSummary bool
	isStream  bool // it can be opened only once, so Files keeps it
}

// ListPieces returns the files that the arguments stand for, in their order. It
// refuses a file that is there twice.
func ListPieces(ctx context.Context, files *Files, arguments []string) ([]Piece, error) {
	var all []Piece
	seen := map[string]*parts.Identities{}
	for _, data := range arguments {
		paths, err := files.list(data)
		if err != nil {
			return nil, err
		}
		first := len(all)
		for _, path := range paths {
			piece, err := identify(ctx, files, path)
			if err != nil {
				return nil, err
			}
			piece.data = data
			all = append(all, piece)
			if piece.isSummary != all[first].isSummary {
				// The summary may well be of the tables beside it.
				return nil, source.Errorf(path, "is not of one kind with %q: a folder or a pattern may hold tables or summaries, "+
					"but not both; move one of them away", all[first].Path)
			}
			if err := piece.checkIsNew(seen); err != nil {
				return nil, err
			}
		}
	}
	return all, nil
}

// identify looks at the beginning of a file.
func identify(ctx context.Context, files *Files, path string) (Piece, error) {
	name, _ := source.SplitPart(path)
	info, err := os.Stat(name)
	isFile := err == nil && info.Mode().IsRegular() && path != "-"
	piece := Piece{Path: path, isStream: !isFile}
	err = piece.use(ctx, files, func(file *source.File) error {
		piece.isSummary = summary.Is(file)
		return nil
	})
	return piece, err
}

// checkIsNew refuses a file that has been seen. Two parts of one workbook are not the same.
func (p Piece) checkIsNew(seen map[string]*parts.Identities) error {
	name, part := source.SplitPart(p.Path)
	if seen[part] == nil {
		seen[part] = new(parts.Identities)
	}
	if info, err := os.Stat(name); err == nil && p.Path != "-" {
		return seen[part].Add(p.Path, info)
	}
	return nil
}

// use opens the piece for the length of a call, since there may be thousands.
func (p Piece) use(ctx context.Context, files *Files, call func(*source.File) error) error {
	if p.isStream {
		file, err := files.keep(ctx, p.Path)
		if err != nil {
			return err
		}
		return call(file)
	}
	file, err := source.Open(ctx, p.Path, nil)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // it is only read
	return call(file)
}

// groupPieces puts together the tables that can be read as the parts of one: in
// parallel, and with their columns settled over all their rows. Every other piece
// is a group by itself. The first piece stays first.
func groupPieces(pieces []Piece) [][]Piece {
	var groups [][]Piece
	const none = -1
	tables := none
	for _, piece := range pieces {
		switch {
		case piece.isSummary || piece.isStream:
			groups = append(groups, []Piece{piece})
		case tables == none:
			tables = len(groups)
			groups = append(groups, []Piece{piece})
		default:
			groups[tables] = append(groups[tables], piece)
		}
	}
	return groups
}
