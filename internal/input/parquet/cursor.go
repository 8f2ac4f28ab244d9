package parquet

import (
	"bytes"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding"

	"github.com/gcvselect/gcvselect/internal/input/table"
)

// cursor is a place in one column of a row group.
//
// A page holds a definition level for each row, unless the column can have no
// null, and a value for each row that is not null. The values may be indices into
// a dictionary that the pages share.
type cursor struct {
	column
	pages     parquet.Pages
	page      parquet.Page
	pagesRead int
	left      int // rows of the page that are not yet read

	// Plain numbers are taken straight from the page's memory.
	levels     []byte // of the rows that are left
	data       encoding.Values
	next       int       // in data
	dictionary []float64 // nil until a page needs it

	// Values of any other meaning are read one by one.
	reader parquet.ValueReader
	values []parquet.Value
}

func (c *cursor) open(chunk parquet.ColumnChunk, stored io.ReaderAt) {
	c.pages = chunk.(*parquet.FileColumnChunk).PagesFrom(stored)
	c.pagesRead = 0
	c.left = 0
	c.dictionary = nil
}

func (c *cursor) close() {
	parquet.Release(c.page)
	if c.pages != nil {
		_ = c.pages.Close() // it was only read
	}
	c.page = nil
	c.pages = nil
}

// suspended is a column whose first page has been decoded.
type suspended struct {
	pages parquet.Pages
	first parquet.Page
}

// suspend gives the column up, at its first page.
func (c *cursor) suspend() suspended {
	s := suspended{c.pages, c.page}
	c.page = nil
	c.pages = nil
	return s
}

// resume is open for a column that was suspended.
func (c *cursor) resume(s suspended) {
	c.pages = s.pages
	c.pagesRead = 0
	c.dictionary = nil
	c.startPage(s.first)
}

// read puts the next n rows in vector, and the bytes of any texts in text. It
// reuses the memory of both.
func (c *cursor) read(vector *table.Vector, text *[]byte, n int) error {
	if c.storedType == table.Texts {
		vector.Texts = resize(vector.Texts, n)
		*text = (*text)[:0]
	} else {
		vector.Numbers = resize(vector.Numbers, n)
	}
	for from := 0; from < n; {
		if err := c.needPage(); err != nil {
			return err
		}
		to := min(n, from+c.left)
		var err error
		switch {
		case c.plain:
			c.readPlain(vector.Numbers[from:to])
		case c.storedType == table.Texts:
			err = c.readTexts(vector.Texts[from:to], text)
		default:
			err = c.readNumbers(vector.Numbers[from:to])
		}
		if err != nil {
			return err
		}
		c.left -= to - from
		from = to
	}
	return nil
}

// needPage goes on to a page with rows, unless this one has some left.
func (c *cursor) needPage() error {
	for c.left == 0 {
		parquet.Release(c.page)
		c.page = nil
		page, err := c.pages.ReadPage()
		if err != nil {
			return err
		}
		c.startPage(page)
	}
	return nil
}

func (c *cursor) startPage(page parquet.Page) {
	c.page = page
	c.pagesRead++
	c.left = int(page.NumValues())
	if c.plain {
		c.levels = page.DefinitionLevels()
		c.data = page.Data()
		c.next = 0
	} else {
		c.reader = page.Values()
	}
}

func (c *cursor) readPlain(numbers []float64) {
	var levels []byte
	present := len(numbers)
	if c.defined > 0 {
		levels = c.levels[:len(numbers)]
		c.levels = c.levels[len(numbers):]
		present = bytes.Count(levels, []byte{c.defined})
	}
	switch {
	case present == 0: // a page of nulls may have no data, and its dictionary no type
	case c.page.Dictionary() == nil:
		convert(numbers[:present], c.data, c.next)
	default:
		c.lookUp(numbers[:present])
	}
	c.next += present

	// From the end, each value moves to its row. Those before the first null are there.
	for i := len(numbers) - 1; i >= present; i-- {
		if levels[i] == c.defined {
			present--
			numbers[i] = numbers[present]
		} else {
			numbers[i] = math.NaN()
		}
	}
}

// lookUp fills numbers from the dictionary, by the page's next indices.
func (c *cursor) lookUp(numbers []float64) {
	if c.dictionary == nil {
		entries := c.page.Dictionary()
		c.dictionary = make([]float64, entries.Len())
		convert(c.dictionary, entries.Page().Data(), 0)
	}
	indices := c.data.Int32()[c.next:]
	for i := range numbers {
		numbers[i] = c.dictionary[indices[i]]
	}
}

// convert fills numbers with the values of data from the given one on.
func convert(numbers []float64, data encoding.Values, from int) {
	switch data.Kind() {
	case encoding.Int32:
		widen(numbers, data.Int32()[from:])
	case encoding.Int64:
		widen(numbers, data.Int64()[from:])
	case encoding.Float:
		widen(numbers, data.Float()[from:])
	default:
		copy(numbers, slices.Clip(data.Double())[from:from+len(numbers)])
	}
}

func widen[T int32 | int64 | float32](numbers []float64, values []T) {
	for i := range numbers {
		numbers[i] = float64(values[i])
	}
}

func (c *cursor) readNumbers(numbers []float64) error {
	if err := c.readValues(len(numbers)); err != nil {
		return err
	}
	for i, v := range c.values {
		if v.IsNull() {
			numbers[i] = math.NaN()
		} else {
			numbers[i] = c.number(v)
		}
	}
	return nil
}

// readTexts appends the bytes to text, since the page may be gone before the texts are used. A null
// is empty.
func (c *cursor) readTexts(texts [][]byte, text *[]byte) error {
	if err := c.readValues(len(texts)); err != nil {
		return err
	}
	for i, v := range c.values {
		start := len(*text)
		if !v.IsNull() {
			*text = c.appendText(*text, v)
		}
		texts[i] = slices.Clip((*text)[start:])
	}
	return nil
}

// readValues puts the page's next n values in c.values.
func (c *cursor) readValues(n int) error {
	c.values = resize(c.values, n)
	for done := 0; done < n; {
		count, err := c.reader.ReadValues(c.values[done:])
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if count == 0 {
			return errors.New("a page has fewer values than it claims")
		}
		done += count
	}
	return nil
}
