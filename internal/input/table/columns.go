package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/gcvselect/gcvselect/internal/input/source"
)

// Column is a column of the file.
type Column struct {
	Name    string // trimmed and unique; "x" and the position if there is none
	Named   bool   // the header gave the name
	Ignored bool   // row labels, or a column with neither name nor values
}

// nameColumns names width columns from header, which may be nil. A name that
// is taken gets _2, _3, …; the first use of each name in the header keeps it.
func nameColumns(header *record, width int) []Column {
	columns := make([]Column, width)
	owner := make(map[string]int, width)
	for j := range columns {
		name := ""
		if header != nil {
			words := strings.FieldsFunc(string(clean(header.at(j))), unicode.IsControl)
			name = strings.TrimSpace(strings.Join(words, " "))
		}
		columns[j] = Column{Name: cmp.Or(name, "x"+strconv.Itoa(j+1)), Named: name != ""}
		if _, taken := owner[name]; !taken {
			owner[name] = j
		}
	}
	repeats := map[string]int{}
	for j := range columns {
		base := columns[j].Name
		for k, taken := owner[base]; taken && k != j; k, taken = owner[columns[j].Name] {
			repeats[base]++
			columns[j].Name = base + "_" + strconv.Itoa(repeats[base]+1)
		}
		owner[columns[j].Name] = j
	}
	return columns
}

// directory finds columns by name and position.
type directory struct {
	columns []Column
	folded  map[string][]int
}

func newDirectory(columns []Column) directory {
	d := directory{columns, make(map[string][]int, len(columns))}
	for j, c := range columns {
		key := fold(normalize(c.Name))
		d.folded[key] = append(d.folded[key], j)
	}
	return d
}

// named returns the columns that name can mean. Letter case matters only among
// columns whose names differ in nothing else.
func (d directory) named(name string) []int {
	name = strings.TrimSpace(name)
	matches := d.folded[fold(normalize(name))]
	if bare, ok := strings.CutPrefix(name, "#"); ok && len(matches) == 0 {
		return d.named(bare) // a header loses the # that makes it look like a comment
	}
	for _, prefer := range []func(Column) bool{
		func(c Column) bool { return !c.Ignored },
		func(c Column) bool { return normalize(c.Name) == normalize(name) },
		func(c Column) bool { return c.Name == name },
	} {
		if len(matches) < 2 {
			break
		}
		if kept := slices.DeleteFunc(slices.Clone(matches), func(j int) bool { return !prefer(d.columns[j]) }); len(kept) > 0 {
			matches = kept
		}
	}
	return matches
}

func (d directory) find(col string) (int, error) {
	matches := d.named(col)
	if len(matches) == 1 {
		return matches[0], nil
	}
	if len(matches) > 1 {
		return 0, fmt.Errorf("%s could be %s; match the letter case or give the position", source.Quote(col), d.list(matches))
	}
	position, err := strconv.Atoi(strings.TrimSpace(col))
	if err != nil {
		return 0, fmt.Errorf("there is no column %s; the columns are %s", source.Quote(col), d.list(d.closestTo(col)))
	}
	if position < 1 || position > len(d.columns) {
		return 0, fmt.Errorf("there is no column %d; positions run from 1 to %d", position, len(d.columns))
	}
	return position - 1, nil
}

func (d directory) findAll(cols string) ([]int, error) {
	var found []int
	seen := make([]bool, len(d.columns))
	for items := strings.Split(cols, ","); len(items) > 0; {
		// A name may itself hold a few commas.
		n := min(len(items), 8)
		for n > 1 && len(d.named(strings.Join(items[:n], ","))) == 0 {
			n--
		}
		item := strings.Join(items[:n], ",")
		if items = items[n:]; strings.TrimSpace(item) == "" {
			continue
		}
		first, last, err := d.findRange(item)
		if err != nil {
			return nil, err
		}
		for j := first; j <= last; j++ {
			if !seen[j] {
				found, seen[j] = append(found, j), true
			}
		}
	}
	if len(found) == 0 {
		return nil, errors.New("the list of columns is empty; give names, positions or ranges such as 3-9")
	}
	return found, nil
}

// findRange resolves one column, or a range of positions.
func (d directory) findRange(item string) (first, last int, err error) {
	from, to, _ := strings.Cut(item, "-")
	first, errFirst := strconv.Atoi(strings.TrimSpace(from))
	last, errLast := strconv.Atoi(strings.TrimSpace(to))
	if errFirst != nil || errLast != nil || len(d.named(item)) > 0 {
		first, err = d.find(item)
		return first, first, err
	}
	if first < 1 || first > last || last > len(d.columns) {
		return 0, 0, fmt.Errorf("the range %s must run upward within the columns 1 to %d", source.Quote(item), len(d.columns))
	}
	return first - 1, last - 1, nil
}

// closestTo orders the columns by the likeness of their names to name.
func (d directory) closestTo(name string) []int {
	var order []int
	distance := make([]int, len(d.columns))
	for j, c := range d.columns {
		if !c.Ignored {
			order, distance[j] = append(order, j), editDistance(fold(name), fold(c.Name))
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return distance[a] - distance[b] })
	return order
}

// editDistance is Levenshtein's, on the first bytes of a and b.
func editDistance(a, b string) int {
	const longest = 40
	a, b = a[:min(len(a), longest)], b[:min(len(b), longest)]
	var row [longest + 1]int
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0]++
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}

func (d directory) list(indices []int) string {
	const most = 12
	var names []string
	for _, j := range indices[:min(len(indices), most)] {
		names = append(names, source.Quote(d.columns[j].Name))
	}
	if len(indices) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names, ", "), len(indices)-most)
	}
	return strings.Join(names, ", ")
}

// FindAll returns the indices of cols, a comma list of names, positions from 1
// and ranges of positions, in the order given and without repeats.
func FindAll(columns []Column, cols string) ([]int, error) {
	return newDirectory(columns).findAll(cols)
}

// FindAll is the function FindAll on the table's columns.
func (t *Table) FindAll(cols string) ([]int, error) {
	found, err := t.directory().findAll(cols)
	if err != nil {
		return nil, t.file.Errorf(0, "%w", err)
	}
	return found, nil
}

// Find returns the index of the column with the name col or, failing that, the
// position.
func (t *Table) Find(col string) (int, error) {
	j, err := t.directory().find(col)
	if err != nil {
		return 0, t.file.Errorf(0, "%w", err)
	}
	return j, nil
}

// FindName is Find by name only.
func (t *Table) FindName(name string) (int, bool) {
	if matches := t.directory().named(name); len(matches) == 1 {
		return matches[0], true
	}
	return 0, false
}
