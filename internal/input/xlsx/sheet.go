package xlsx

import (
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// The size of Excel's grid.
const (
	maxRows    = 1 << 20
	maxColumns = 1 << 14
)

// Sheet is one grid of a workbook.
type Sheet struct {
	Name string

	// DecimalComma has Read write numbers with a comma for the point.
	DecimalComma bool

	book   *workbook
	member string
}

// sheetReader is the state of a pass over a sheet, whose XML is
//
//	<sheetData><row r="2"><c r="B2" t="TYPE" s="STYLE"><f>FORMULA</f><v>VALUE</v></c>…</row>…</sheetData>
//
// Empty rows and cells may be left out. A row or a cell that gives no position
// follows the one before.
type sheetReader struct {
	*Sheet
	decoder *xml.Decoder
	visit   func(cells []string) error

	row, column int // being read, counted from 1
	visited     int // rows
	cells       []string
	text        []byte // space for a cell's value

	formulas formulaState
	merges   merges
}

// Read visits every row from the first to the last that has a value, empty ones
// too. A row ends with its last value, and is valid only during the visit.
func (s *Sheet) Read(ctx context.Context, visit func(cells []string) error) error {
	merges, err := s.findMerges(ctx)
	if err != nil {
		return err
	}
	return s.readRows(ctx, merges, visit)
}

func (s *Sheet) readRows(ctx context.Context, merges merges, visit func(cells []string) error) error {
	decoder, err := s.book.open(ctx, s.member)
	if err != nil {
		return err
	}
	r := &sheetReader{Sheet: s, decoder: decoder, visit: visit, merges: merges}
	for {
		token, err := decoder.RawToken()
		if err != nil {
			return r.book.damaged(err)
		}
		switch t := token.(type) {
		case xml.StartElement:
			err = r.start(t)
		case xml.EndElement:
			switch t.Name.Local {
			case "row":
				err = r.endRow()
			case "sheetData", "worksheet":
				return r.book.finish(decoder)
			}
		}
		if err != nil {
			return err
		}
	}
}

func (r *sheetReader) start(element xml.StartElement) error {
	switch element.Name.Local {
	case "row":
		return r.startRow(attribute(element, "r"))
	case "c":
		return r.readCell(element)
	}
	return nil
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (r *sheetReader) startRow(number string) error {
	row := r.row + 1
	if number != "" {
		row, _ = strconv.Atoi(number) // a mistake gives a row that is refused
	}
	if row <= r.row || row > maxRows {
		return r.book.damaged(fmt.Errorf("row %d follows row %d", row, r.row))
	}
	r.row = row
	r.column = 0
	r.cells = r.cells[:0]
	return nil
}

// endRow visits a row that has values, after the empty ones before it.
func (r *sheetReader) endRow() error {
	if len(r.cells) == 0 || r.visited == r.row {
		return nil
	}
	for range r.row - r.visited - 1 {
		if err := r.visit(nil); err != nil {
			return err
		}
	}
	r.visited = r.row
	r.cells = r.merges.fill(r.row, r.cells)
	return r.visit(r.cells)
}

// cell is a cell as it is stored.
type cell struct {
	kind       string // the attribute t
	style      string // the attribute s
	value      string
	formula    string // "" also where the cell shares another's
	hasFormula bool
}

func (r *sheetReader) readCell(element xml.StartElement) error {
	if err := r.moveTo(attribute(element, "r")); err != nil {
		return r.book.damaged(err)
	}
	c := cell{kind: attribute(element, "t"), style: attribute(element, "s")}
	if err := r.readCellContent(&c); err != nil {
		return r.book.damaged(err)
	}
	text, err := r.textOf(c)
	if err != nil || text == "" {
		return err
	}
	for len(r.cells) < r.column-1 {
		r.cells = append(r.cells, "")
	}
	r.cells = append(r.cells, text)
	r.merges.meet(position{r.row, r.column}, text)
	return nil
}

// moveTo takes the column from a reference such as AB12.
func (r *sheetReader) moveTo(reference string) error {
	column := r.column + 1
	letters := strings.TrimRight(reference, "0123456789")
	if letters != "" {
		column = columnNumber(letters)
	}
	if column <= r.column || column > maxColumns || r.row == 0 {
		return fmt.Errorf("a cell of row %d is out of place", r.row)
	}
	r.column = column
	return nil
}

// columnNumber returns 1 for A and 27 for AA, and 0 for what is no column.
func columnNumber(letters string) int {
	number := 0
	for _, letter := range strings.ToUpper(letters) {
		if letter < 'A' || letter > 'Z' || number > maxColumns {
			return 0
		}
		number = 26*number + int(letter-'A') + 1
	}
	return number
}

// columnName is the inverse of columnNumber.
func columnName(number int) string {
	if number == 0 {
		return ""
	}
	return columnName((number-1)/26) + string(rune('A'+(number-1)%26))
}

// readCellContent reads to the end of a cell.
func (r *sheetReader) readCellContent(c *cell) error {
	for {
		token, err := r.decoder.RawToken()
		if err != nil {
			return err
		}
		switch t := token.(type) {
		case xml.StartElement:
			switch t.Name.Local {
			case "v":
				c.value, err = r.readCharacters()
			case "f":
				c.hasFormula = true
				c.formula, err = r.readCharacters()
			case "is":
				c.value, err = readString(r.decoder, "is")
			case "c", "row":
				err = errors.New("a cell is not closed")
			}
		case xml.EndElement:
			if t.Name.Local == "c" {
				return nil
			}
		}
		if err != nil {
			return err
		}
	}
}

// readCharacters reads to the end of an element that holds no other.
func (r *sheetReader) readCharacters() (string, error) {
	var err error
	r.text, err = appendCharacters(r.text[:0], r.decoder)
	return string(r.text), err
}
