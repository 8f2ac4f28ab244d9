package xlsx

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/input/source/sourcetest"
)

const testLimit = 1 << 20

// read returns the chosen sheet with bars between its cells.
func read(t *testing.T, f *source.File) (string, error) {
	sheet, err := Open(t.Context(), f, testLimit)
	if err != nil {
		return "", err
	}
	var text strings.Builder
	err = sheet.Read(t.Context(), func(cells []string) error {
		text.WriteString(strings.Join(cells, "|") + "\n")
		return nil
	})
	return text.String(), err
}

// The files in testdata were saved by openpyxl. Each has a sheet of notes, a blank
// one, and this.
func TestSavedWorkbooks(t *testing.T) {
	const want = `
|Title

|day|stamp|time|span|ok|share|name
|2024-02-29|2024-02-29T13:30:05.25|06:30:00|1970-01-02T13:15:00|TRUE|0.123456789|a & <b>
|1999-12-31|2000-01-01|00:00:00|00:01:00|FALSE||#N/A
`
	for _, name := range []string{"epoch1900.xlsx", "epoch1904.xlsx"} {
		for _, part := range []string{"", "main RUN"} {
			f := sourcetest.Open(t, sourcetest.Load(t, name), part)
			got, err := read(t, f)
			if !Is(f) || got != want || err != nil {
				t.Errorf("%s:%s gave %s, error %v", name, part, got, err)
			}
		}
	}
	_, err := read(t, sourcetest.Open(t, sourcetest.Load(t, "epoch1900.xlsx"), "Other"))
	sourcetest.CheckError(t, err, `there is no sheet "Other"; the sheets are "Notes", "Blank", "Main run"`)
}

// members returns a workbook of the given sheets, each of which is XML for its rows.
func members(sheets ...string) map[string]string {
	link := func(id, kind, target string) string {
		return fmt.Sprintf(`<Relationship Id=%q Type="any/%s" Target=%q/>`, id, kind, target)
	}
	all := map[string]string{
		"_rels/.rels":   "<Relationships>" + link("a", "officeDocument", "/xl/Book.xml") + "</Relationships>",
		"xl/styles.xml": `<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>`,
		"xl/text.xml": `<sst><si><t>plain</t></si><si/>` +
			`<si><r><t>ri</t></r><r><rPr><b/></rPr><t>ch_x0021_</t></r><rPh><t>sound</t></rPh></si></sst>`,
	}
	list := ""
	links := link("s", "styles", "styles.xml") + link("t", "sharedStrings", "text.xml")
	for i, rows := range sheets {
		name := fmt.Sprint("sheet", i+1)
		list += fmt.Sprintf(`<sheet name=%q r:id=%q/>`, name, name)
		links += link(name, "worksheet", name+".xml")
		all["xl/"+name+".xml"] = "<x:worksheet><x:sheetData>" + rows + "</x:sheetData></x:worksheet>"
	}
	all["xl/book.xml"] = `<workbook><sheets>` + list + `</sheets><calcPr fullCalcOnLoad="1"/></workbook>`
	all["xl/_rels/book.xml.rels"] = "<Relationships>" + links + "</Relationships>"
	return all
}

func readMembers(t *testing.T, all map[string]string) (string, error) {
	return read(t, sourcetest.Open(t, sourcetest.Zip(t, all), ""))
}

var flavours = []struct{ rows, want string }{
	{`<row><c><v>1</v></c><c/><c><v>2E-3</v></c></row><row/><row><c><v>3</v></c></row><row/>`, "1||2E-3\n\n3\n"},
	{`<row r="2"><c r="B2" t="s"><v>0</v></c><c t="s"><v>1</v></c><c t="s"><v>2</v></c></row>`, "\n|plain||rich!\n"},
	{`<row><c t="inlineStr"><is><t>a</t></is></c><c t="d"><v>2024-01-31</v></c></row>`, "a|2024-01-31\n"},
	{`<row><c s="1"><v>1</v></c><c s="1"><v>59</v></c><c s="1"><v>61</v></c></row>`, "1900-01-01|1900-02-28|1900-03-01\n"},
	{`<row><c><f>1+1</f><v>2</v></c><c t="str"><f>""</f><v/></c><c><f t="shared"/><v>0</v></c></row>`, "2||0\n"},
	{`<row><c><v>1</v></c></row><row><c><f>SUM(A1)</f><v/></c></row>`, "1\n=SUM(A1)\n"},
	{`<row><c><v>1</v></c><c><v>2</v></c></row><row><c><v>3</v></c></row><row><c><v>4</v></c></row></x:sheetData>` +
		`<x:mergeCells><x:mergeCell ref="B1:C2"/><x:mergeCell ref="A3:B3"/></x:mergeCells><x:sheetData>`, "1|2\n3|2\n4\n"},
}

