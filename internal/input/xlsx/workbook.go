package xlsx

import (
	"archive/zip"
	"bufio"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/gcvselect/gcvselect/internal/input/source"
)

// Is reports whether f begins as a workbook does, whichever program wrote it.
func Is(f *source.File) bool {
	return slices.ContainsFunc([]string{"[Content_Types].xml", "_rels/.rels", "docProps/", "xl/"}, f.FirstMembersHave)
}

// workbook is what all the sheets of a file have in common.
type workbook struct {
	file    *source.File
	archive *source.Archive
	members map[string]*zip.File // by name, in lower case

	sheets     []*Sheet
	shared     []string // the text of cells, by number
	dateStyles []dateStyle
	epoch1904  bool

	// recalculates asks Excel to work out every formula when it opens the file.
	// Programs that cannot calculate set it.
	recalculates bool
}

// Open returns the sheet that FILE:PART names, or else the only one that holds
// data. No member of the workbook is unpacked to more than limit bytes.
func Open(ctx context.Context, f *source.File, limit int64) (*Sheet, error) {
	archive, err := f.Archive(ctx, "xlsx", limit)
	if err != nil {
		return nil, err
	}
	f.CountRows()
	w := &workbook{file: f, archive: archive, members: map[string]*zip.File{}}
	for _, member := range archive.Members {
		w.members[memberKey(member.Name)] = member
	}
	if err := w.readContents(ctx); err != nil {
		return nil, err
	}
	return w.choose(ctx)
}

func memberKey(name string) string {
	return strings.ToLower(strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "/"))
}

// readContents reads all but the sheets' cells.
func (w *workbook) readContents(ctx context.Context) error {
	top, err := w.readRelations(ctx, "")
	if err != nil {
		return err
	}
	main := top.first("officeDocument")
	if !strings.HasSuffix(main, ".xml") || strings.HasPrefix(main, "word/") || strings.HasPrefix(main, "ppt/") {
		return w.file.Errorf(0, "is a binary workbook (xlsb) or another Office file; save the sheet as xlsx or CSV")
	}
	related, err := w.readRelations(ctx, main)
	if err != nil {
		return err
	}
	if err := w.readSheetList(ctx, main, related); err != nil {
		return err
	}
	if err := w.readStyles(ctx, related.first("styles")); err != nil {
		return err
	}
	return w.readSharedStrings(ctx, related.first("sharedStrings"))
}

func (w *workbook) readSheetList(ctx context.Context, member string, related relations) error {
	var list struct {
		Properties struct {
			Epoch1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Calculation struct {
			OnLoad bool `xml:"fullCalcOnLoad,attr"`
		} `xml:"calcPr"`
		Sheets []struct {
			Name string `xml:"name,attr"`
			ID   string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	if err := w.unmarshal(ctx, member, &list); err != nil {
		return err
	}
	w.epoch1904 = list.Properties.Epoch1904
	w.recalculates = list.Calculation.OnLoad
	byID := map[string]relation{}
	for _, r := range related {
		byID[r.ID] = r
	}
	for _, sheet := range list.Sheets {
		r, found := byID[sheet.ID]
		if !found {
			return w.damaged(fmt.Errorf("the sheet %s is listed but not stored", source.Quote(sheet.Name)))
		}
		if r.is("worksheet") { // and not a chart
			w.sheets = append(w.sheets, &Sheet{Name: sheet.Name, book: w, member: r.Target})
		}
	}
	return nil
}

// relation leads from one member of the workbook to another.
type relation struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

// is looks only at the type's last word, since the strict and the transitional
// form of the standard differ in the rest.
func (r relation) is(kind string) bool { return path.Base(r.Type) == kind }

type relations []relation

// first returns the target of the first relation of a kind, or "".
func (all relations) first(kind string) string {
	for _, r := range all {
		if r.is(kind) {
			return r.Target
		}
	}
	return ""
}

// readRelations returns the relations of a member, or for "" of the whole file,
// with their targets as names of members.
func (w *workbook) readRelations(ctx context.Context, member string) (relations, error) {
	folder, name := path.Split(member)
	var list struct {
		Relations relations `xml:"Relationship"`
	}
	if err := w.unmarshal(ctx, folder+"_rels/"+name+".rels", &list); err != nil {
		return nil, err
	}
	for i, r := range list.Relations {
		if !path.IsAbs(r.Target) {
			r.Target = path.Join(folder, r.Target)
		}
		list.Relations[i].Target = memberKey(r.Target)
	}
	return list.Relations, nil
}

// A sheet's XML packs to about a tenth, and a sheet of one repeated value to
// about a thirtieth. What is large and packs far better is no workbook, and would
// only fill memory.
const (
	largeMember    = 64 << 20
	maxCompression = 200
)

func (w *workbook) open(ctx context.Context, name string) (*xml.Decoder, error) {
	content, err := w.openBytes(ctx, name)
	if err != nil {
		return nil, err
	}
	return xml.NewDecoder(content), nil
}

func (w *workbook) openBytes(ctx context.Context, name string) (*bufio.Reader, error) {
	member := w.members[name]
	if member == nil {
		return nil, w.damaged(fmt.Errorf("it lacks %s", source.Quote(name)))
	}
	size := member.UncompressedSize64
	if size > largeMember && size/maxCompression > member.CompressedSize64 {
		return nil, w.file.Errorf(0, "%s unpacks to over %d times its size, which is the limit; save the sheet as CSV",
			source.Quote(name), maxCompression)
	}
	content, err := w.archive.Open(ctx, member)
	if err != nil {
		return nil, err
	}
	return bufio.NewReaderSize(content, 64<<10), nil
}

// unmarshal reads a small member into a struct with xml tags.
func (w *workbook) unmarshal(ctx context.Context, name string, into any) error {
	decoder, err := w.open(ctx, name)
	if err != nil {
		return err
	}
	if err := decoder.Decode(into); err != nil {
		return w.damaged(err)
	}
	return w.finish(decoder)
}

// finish reads to the end of a member, where its checksum is compared.
func (w *workbook) finish(decoder *xml.Decoder) error {
	for {
		_, err := decoder.RawToken()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return w.damaged(err)
		}
	}
}

func (w *workbook) damaged(cause error) error { return w.file.Damaged("xlsx", cause) }
