package table

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"
)

const (
	plainText  = "a,b,y\n1.5,2,3\n-4,5.25,6\n7,8,9.5\n"
	plainTable = "a,b,y|1.5,2,3|-4,5.25,6|7,8,9.5"
)

func inUTF16(text string, order binary.AppendByteOrder) string {
	var encoded []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		encoded = order.AppendUint16(encoded, unit)
	}
	return string(encoded)
}

func gzipped(t *testing.T, text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := w.Write([]byte(text)); err != nil {
		t.Fatal(err)
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return packed.String()
}

func TestEncodings(t *testing.T) {
	const text, want = "é,€\n1,2\n3,4\n", "é,€|1,2|3,4"
	checkFiles(t, []fileCase{
		{name: "UTF-8", text: text, want: want},
		{name: "UTF-8 with a mark", text: "\ufeff" + text, want: want},
		{name: "UTF-16LE with a mark", text: inUTF16("\ufeff"+text, binary.LittleEndian), want: want, says: "UTF-16"},
		{name: "UTF-16BE with a mark", text: inUTF16("\ufeff"+text, binary.BigEndian), want: want},
		{name: "UTF-16LE", text: inUTF16(text, binary.LittleEndian), want: want},
		{name: "UTF-16BE", text: inUTF16(text, binary.BigEndian), want: want},
		{name: "Windows-1252", text: "\xe9,\x80\n1,2\n3,4\n", want: want, says: "Windows-1252"},
		{name: "two encodings in a column", text: "g,y\né,1\n\xe9,2\n", want: "g,y|<é>,1|<é>,2"},
		{name: "named", text: "\xe6,y\n1,2\n3,4\n", options: Options{Encoding: "windows-1251"}, want: "ж,y|1,2|3,4"},
		{name: "a code page", text: "\xb0\xa1,y\n1,2\n3,4\n", options: Options{Encoding: "cp949"}, want: "가,y|1,2|3,4"},
		{name: "GBK", text: "\xce\xc2\xb6\xc8,y\n1,2\n", want: "ÎÂ¶È,y|1,2", warns: "encoding: …--encoding"},
		{name: "GBK, named", text: "\xce\xc2\xb6\xc8,y\n1,2\n", options: Options{Encoding: "cp936"}, want: "温度,y|1,2"},
		{name: "named wrongly", text: text, options: Options{Encoding: "utf-16"}, refusal: "not UTF-16…--encoding"},
		{name: "gzip", text: gzipped(t, text), want: want},
		{name: "gzip of UTF-16", text: gzipped(t, inUTF16("\ufeff"+text, binary.LittleEndian)), want: want},
	})
}

func TestLineEnds(t *testing.T) {
	for name, text := range map[string]string{
		"LF":           "a,y\n1,2\n\n3,4\n",
		"CRLF":         "a,y\r\n1,2\r\n\r\n3,4\r\n",
		"CR":           "a,y\r1,2\r\r3,4\r",
		"CRCRLF":       "a,y\r\r\n1,2\r\r\n\r\r\n3,4\r\r\n",
		"mixed":        "a,y\r1,2\r\n\n3,4\r",
		"none at last": "a,y\n1,2\n\n3,4",
		"Ctrl-Z":       "a,y\r\n1,2\r\n\r\n3,4\r\n\x1a",
	} {
		for chunk := 1; chunk <= len(text); chunk++ {
			got, err := read(t, text, Options{}, chunk)
			if err != nil || got.String() != "a,y|1,2|3,4" || !slices.Equal(got.lines, []int{2, 4}) {
				t.Fatalf("%s in chunks of %d: %v on lines %v, error %v", name, chunk, got, got.lines, err)
			}
		}
	}
}

func TestSeparators(t *testing.T) {
	with := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(plainText) }
	checkFiles(t, []fileCase{
		{name: "commas", text: plainText, want: plainTable, says: "commas, header on line 1"},
		{name: "semicolons", text: with(",", ";"), want: plainTable, says: "semicolons"},
		{name: "tabs", text: with(",", "\t"), want: plainTable, says: "tabs"},
		{name: "bars", text: with(",", "|"), want: plainTable, says: "bars"},
		{name: "runs of spaces", text: with(",", "   ", "\n", " \n  "), want: plainTable, says: "spaces"},
		{name: "spaces and tabs", text: "1  2\t\"a b\"\n3  4\t\"a b\"\n", want: "x1,x2,x3|1,2,<a b>|3,4,<a b>"},
		{name: "padding", text: with(",", " ,\u00a0 "), want: plainTable},
		{name: "quoted numbers", text: "\"a\",\"y\"\n\"1\",\" 2.5\"\n\"3\",\"4\"\n", want: "a,y|1,2.5|3,4"},
		{name: "Markdown", text: "| a | y |\n|---|--:|\n| 1 | 2 |\n| 3 | 4 |\n", want: "a,y|1,2|3,4"},
		{name: "sep line", text: "sep=;\n" + with(",", ";"), want: plainTable, says: "header on line 2"},
		{name: "sep line of a rare separator", text: "sep=^\r\n" + with(",", "^"), want: plainTable},
		{name: "given", text: with(",", ":"), options: Options{Separator: ":"}, want: plainTable},
		{name: "commas in names", text: "a, cm;y, kg\n1;2\n3;4\n", want: "a, cm,y, kg|1,2|3,4"},
		{name: "short row", text: plainText + "1,2\n3,4,5\n", refusal: "line 5…2 fields…3 columns"},
		{name: "long row", text: plainText + "1,2,3,4\n3,4,5\n", refusal: "line 5…4 fields…--separator"},
		{name: "last row cut short", text: plainText + "1,2", refusal: "line 5…2 fields"},
	})
}

