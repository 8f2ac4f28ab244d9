package table

import (
	"strings"
	"testing"

	"github.com/gcvselect/gcvselect/internal/input/delimited"
)

func TestDecimalMarks(t *testing.T) {
	const tenths = "9,1\n8,2\n9,3\n7,4\n8,5\n9,6\n7,7\n8,8\n"
	comma, point := Options{Decimal: "comma"}, Options{Decimal: "point"}
	checkFiles(t, []fileCase{
		{name: "with semicolons", text: "a;y\n1,5;2\n-3,25;4,0e1\n", want: "a,y|1.5,2|-3.25,40", says: "decimal commas"},
		{name: "with semicolons and no header", text: "1,5;2,5\n3,5;4,5\n", want: "x1,x2|1.5,2.5|3.5,4.5"},
		{name: "with tabs", text: "a\ty\n1,5\t2,5\n3,5\t4\n", want: "a,y|1.5,2.5|3.5,4"},
		{name: "with spaces", text: "1,5 2,5\n3,5 4,5\n", want: "x1,x2|1.5,2.5|3.5,4.5"},
		{name: "quoted among commas", text: "a,y\n\"1,5\",2\n3,\"4,25\"\n", want: "a,y|1.5,2|3,4.25"},
		{name: "one column", text: "y\n12,5\n3,25\n7,1\n", want: "y|12.5|3.25|7.1"},
		{name: "one column that rises by ones", text: "y\n12,5\n13,25\n14,1\n", want: "y|12.5|13.25|14.1"},
		{name: "one column with whole numbers", text: "12,5\n3\n7,1\n4\n8,5\n2,5\n", want: "x1|12.5|3|7.1|4|8.5|2.5"},
		{name: "one column or one short row", text: "12,5\n3\n7,1\n4,2\n8,5\n2,5\n", refusal: "--decimal comma…--separator comma"},
		{name: "one column of tenths", text: tenths, refusal: "--decimal comma…--separator comma"},
		{name: "tenths that are a column", text: tenths, options: Options{Separator: "comma"}, want: "x1,x2|9,1|8,2|9,3|7,4|8,5|9,6|7,7|8,8"},
		{name: "two columns under a comment", text: "# counts\n12,5\n3,25\n", want: "x1,x2|12,5|3,25"},
		{name: "one column with a leading zero", text: "12,50\n3,25\n7,05\n", want: "x1|12.5|3.25|7.05"},
		{name: "one column with an early leading zero", text: "12,05\n3,25\n7,15\n", want: "x1|12.05|3.25|7.15"},
		{name: "one column, given", text: "12,5\n3,25\n", options: comma, want: "x1|12.5|3.25"},
		{name: "one column that counts, given", text: "1,5\n2,25\n3,5\n", options: comma, want: "x1|1.5|2.25|3.5"},
		{name: "one column of thousands", text: "y\n12,345.5\n3,250.25\n7,100.5\n", want: "y|12345.5|3250.25|7100.5"},
		{name: "one column of spaced thousands", text: "y\n12 345,5\n3 250\n7 100,5\n", want: "y|12345.5|3250|7100.5"},
		{name: "not quoted among commas", text: "a,y\n1,5,2,5\n3,5,4,5\n", refusal: "line 1…2 fields…have 4"},
		{name: "two columns of whole numbers", text: "12,5\n3,25\n7,1\n", want: "x1,x2|12,5|3,25|7,1", says: "commas"},
		{name: "two named columns", text: "a,y\n12,05\n3,25\n", want: "a,y|12,5|3,25"},
		{name: "row labels and one column", text: "y\n1,5\n2,25\n3,1\n", want: "y|5|25|1", says: "row labels"},
		{name: "doubtful comma", text: "a;y\n1,234;2\n5,678;3\n", refusal: `line 2…"1,234"…--decimal`},
		{name: "doubtful point", text: "a;y\n1.234;2\n5.678;3\n", refusal: `line 2…"1.234"…--decimal`},
		{name: "settled as a decimal", text: "a;y\n1,234;2\n5,678;3\n", options: comma, want: "a,y|1.234,2|5.678,3"},
		{name: "settled as thousands", text: "a;y\n1,234;2\n5,678;3\n", options: point, want: "a,y|1234,2|5678,3"},
		{name: "both marks", text: "a;y\n1,5;2,5\n3.5;4,5\n", refusal: `line 3…"3.5"…--decimal point`},
	})
}

