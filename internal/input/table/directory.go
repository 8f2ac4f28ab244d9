package table

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gcvselect/gcvselect/internal/input/cell"
	"github.com/gcvselect/gcvselect/internal/input/source"
)

// directory finds columns by name and position.
type directory struct {
	columns []Column
	folded  map[string][]int // the columns of each name, whatever its letter case
}

func newDirectory(columns []Column) directory {
	d := directory{columns: columns, folded: make(map[string][]int, len(columns))}
	for j, c := range columns {
		key := cell.Fold(cell.Normalize(c.Name))
		d.folded[key] = append(d.folded[key], j)
	}
	return d
}

// named returns the columns that name can mean. Letter case matters only among
// columns whose names differ in nothing else.
func (d directory) named(name string) []int {
	name = strings.TrimSpace(name)
	matches := d.folded[cell.Fold(cell.Normalize(name))]
	if bare, ok := strings.CutPrefix(name, "#"); ok && len(matches) == 0 {
		return d.named(bare) // a header loses the # that makes it look like a comment
	}
	preferences := []func(Column) bool{
		func(c Column) bool { return !c.Ignored },
		func(c Column) bool { return cell.Normalize(c.Name) == cell.Normalize(name) },
		func(c Column) bool { return c.Name == name },
	}
	for _, prefer := range preferences {
		if len(matches) < 2 {
			break
		}
		kept := slices.DeleteFunc(slices.Clone(matches), func(j int) bool { return !prefer(d.columns[j]) })
		if len(kept) > 0 {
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
		const mostPieces = 8 // of a name that itself holds commas
		n := min(len(items), mostPieces)
		for n > 1 && len(d.named(strings.Join(items[:n], ","))) == 0 {
			n--
		}
		item := strings.Join(items[:n], ",")
		items = items[n:]
		if strings.TrimSpace(item) == "" {
			continue
		}
		first, last, err := d.findRange(item)
		if err != nil {
			return nil, err
		}
		for j := first; j <= last; j++ {
			if !seen[j] {
				found = append(found, j)
				seen[j] = true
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
	from, to, isRange := strings.Cut(item, "-")
	if isRange && strings.TrimSpace(to) == "" { // as in 5-
		to = strconv.Itoa(d.lastUsable() + 1)
	}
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

// lastUsable returns the last column that is not ignored.
func (d directory) lastUsable() int {
	j := len(d.columns) - 1
	for j > 0 && d.columns[j].Ignored {
		j--
	}
	return j
}

// closestTo orders the columns by the likeness of their names to name.
func (d directory) closestTo(name string) []int {
	var order []int
	distance := make([]int, len(d.columns))
	for j, c := range d.columns {
		if !c.Ignored {
			order = append(order, j)
			distance[j] = editDistance(cell.Fold(name), cell.Fold(c.Name))
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return distance[a] - distance[b] })
	return order
}

// editDistance is Levenshtein's, on the first bytes of a and b.
func editDistance(a, b string) int {
	const longest = 40
	a = a[:min(len(a), longest)]
	b = b[:min(len(b), longest)]
	// previous[j] is the distance from a[:i] to b[:j], and current[j] that from a[:i+1].
	var previous, current [longest + 1]int
	for j := range previous {
		previous[j] = j
	}
	for i := range len(a) {
		current[0] = i + 1
		for j := range len(b) {
			replace := previous[j]
			if a[i] != b[j] {
				replace++
			}
			current[j+1] = min(replace, current[j]+1, previous[j+1]+1)
		}
		previous = current
	}
	return previous[len(b)]
}

// list names the first few of the given columns.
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
		return nil, t.notFound(err)
	}
	return found, nil
}

// Find returns the index of the column with the name col or, failing that, the
// position.
func (t *Table) Find(col string) (int, error) {
	j, err := t.directory().find(col)
	if err != nil {
		return 0, t.notFound(err)
	}
	return j, nil
}

// notFound names the file, and its encoding if that may have garbled the names.
func (t *Table) notFound(err error) error {
	if t.foreign != nil {
		return t.file.Errorf(0, "%w; %s", err, foreignProblem(t.foreign))
	}
	return t.file.Errorf(0, "%w", err)
}

// FindName is Find by name only.
func (t *Table) FindName(name string) (int, bool) {
	matches := t.directory().named(name)
	if len(matches) == 1 {
		return matches[0], true
	}
	return 0, false
}
