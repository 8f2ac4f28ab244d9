package report

import (
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/gcvselect/gcvselect/internal/input/design"
)

// page is text being laid out.
type page struct{ lines []string }

func (p *page) add(format string, args ...any) {
	line := strings.TrimRight(fmt.Sprintf(format, args...), " ")
	p.lines = append(p.lines, Printable(line))
}

// field adds text under a label.
func (p *page) field(label, text string) { p.add("%-9s %s", label, text) }

// table adds rows in columns. The first leftColumns of them are aligned left.
func (p *page) table(rows [][]string, leftColumns int) {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for j, cell := range row {
			widths[j] = max(widths[j], utf8.RuneCountInString(cell))
		}
	}
	for _, row := range rows {
		cells := make([]string, len(row))
		for j, cell := range row {
			if j < leftColumns {
				cells[j] = fmt.Sprintf("%-*s", widths[j], cell)
			} else {
				cells[j] = fmt.Sprintf("%*s", widths[j], cell)
			}
		}
		p.add("%s", strings.Join(cells, "  "))
	}
}

// account adds the fields that say what was read.
func (p *page) account(a design.Account) {
	if a.Guessed {
		a.Response = shorten(a.Response) + " (the last column; -y chooses another)"
	}
	p.field("response", a.Response)
	for _, file := range a.Files {
		p.field("read", file)
	}
	p.field("rows", a.Rows)
	p.field("columns", a.Columns)
}

func (p *page) write(w io.Writer) error {
	_, err := io.WriteString(w, strings.Join(p.lines, "\n")+"\n")
	return err
}

// shorten cuts the middle out of a long name, since a level is at its end.
func shorten(name string) string {
	const half = 24
	runes := []rune(Printable(name))
	if len(runes) <= 2*half+1 {
		return string(runes)
	}
	return string(runes[:half]) + "…" + string(runes[len(runes)-half:])
}