func TestFlavours(t *testing.T) {
	for _, c := range flavours {
		got, err := readMembers(t, members(c.rows))
		if got != c.want || err != nil {
			t.Errorf("%s gave %q, error %v; want %q", c.rows, got, err, c.want)
		}
	}
}

var mistakes = []struct{ rows, want string }{
	{``, "is empty"},
	{`<row><c><f>B1</f></c></row><row><c><f>B2</f></c></row>`, "row 2: the formula in cell A2 was saved without its result"},
	{`<row><c><f>B1</f><v>0</v></c></row><row><c r="AB2"><f>B2</f><v>0</v></c></row>`, "cell AB2 was saved without its result"},
	{`<row><c t="s"><v>3</v></c></row>`, "the text of cell A1 is not stored"},
	{`<row r="2"/><row r="2"/>`, "row 2 follows row 2"},
	{`<row r="99999999999"/>`, "follows row 0"},
	{`<row><c r="B1"/><c r="A1"/></row>`, "out of place"},
	{`<row><c r="ZZZZZZZZZZZZZZZZ1"/></row>`, "out of place"},
	{`<row><c><v>1</v></c></row><row><c><v>2</v></c></row><row><c><v>3`, "damaged"},
	{strings.Repeat(" ", testLimit), "unpacks to more than the limit"},
}

func TestMistakes(t *testing.T) {
	for _, c := range mistakes {
		_, err := readMembers(t, members(c.rows))
		sourcetest.CheckError(t, err, c.want)
	}
	const numbers = `<row><c><v>1</v></c></row><row><c><v>2</v></c></row>`
	_, err := readMembers(t, members(numbers, "", numbers))
	sourcetest.CheckError(t, err, `has data in 2 sheets ("sheet1", "sheet3")`)

	_, err = readMembers(t, members(strings.Repeat(" ", largeMember)))
	sourcetest.CheckError(t, err, "unpacks to over 200 times its size")
}

func TestFormatsThatShowDates(t *testing.T) {
	for want, codes := range map[dateStyle][]string{
		plainNumber: {"General", "0.00E+00", `0.0 "days"`, `0\ \m`, "0.0 ms", "[Red]#,##0;(#,##0)", `_-* #,##0 [$USD]`, "@"},
		calendar:    {"yyyy-mm-dd", "DD/MM/YY", "mmm", "[$-409]d-mmm;@", "yyyy-mm-dd hh:mm:ss.000", `yyyy"年"m"月"`},
		clock:       {"h:mm AM/PM", "[h]:mm", "mm:ss.0", "[ss]"},
	} {
		for _, code := range codes {
			if styleOfCode(code) != want {
				t.Errorf("%s has the style %d, want %d", code, styleOfCode(code), want)
			}
		}
	}
}

// FuzzRead replaces one member of a workbook. It holds that the result is rows, or
// an error that names the file.
func FuzzRead(f *testing.F) {
	for _, c := range slices.Concat(flavours, mistakes[:len(mistakes)-1]) {
		f.Add("xl/sheet1.xml", members(c.rows)["xl/sheet1.xml"])
	}
	usual := flavours[1].rows + strings.ReplaceAll(flavours[3].rows, "<row>", `<row r="5">`)
	for name, content := range members(usual) {
		f.Add(name, content)
	}
	f.Add("xl/styles.xml", `<a><numFmts><numFmt numFmtId="1" formatCode="[h]:mm"/></numFmts><cellXfs><xf/><xf numFmtId="1"/></cellXfs></a>`)
	f.Fuzz(func(t *testing.T, name, content string) {
		all := members(usual)
		if _, known := all[name]; !known {
			name = "xl/sheet1.xml"
		}
		all[name] = content
		file := sourcetest.Open(t, sourcetest.Zip(t, all), "")
		_, err := read(t, file)
		sourcetest.CheckNamed(t, file, err)
	})
}
