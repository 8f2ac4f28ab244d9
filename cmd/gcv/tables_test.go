package main

import (
	"compress/gzip"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// grid is a table as cells, the header first.
type grid [][]string

func diabetes(t *testing.T) grid { return cellsOf(t, textOf(t, "../../testdata/diabetes.csv")) }

func (g grid) joined(separator string) string {
	var text strings.Builder
	for _, row := range g {
		text.WriteString(strings.Join(row, separator) + "\n")
	}
	return text.String()
}

func (g grid) csv() string { return g.joined(",") }

// rows returns a copy in which change has had each row.
func (g grid) rows(change func(i int, row []string) []string) grid {
	changed := make(grid, len(g))
	for i, row := range g {
		changed[i] = change(i, slices.Clone(row))
	}
	return changed
}

// with puts a column before the others.
func (g grid) with(name string, cell func(i int) string) grid {
	return g.rows(func(i int, row []string) []string {
		if i == 0 {
			return slices.Insert(row, 0, name)
		}
		return slices.Insert(row, 0, cell(i))
	})
}

// dressed rewrites the values of column j.
func (g grid) dressed(j int, dress func(string) string) grid {
	return g.rows(func(i int, row []string) []string {
		if i > 0 {
			row[j] = dress(row[j])
		}
		return row
	})
}

func (g grid) columns(from, to int) grid {
	return g.rows(func(_ int, row []string) []string { return row[from:to] })
}

// matrixMarket writes the values as coordinates.
func (g grid) matrixMarket() string {
	text := fmt.Appendf(nil, "%%%%MatrixMarket matrix coordinate real general\n%d %d %d\n", len(g)-1, len(g[0]), (len(g)-1)*len(g[0]))
	for i, row := range g[1:] {
		for j, cell := range row {
			text = fmt.Appendln(text, i+1, j+1, cell)
		}
	}
	return string(text)
}

func (g grid) totals(t *testing.T) string {
	sums := make([]string, len(g[0]))
	for j := range sums {
		sum := 0.0
		for _, v := range columnOf(t, g.csv(), j) {
			sum += v
		}
		sums[j] = fmt.Sprintf("%.4f", sum)
	}
	return grid{sums}.csv()
}

func TestEveryKindOfTableGivesTheCleanLambda(t *testing.T) {
	g := diabetes(t)
	clean, body := g.csv(), g[1:].csv()
	encoded := func(e encoding.Encoding, text string) string {
		text, err := e.NewEncoder().String(text)
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	var packed strings.Builder
	zip := gzip.NewWriter(&packed)
	if _, err := zip.Write([]byte(clean)); err != nil || zip.Close() != nil {
		t.Fatal("the table cannot be compressed")
	}
	european := strings.ReplaceAll(g.joined(";"), ".", ",")
	gaps := ""
	for _, mark := range []string{"", "NA", "n/a", "NaN", "NULL", "?", ".", "#N/A"} {
		gaps += "50,1," + mark + ",90,180,100,50,4,4.5,90,150\n"
	}
	want := answerOf(t, "", "fit", saved(t, clean))
	for _, c := range []struct{ name, text, warning string }{
		{name: "byte-order mark", text: "\ufeff" + clean},
		{name: "UTF-16", text: encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), g.joined("\t"))},
		{name: "UTF-16 without a mark", text: encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean)},
		{name: "Windows-1252", text: encoded(charmap.Windows1252, "â"+clean[1:])},
		{name: "CRLF", text: strings.ReplaceAll(clean, "\n", "\r\n")},
		{name: "CR", text: strings.ReplaceAll(clean, "\n", "\r")},
		{name: "mixed line ends", text: strings.NewReplacer("1\n", "1\r", "2\n", "2\r\n").Replace(clean)},
		{name: "gzip", text: packed.String()},
		{name: "semicolons and decimal commas", text: european},
		{name: "tabs", text: g.joined("\t")},
		{name: "bars", text: g.joined("|")},
		{name: "runs of spaces", text: g.joined("   ")},
		{name: "padding", text: g.joined(" , ")},
		{name: "quoted numbers", text: g.dressed(2, strconv.Quote).csv()},
		{name: "quoted line breaks", text: g.with("note", func(i int) string { return fmt.Sprintf("\"a, \"\"b\"\"\n%d\"", i) }).csv(), warning: "column-dropped"},
		{name: "sep line", text: "sep=;\n" + g.joined(";")},
		{name: "no header", text: body},
		{name: "title, comment and rule", text: "Diabetes study\n# made in 2004\n\n" + g[:1].csv() + "-----\n" + body},
		{name: "units", text: g[:1].csv() + "yr,code,kg/m2,mmHg,mg,mg,mg,ratio,log,mg,score\n" + body},
		{name: "numpy's header", text: "# " + g.joined(" ")},
		{name: "header of numbers", text: "0,1,2,3,4,5,6,7,8,9,10\n" + body},
		{name: "pandas' labels", text: g.with("", strconv.Itoa).csv()},
		{name: "R's labels", text: g.with("", strconv.Itoa).csv()[1:]},
		{name: "empty rows", text: strings.ReplaceAll(clean, "1\n", "1\n\n,,,,,,,,,,\n")},
		{name: "trailing separators", text: strings.ReplaceAll(clean, "\n", ",,\n")},
		{name: "repeated names", text: strings.Replace(clean, "s2,s3", "s1,s1", 1)},
		{name: "missing marks", text: g[:9].csv() + gaps + g[9:].csv(), warning: "rows-dropped"},
		{name: "labels", text: g.with("id", func(i int) string { return fmt.Sprint("patient ", i) }).csv(), warning: "column-dropped"},
		{name: "an empty column", text: g.with("notes", func(int) string { return "" }).csv(), warning: "column-dropped"},
		{name: "dates", text: g.with("seen", func(i int) string { return fmt.Sprintf("2024-01-%02d", 1+i%28) }).csv(), warning: "column-dropped"},
		{name: "dates of eight digits", text: g.with("seen", func(i int) string { return fmt.Sprint(20240101 + i%28) }).csv(), warning: "column-dropped"},
		{name: "totals", text: clean + g.totals(t), warning: "rows-dropped"},
		{name: "percent and currency", text: g.dressed(2, func(v string) string { return v + "%" }).dressed(10, func(v string) string { return "$" + v }).csv()},
		{name: "thousands separators", text: g.dressed(0, func(v string) string { return `"1,0` + v + `.0"` }).csv()}, // a shift, which the intercept takes up
		{name: "Matrix Market", text: g.matrixMarket()},
	} {
		t.Run(c.name, func(t *testing.T) {
			got := answerOf(t, "", "fit", saved(t, c.text))
			got.check(t, want)
			wantWarnings := want.Warnings
			if c.warning != "" {
				wantWarnings = append([]struct{ Code string }{{c.warning}}, wantWarnings...)
			}
			if !slices.Equal(got.Warnings, wantWarnings) {
				t.Errorf("warnings %v, want %v", got.Warnings, wantWarnings)
			}
			answerOf(t, c.text, "fit", "-").check(t, want)
		})
	}
}