func TestQuotedCellsAcrossChunks(t *testing.T) {
	const cell, level = `"a,""b""` + "\r\n" + `1,2"`, "<a,\"b\"\n1,2>"
	text := "g,y\n" + cell + ",1\n5\" pipe,2\n" + cell + ",3\n5\" pipe,4\n"
	want := "g,y|" + level + ",1|<5\" pipe>,2|" + level + ",3|<5\" pipe>,4"
	for chunk := 1; chunk <= len(text); chunk++ {
		got, err := read(t, text, Options{}, chunk)
		if err != nil || got.String() != want || !slices.Equal(got.lines, []int{2, 4, 5, 7}) {
			t.Fatalf("chunks of %d: %q on lines %v, error %v", chunk, got, got.lines, err)
		}
	}
}

func TestBackslashBeforeAQuote(t *testing.T) {
	twice := func(line string) string { return line + "1\n" + line + "2\n" }
	checkFiles(t, []fileCase{
		{name: "R", text: "\"g\" \"y\"\n" + twice(`"2\" of sand" `), want: `g,y|<2" of sand>,1|<2" of sand>,2`},
		{name: "R with commas", text: "g,y\n" + twice(`"a \"b\", c",`), want: `g,y|<a "b", c>,1|<a "b", c>,2`},
		{name: "R, at the end", text: "g;y\n" + twice(`"5\"";`), want: `g,y|<5">,1|<5">,2`},
		{name: "a path", text: "g,y\n" + twice(`"C:\data\",`), want: `g,y|<C:\data\>,1|<C:\data\>,2`},
		{name: "a path among spaces", text: "g y\n" + twice(`"C:\data\" `), want: `g,y|<C:\data\>,1|<C:\data\>,2`},
	})
}

func TestForeignLevelsPastTheSample(t *testing.T) {
	got, err := read(t, longFile("a,g", ",a level with a long name")+"7,\xc4\xd0\n8,\xc5\xae\n", Options{}, 4096)
	if err != nil {
		t.Fatal(err)
	}
	checkWarnings(t, got.summary, "--encoding")
}

func TestUnclosedQuotes(t *testing.T) {
	const head = "g,y\na,1\na,2\na,3\na,4\n"
	checkFiles(t, []fileCase{
		{name: "to the end", text: head + "\"a,5\na,6\n", refusal: "line 6…quote"},
		{name: "to the next quoted cell", text: head + "\"a,5\n\"a\",6\na,7\n", refusal: "line 6…quote"},
	})
}

func TestOptionsThatMeanNothing(t *testing.T) {
	for flag, o := range map[string]Options{
		"--separator": {Separator: "ab"},
		"--decimal":   {Decimal: ";"},
		"--header":    {Header: "maybe"},
		"--encoding":  {Encoding: "klingon"},
		"--comments":  {Comments: "#"},
		"--footer":    {Footer: -1},
		"--skip":      {Skip: -1},
	} {
		checkError(t, o.Validate(), flag)
	}
}
