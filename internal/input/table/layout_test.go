package table

import "testing"

func TestLinesAroundTheTable(t *testing.T) {
	const rows = "1.5,2,3\n-4,5.25,6\n7,8,9.5\n"
	checkFiles(t, []fileCase{
		{name: "title", text: "Survey of 2024\n\n" + plainText, want: plainTable, says: "1 title line skipped, header on line 3"},
		{name: "padded title", text: "Survey,,\n,,\n" + plainText, want: plainTable},
		{name: "details of the export", text: "Made by,lab\nRows,3\n\n" + plainText, want: plainTable},
		{name: "title and no header", text: "Survey of 2024\n" + rows, want: "x1,x2,x3|1.5,2,3|-4,5.25,6|7,8,9.5"},
		{name: "title of one column", text: "Flow of the river\nflow\n1\n2\n", want: "flow|1|2"},
		{name: "names of groups", text: "in,in,out\n" + plainText, want: plainTable},
		{name: "comments", text: "# one, two\na,b,y\n# three\n" + rows + "#four\n", want: plainTable},
		{name: "rules", text: "=====\na,b,y\n-----\n" + rows + "-----\n", want: plainTable},
		{name: "units", text: "a,b,y\nkg,m/s,%\n" + rows, want: plainTable, says: "units on line 2"},
		{name: "units and types", text: "a,b,y\nkg,m,s\nreal,real,real\n" + rows, want: plainTable},
		{name: "units in brackets", text: "a,b,y\n(kg),,[s]\n" + rows, want: plainTable},
		{name: "units of one column", text: "y\n(kg)\n1\n2\n", want: "y|1|2"},
		{name: "empty rows", text: "\n\na,b,y\n\n1.5,2,3\n,,\n-4,5.25,6\n \n7,8,9.5\n\n", want: plainTable},
		{name: "trailing separators", text: "a,y,,\n1,2,,\n3,4,,\n", want: "a,y|1,2|3,4"},
		{name: "trailing separators on rows only", text: "a,y\n1,2,\n3,4,\n", want: "a,y|1,2|3,4"},
		{name: "trailing separator on the header only", text: "a,y,\n1,2\n3,4\n", want: "a,y|1,2|3,4"},
		{name: "nameless empty column", text: "a,,y\n1,,2\n3,,4\n", want: "a,y|1,2|3,4"},
		{name: "footnote", text: plainText + "Source: the lab\n", refusal: "line 5…start the line with #"},
		{name: "skip", text: "1,2,3\r\n\r\n" + plainText, options: Options{Skip: 2}, want: plainTable, says: "header on line 3"},
		{name: "skip everything", text: plainText, options: Options{Skip: 9}, refusal: "--skip 9 leaves no rows"},
		{name: "only a header", text: "a,b,y\n", refusal: "no rows"},
		{name: "only blanks and comments", text: "\n# note\n\n", refusal: "empty"},
	})
}

func TestHeaders(t *testing.T) {
	const rows = "1.5,2,3\n4,5.5,6\n7,8,9\n2,3,1\n5,1,4\n"
	const values = "|1.5,2,3|4,5.5,6|7,8,9|2,3,1|5,1,4"
	yes, no := Options{Header: "yes"}, Options{Header: "no"}
	checkFiles(t, []fileCase{
		{name: "none", text: rows, want: "x1,x2,x3" + values, says: "no header"},
		{name: "numpy", text: "# a b y\n1.0e+00 2.0e+00 3.0e+00\n4 5 6\n", want: "a,b,y|1,2,3|4,5,6"},
		{name: "numpy with commas", text: "# a,b,y\n" + rows, want: "a,b,y" + values},
		{name: "hash on the first name", text: "#a,b,y\n" + rows, want: "a,b,y" + values},
		{name: "counting from 0", text: "0,1,2\n" + rows, want: "0,1,2" + values, says: "header on line 1"},
		{name: "counting from 0, but data", text: "0,1,2\n" + rows, options: no, want: "x1,x2,x3|0,1,2" + values},
		{name: "counting over two columns", text: "0,1\n5,3\n", want: "x1,x2|0,1|5,3"},
		{name: "counting from 1", text: "1,2,3\n" + rows, want: "x1,x2,x3|1,2,3" + values},
		{name: "counting, then a name", text: "0,1,y\n" + rows, want: "0,1,y" + values},
		{name: "counting from 1, then a name", text: "1,2,y\n" + rows, want: "1,2,y" + values},
		{name: "wavelengths and a name", text: "900,902,y\n" + rows, want: "900,902,y" + values},
		{name: "names that start with digits", text: "1st,2nd,3d\n" + rows, want: "1st,2nd,3d" + values},
		{name: "years", text: "2019,2020,2021\n" + rows, refusal: "line 1…--header yes"},
		{name: "years, given", text: "2019,2020,2021\n" + rows, options: yes, want: "2019,2020,2021" + values},
		{name: "two years and a name", text: "land,2019,2020\na,1,2\nb,3,4\nc,2,2\nd,5,1\ne,4,3\n", refusal: "line 1…--header yes"},
		{name: "uneven wavelengths", text: "400.2,402.1,404.3\n" + rows, refusal: "line 1…--header yes"},
		{name: "repeated names", text: "a,a,a_2\n" + rows, want: "a,a_3,a_2" + values},
		{name: "padded and broken names", text: " a ,\"b\nc\",y\n" + rows, want: "a,b c,y" + values},
		{name: "a nameless column", text: "a,,y\n" + rows, want: "a,x2,y" + values},
		{name: "too many names", text: "a,b,c,y\n" + rows, refusal: "line 1…4 fields"},
		{name: "pandas row labels", text: ",a,y\n0,1,2\n1,3,4\n", want: "a,y|1,2|3,4", says: "row labels"},
		{name: "pandas row labels and numbered columns", text: ",0,1\n0,5,2\n1,3,4\n2,8,8\n", want: "0,1|5,2|3,4|8,8"},
		{name: "R row labels", text: "\"a\" \"y\"\n\"1\" 1 2\n\"2\" 3 4\n", want: "a,y|1,2|3,4", says: "row labels"},
		{name: "one name too few", text: "a,y\n" + "1.5,2,3\n4.5,5,6\n", refusal: "line 1…2 fields"},
		{name: "a name that is also a level", text: "drug,y\ndrug,1\nnone,2\nnone,3\ndrug,4\n", want: "drug,y|<drug>,1|<none>,2|<none>,3|<drug>,4"},
		{name: "repeated in joined files", text: "a,b,y\n" + rows + "a,b,y\n" + rows, refusal: `line 7…"a" is not a number`},
		{name: "all text", text: "g,h\na,u\na,u\n", want: "g,h|<a>,<u>|<a>,<u>"},
		{name: "one row", text: "a,y\n1,2\n", want: "a,y|1,2"},
		{name: "one number", text: "5", want: "x1|5"},
	})
}