func TestDressedNumbers(t *testing.T) {
	checkFiles(t, []fileCase{
		{name: "thousands", text: "a,y\n\"1,234.5\",1\n\"12,345,678\",2\n", want: "a,y|1234.5,1|12345678,2", says: "thousands separators"},
		{name: "thousands with points", text: "a;y\n1.234,5;1\n2.000;2\n", want: "a,y|1234.5,1|2000,2"},
		{name: "thousands with spaces", text: "a;y\n1\u00a0234,5;1\n2 000;2\n", want: "a,y|1234.5,1|2000,2"},
		{name: "thousands with apostrophes", text: "a;y\n1'234.5;1\n2'000;2\n", want: "a,y|1234.5,1|2000,2"},
		{name: "lakhs", text: "a,y\n\"12,34,567\",1\n5,2\n", want: "a,y|1234567,1|5,2"},
		{name: "percent", text: "a,y\n5%,1\n12.5 %,2\n", want: "a,y|5,1|12.5,2", says: "5% is 5"},
		{name: "percent on some rows", text: "a,y\n5%,1\n6%,2\n0.07,3\n8%,4\n", refusal: `line 4…"0.07"`},
		{name: "currency", text: "a,y\n$5,1\n-$6.5,2\n($7),3\n8,4\n", want: "a,y|5,1|-6.5,2|-7,3|8,4", says: `"$"`},
		{name: "accounting zero", text: "a,y\n $-   ,1\n $6.5 ,2\n$ -,3\n", want: "a,y|0,1|6.5,2|0,3"},
		{name: "accounting zero first", text: "- €;1\n6,5 €;2\n7,5 €;3\n", want: "x1,x2|0,1|6.5,2|7.5,3"},
		{name: "two currencies", text: "a,y\n$5,1\n$6,2\n€7,3\n$8,4\n", refusal: `line 4…"€7"…one unit`},
		{name: "two currencies past the sample", text: "a,y\n" + strings.Repeat("5,1\n", delimited.SampleRows) + "$6,2\n7,1\n€7,3\n$8,4\n", refusal: `line 4100…"€7"…"$"…one unit`},
		{name: "two currencies, the second last", text: "a,y\n5,1\n$6,2\n€7,3\n", refusal: `line 4…"€7"`},
		{name: "unit", text: "a,y\n5 kg,1\n6.5 kg,2\n7 kg,3\n", want: "a,y|5,1|6.5,2|7,3", says: `"kg"`},
		{name: "minus signs and exponents", text: "a,y\n−1.5,1.0D+2\n+.5,2E-1\n", want: "a,y|-1.5,100|0.5,0.2"},
	})
}

func TestMissingAndBadNumbers(t *testing.T) {
	const head = "a,y\n1,2\n3,4\n5,6\n"
	var cases []fileCase
	for _, mark := range []string{"", " ", `""`, "NA", "na", "N/A", "NaN", "nan", "null", "NULL", "?", ".", "#N/A", "#n/a", `\N`, "<NA>", "NaT"} {
		cases = append(cases, fileCase{name: "missing " + mark, text: head + mark + ",8\n", want: "a,y|1,2|3,4|5,6|NA,8"})
	}
	for _, text := range []string{"inf", "-Infinity", "1e999"} {
		cases = append(cases, fileCase{name: text, text: head + text + ",8\n", refusal: `line 5…column "a"…infinite`})
	}
	for _, text := range []string{"25..2", "1O", "0x10", "1_000", "<5", "-", "#DIV/0!", "3 4", "2024-01-31", "none"} {
		cases = append(cases, fileCase{name: text, text: head + text + ",8\n", refusal: `line 5…column "a"…"` + text + `" is not a number`})
	}
	checkFiles(t, cases)
}