func TestLevelsAreIndicators(t *testing.T) {
	g := diabetes(t)
	levels := []string{"north", "south", "", "west"}
	level := func(i int) int {
		if i == len(g)-1 {
			return 3
		}
		return i % 3
	}
	expanded := g
	for k := range levels {
		expanded = expanded.with(fmt.Sprint("is", k), func(i int) string { return map[bool]string{true: "1", false: "0"}[level(i) == k] })
	}
	coded := g.with("site", func(i int) string {
		if i%50 == 0 {
			return " " + strings.ToUpper(levels[level(i)])
		}
		return levels[level(i)]
	})
	got := answerOf(t, coded.csv(), "fit", "-")
	got.check(t, answerOf(t, expanded.csv(), "fit", "-"))
	if want := []struct{ Code string }{{"levels-merged"}, {"rare-level"}}; len(got.Warnings) < 2 || !slices.Equal(got.Warnings[:2], want) {
		t.Errorf("warnings %v, want %v first", got.Warnings, want)
	}
	answerOf(t, coded.csv(), "fit", "-", "--penalty", "ridge:site,s1").check(t, answerOf(t, expanded.csv(), "fit", "-", "--penalty", "ridge:1-4,s1"))
	numbered := g.with("site", func(i int) string { return strconv.Itoa(level(i)) })
	answerOf(t, numbered.csv(), "fit", "-", "--categorical", "site").check(t, got)
}

func TestAnySplitIntoFilesGivesOneFit(t *testing.T) {
	g := diabetes(t).with("w", func(i int) string { return strconv.Itoa(i % 4) })
	holed := grid(cellsOf(t, g.csv()))
	holed[7][1], holed[30][11] = "NA", "NA"
	want := answerOf(t, slices.Concat(g[:7], g[8:30], g[31:]).csv(), "fit", "-", "-w", "w", "--unpenalized", "age,sex")
	y := saved(t, holed.rows(func(_ int, row []string) []string { return []string{row[0], row[11]} }).csv())
	covariates := saved(t, holed.columns(1, 3).csv())
	for name, x := range map[string]string{"table": g.columns(3, 11).csv(), "matrix": g.columns(3, 11).matrixMarket()} {
		t.Run(name, func(t *testing.T) {
			answerOf(t, x, "fit", "-", y, "-w", "w", "--covariates", covariates).check(t, want)
		})
	}
	answerOf(t, holed.csv(), "fit", "-", "-w", "w", "--unpenalized", "2-3").check(t, want)
}