// A first row that is incomplete or mistyped is neither header, title nor units.
func TestDoubtfulFirstRows(t *testing.T) {
	const rows = "1.5,2,3\n4,5.5,6\n7,8,9\n"
	const values = "|1.5,2,3|4,5.5,6|7,8,9"
	const named = "a,u,1\na,v,2\nb,u,3\nb,v,4\n"
	const levels = "|<a>,<u>,1|<a>,<v>,2|<b>,<u>,3|<b>,<v>,4"
	checkFiles(t, []fileCase{
		{name: "NA", text: "NA,2,3\n" + rows, want: "x1,x2,x3|NA,2,3" + values},
		{name: "all NA", text: "NA,NA,NA\n" + rows, want: "x1,x2,x3|NA,NA,NA" + values},
		{name: "NA in one column", text: "NA\n1\n2\n", want: "x1|NA|1|2"},
		{name: "empty first cell", text: ",2,3\n" + rows, want: "x1,x2,x3|NA,2,3" + values},
		{name: "one value", text: "5,,\n" + rows, want: "x1,x2,x3|5,NA,NA" + values},
		{name: "levels and no number", text: "a,u,\n" + named, want: "x1,x2,x3|<a>,<u>,NA" + levels},
		{name: "under a header, all NA", text: "a,b,y\nNA,NA,NA\n" + rows, want: "a,b,y|NA,NA,NA" + values},
		{name: "under a header, two without numbers", text: "g,h,y\nb,u,\na,v,\n" + named, want: "g,h,y|<b>,<u>,NA|<a>,<v>,NA" + levels},
		{name: "under a header, labels without numbers", text: "n,m,y\nc,d,\ne,f,\ng,h,1\ni,j,2\n", want: "n,m,y|label,label,NA|label,label,NA|label,label,1|label,label,2"},
		{name: "under a header, typo", text: "a,b,y\n1,2..5,3\n" + rows, refusal: `line 2…"2..5"`},
		{name: "under a header, bounds", text: "a,b,y\n<1,<2,<1\n" + rows, refusal: `line 2…"<1"`},
		{name: "under a header, a word", text: "g,h,y\na,u,pending\n" + named, refusal: `line 2…"pending"`},
		{name: "under a header, the word twice", text: "g,h,y\nc,w,pending\nd,x,pending\n" + named, refusal: `line 2…"pending"`},
		{name: "under a header, dashes in one column", text: "y\n-\n-\n1\n2\n3\n4\n", refusal: `line 2…"-"`},
		{name: "under a header, words in one column", text: "y\nn.d.\nn.d.\n1\n2\n3\n4\n", refusal: `line 2…"n.d."`},
		{name: "under row labels, a dash", text: ",h,y\nc,w,-\n" + named, refusal: `line 2…"-"`},
		{name: "under a header, levels and words", text: "g,a,y\nu,lost,lost\nu,1,2\nu,3,4\nu,5,6\n", refusal: `line 2…"lost"`},
		{name: "typo", text: "1,2..5,3\n" + rows, refusal: `line 1…"2..5"…--header yes`},
		{name: "typo with a letter", text: "1,2O,300\n" + rows, refusal: `line 1…"2O"…--header yes`},
		{name: "word", text: "5,lost,3.5\n" + rows, refusal: `line 1…"lost"…--header yes`},
		{name: "spreadsheet error", text: "#DIV/0!,2,3\n" + rows, refusal: `line 1…"#DIV/0!"`},
		{name: "typo beside levels", text: "a,u,1..5\n" + named, refusal: `line 1…"1..5"`},
		{name: "typo in one column", text: "1..5\n2\n3\n", refusal: `line 1…"1..5"`},
		{name: "typo that is a name", text: "1,2..5,3\n" + rows, options: Options{Header: "yes"}, want: "1,2..5,3" + values},
	})
}
