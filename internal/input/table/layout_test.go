package table

import (
	"strings"
	"testing"
)

func TestLinesAroundTheTable(t *testing.T) {
	const rows = "1.5,2,3\n-4,5.25,6\n7,8,9.5\n"
	checkFiles(t, []fileCase{
		{name: "title", text: "Survey of 2024\n\n" + plainText, want: plainTable, says: "1 title line skipped, header on line 3"},
		{name: "padded title", text: "Survey,,\n,,\n" + plainText, want: plainTable},
		{name: "details of the export", text: "Made by,lab\nRows,3\n\n" + plainText, want: plainTable},
		{name: "title and no header", text: "Survey of 2024\n" + rows, want: "x1,x2,x3|1.5,2,3|-4,5.25,6|7,8,9.5"},
		{name: "title of one column", text: "Flow of the river\nflow\n1\n2\n", want: "flow|1|2"},
		{name: "names of groups", text: "in,in,out\n" + plainText, want: plainTable},
		{name: "a group for each column", text: "p,q,r\n" + plainText, options: Options{Names: "y"}, want: plainTable},
		{name: "a unit that is also a name", text: "a,b,y\nkg,m,y\n" + rows, options: Options{Names: "y"}, want: plainTable},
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
		{name: "footnote", text: plainText + "Source: the lab, 2024\n", refusal: "line 5…start the line with #…--footer"},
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
		{name: "years", text: "2019,2020,2021\n" + rows, want: "2019,2020,2021" + values},
		{name: "wavelengths, given", text: "400,402,404\n" + rows, options: yes, want: "400,402,404" + values},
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

func TestHeadersOfNumbers(t *testing.T) {
	const series, smooth = "1.5\n0.5\n2.0\n1.25\n3.5\n", "|1.5|0.5|2|1.25|3.5"
	const pairs, paired = "1.5,2.5\n0.5,3.5\n2.0,0.5\n1.25,1.5\n3.5,4.5\n", "|1.5,2.5|0.5,3.5|2,0.5|1.25,1.5|3.5,4.5"
	const large = "a,2100.5,1900.5,2050.5\nb,1800.5,2200.5,1990.5\nc,2300.5,2000.5,1700.5\nd,2010.5,1750.5,2400.5\ne,1950.5,2150.5,2020.5\n"
	const sized = "|label,2100.5,1900.5,2050.5|label,1800.5,2200.5,1990.5|label,2300.5,2000.5,1700.5" +
		"|label,2010.5,1750.5,2400.5|label,1950.5,2150.5,2020.5"
	checkFiles(t, []fileCase{
		{name: "0", text: "0\n" + series, refusal: "line 1…pandas…--header yes"},
		{name: "0, given", text: "0\n" + series, options: Options{Header: "yes"}, want: "0" + smooth},
		{name: "0, denied", text: "0\n" + series, options: Options{Header: "no"}, want: "x1|0" + smooth},
		{name: "0 among whole numbers", text: "0\n1.5\n2\n0.5\n", want: "x1|0|1.5|2|0.5"},
		{name: "0 that runs on", text: "0\n0.5\n1.0\n1.0\n1.5\n", want: "x1|0|0.5|1|1|1.5"},
		{name: "0 above 0.0", text: "0\n0.0\n0.5\n1.0\n", refusal: "--header"},
		{name: "0.0", text: "0.0\n" + series, want: "x1|0" + smooth},
		{name: "0,1", text: "0,1\n" + pairs, refusal: "line 1…--header"},
		{name: "0,1 that runs on", text: "0,1\n0.5,0.7\n1.5,0.9\n", want: "x1,x2|0,1|0.5,0.7|1.5,0.9"},
		{name: "0,1 above text", text: "0,1\nu,1\nu,2\n", want: "0,1|<u>,1|<u>,2"},
		{name: "0,1 above dates", text: "0,1\n2024-01-31,1\n2024-02-01,2\n", want: "0,1|@19753,1|@19754,2"},
		{name: ",0 above dates", text: ",0\n2024-01-31,1\n2024-02-01,2\n", want: "0|1|2"},
		{name: ",0,1 above labels", text: ",0,1\nu,1,3\nv,2,5\n", want: "0,1|1,3|2,5"},
		{name: ",0,1 that is a row", text: ",0,1\n0.5,1,3\n0.7,2,5\n", want: "x1,x2,x3|NA,0,1|0.5,1,3|0.7,2,5"},
		{name: ",,0", text: ",,0\n0,0,5\n0,1,7\n1,0,6\n", want: "0|5|7|6"},

		{name: "years", text: "land,2018,2019,2020\n" + large, want: "land,2018,2019,2020" + sized},
		{name: "years that were floats", text: "land,2018.0,2019.0,2020.0\n" + large, want: "land,2018.0,2019.0,2020.0" + sized},
		{name: "years, latest first", text: ",2020,2019,2018\n" + strings.Repeat("1,5,7,2\n", 2), want: "2020,2019,2018|5,7,2|5,7,2"},
		{name: "years under details", text: "Source,census,,\nland,2018,2019,2020\n" + large, want: "land,2018,2019,2020" + sized, says: "line 2"},
		{name: "years under a group's name", text: ",GDP,GDP,GDP\nland,2018,2019,2020\n" + large, want: "land,2018,2019,2020" + sized},
		{name: "years under names", text: "a,b,y\n2018,2019,2020\n2001,2007,2003\n", want: "a,b,y|2018,2019,2020|2001,2007,2003"},
		{name: "years above more", text: "2018,2019,2020\n2019,2020,2021\n2005,2006,2007\n", want: "x1,x2,x3|2018,2019,2020|2019,2020,2021|2005,2006,2007"},
		{name: "two years", text: "land,2019,2020\n" + strings.Repeat("a,2100.5,1900.5\nb,1800.5,2200.5\n", 3), refusal: "--header"},
		{name: "every tenth year", text: "land,1990,2000,2010\n" + strings.ReplaceAll(large, ".5", ""), refusal: "--header"},
		{name: "whole above fractions", text: "1,2,3\n" + strings.ReplaceAll(pairs, "\n", ",2.5\n2.5,1.5,3.5\n"), refusal: "--header"},
	})
}

func TestIndexes(t *testing.T) {
	const two, one, want = "0,0,5,1\n0,1,7,2\n", "0,5,1\n1,7,2\n", "a,y|5,1|7,2"
	checkFiles(t, []fileCase{
		{name: "two levels", text: ",,a,y\n" + two, want: want, says: "row labels"},
		{name: "saved again", text: "Unnamed: 0,a,y\n" + one, want: want, says: "row labels"},
		{name: "saved again with a new one", text: ",Unnamed: 0,a,y\n" + two, want: want},
		{name: "saved a third time", text: "Unnamed: 0.1,Unnamed: 0,a,y\n" + two, want: want},
		{name: "two levels saved again", text: "Unnamed: 0,Unnamed: 1,a,y\n" + two, want: want},
		{name: "moved by a merge", text: "a,y,Unnamed: 0_y\n5,1,0\n7,2,1\n", want: want},
		{name: "readr", text: "...1,a,y\n" + one, want: want},
		{name: "Arrow", text: "a,y,__index_level_0__\n5,1,0\n7,2,1\n", want: want},
		{name: "asked for", text: "a,y,Unnamed: 0\n5,1,0\n7,2,1\n", fields: []Field{{Column: 2}}, want: "Unnamed: 0|0|1"},
		{name: "a nameless column saved again", text: "a,Unnamed: 1,y\n" + one, want: "a,Unnamed: 1,y|0,5,1|1,7,2"},
		{name: "nothing else", text: "Unnamed: 0\n5\n7\n", want: "Unnamed: 0|5|7"},
	})
}

func TestComments(t *testing.T) {
	const hashed = "run,a,y\n# 1,5,1\nb,6,2\n# 3,7,3\nd,8,4\n#5,9,5\n# note\n"
	const rows, values = "1 2 3\n4 5 7\n", "|1,2,3|4,5,7"
	const prose = "# Monthly mean values\n# Gaps were filled by hand.\n"
	yes, no := Options{Comments: "yes"}, Options{Comments: "no"}
	checkFiles(t, []fileCase{
		{name: "in doubt", text: hashed, want: "run,a,y|label,6,2|label,8,4|label,9,5", warns: "rows-dropped…line 2…2 lines…--comments"},
		{name: "comments", text: hashed, options: yes, want: "run,a,y|label,6,2|label,8,4"},
		{name: "rows", text: hashed, options: no, want: "run,a,y|label,5,1|label,6,2|label,7,3|label,8,4|label,9,5"},
		{name: "first, with no header", text: "# a,5,1\nb,6,2\nc,7,3\n", want: "x1,x2,x3|label,6,2|label,7,3", warns: "line 1…1 line"},
		{name: "every row", text: "run,a,y\n# 1,5,1\n# 2,6,2\n", refusal: "--comments no"},
		{name: "every row, given", text: "run,a,y\n# 1,5,1\n# 2,6,2\n", options: no, want: "run,a,y|label,5,1|label,6,2"},
		{name: "among numbers", text: "a,y\n1,2\n# 3,4\n5,6\n", want: "a,y|1,2|5,6"},
		{name: "prose", text: prose + rows, want: "x1,x2,x3" + values},
		{name: "prose that a flag uses", text: prose + rows, options: Options{Names: "2,MEAN"}, want: "Monthly,mean,values" + values},
		{name: "names last", text: prose + "# a b y\n#\n# ----\n" + rows, want: "a,b,y" + values},
		{name: "names above units", text: "# a b y\n# m s kg\n" + rows, options: Options{Names: "y"}, want: "a,b,y" + values},
	})
}

func TestOctave(t *testing.T) {
	variable := func(name, kind string) string {
		return "# name: " + name + "\n# type: " + kind + "\n# rows: 2\n# columns: 2\n 1 2\n 3 5\n\n\n"
	}
	long := variable("t", "matrix") + strings.Repeat(" 1.2345678901234 2.2345678901234\n", 5000)
	checkFiles(t, []fileCase{
		{name: "one", text: "# Created by Octave\n" + variable("t", "matrix"), want: "x1,x2|1,2|3,5"},
		{name: "two", text: variable("t", "matrix") + variable("y", "matrix"), refusal: "line 9…variables"},
		{name: "the second past the sample", text: long + variable("y", "matrix"), refusal: "line 5009…variables"},
		{name: "sparse", text: variable("t", "sparse matrix"), refusal: `line 1…"sparse matrix"`},
		{name: "three dimensions", text: "# name: t\n# type: matrix\n# ndims: 3\n 1 1 2\n 5\n 6\n", refusal: "not a table"},
		{name: "another program's", text: "# name: a\n# type: field trial\n# name: b\n# type: pilot\na,y\n1,2\n", want: "a,y|1,2"},
	})
}

func TestLinesBelowTheTable(t *testing.T) {
	const notes = "Source: own survey, 2024\r\n1, provisional\r\n"
	checkFiles(t, []fileCase{
		{name: "closing line", text: plainText + ">>> End of data <<<\n\n", want: plainTable, warns: "line 5…End of data…--footer 1"},
		{name: "padded closing line", text: "d,y\n2024-01-31,1\n2024-02-01,2\nEND,\n", want: "d,y|@19753,1|@19754,2", warns: "line 4"},
		{name: "closing line of a series", text: "y\n1\n2\n3\n\nEND\n", options: Options{KeepBlank: true}, want: "y|1|2|3", warns: "line 6"},
		{name: "count of the rows", text: plainText + "(3 rows)\n", want: plainTable, warns: "line 5"},
		{name: "wrong count of the rows", text: plainText + "(4 rows)\n", refusal: "line 5…--footer"},
		{name: "last row missing", text: plainText + "NA,,NA\n", want: plainTable + "|NA,NA,NA"},
		{name: "two lines with no digit", text: plainText + "Note\nEnd\n", refusal: "line 5…--footer"},
		{name: "padded note", text: plainText + "Survey of 2024,,\n", refusal: "line 5…--footer"},
		{name: "footer", text: plainText + notes, options: Options{Footer: 2}, want: plainTable, says: "2 closing lines skipped"},
		{name: "footer without a line end", text: plainText + "\n5 notes", options: Options{Footer: 2}, want: plainTable},
		{name: "footer and blanks, counted", text: plainText + notes + "\n\n", options: Options{Footer: 4}, want: plainTable},
		{name: "footer and blanks, not counted", text: plainText + "1,1,1\n2,2,2\n" + notes + "\n\n", options: Options{Footer: 2}, want: plainTable + "|1,1,1|2,2,2"},
		{name: "footer of rows", text: plainText + "1,1,1\r2,2,2\r", options: Options{Footer: 2, Skip: 1}, want: "x1,x2,x3|1.5,2,3|-4,5.25,6|7,8,9.5"},
		{name: "footer with an open quote", text: plainText + "\"5 notes\n", options: Options{Footer: 1}, want: plainTable},
		{name: "footer of everything", text: plainText, options: Options{Footer: 4}, refusal: "--footer 4 leaves no rows"},
	})
}
