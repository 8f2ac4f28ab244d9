package table

import "testing"

func TestDates(t *testing.T) {
	var cases []fileCase
	// 31 January 2024 is day 19753.
	for _, c := range [][3]string{
		{"2024-01-31", "2024-02-01", "@19753,1|@19754,2"},
		{"31/01/2024", "01/02/2024", "@19753,1|@19754,2"},
		{"1/31/24", "2/1/24", "@19753,1|@19754,2"},
		{"31.01.2024", "01.02.2024", "@19753,1|@19754,2"},
		{"31-Jan-2024", `"February 1, 2024"`, "@19753,1|@19754,2"},
		{"2024年1月31日", "2024年2月1日", "@19753,1|@19754,2"},
		{"20240131", "20240201", "@19753,1|@19754,2"},
		{"45322", "45323", "@19753,1|@19754,2"},
		{"2024-01-31T12:00:00Z", "2024-01-31 20:00+02:00", "@19753.5,1|@19753.75,2"},
		{"6:00", "6:00 PM", "@0.25,1|@0.75,2"},
		{"2024-01", "2024-02", "@19723,1|@19754,2"},
		{"2024Q1", "2024Q2", "@19723,1|@19814,2"},
		{"2024-01-31", "NA", "@19753,1|NA,2"},
		{"01/02/2024", "03/04/2024", "date,1|date,2"},
		{"31/01/2024", "01/31/2024", "date,1|date,2"},
		{"Jan-24", "Feb-24", "date,1|date,2"},
	} {
		cases = append(cases, fileCase{name: c[0] + " " + c[1], text: "date,y\n" + c[0] + ",1\n" + c[1] + ",2\n", want: "date,y|" + c[2]})
	}
	checkFiles(t, append(cases,
		fileCase{name: "no header", text: "2024-01-31,1\n2024-02-01,2\n", want: "x1,x2|@19753,1|@19754,2"},
		fileCase{name: "cut from its time by a space", text: "when y\n2024-01-31 6:00 1\n2024-02-01 6:00 2\n", want: "x1,x2,x3|@19753,@0.25,1|@19754,@0.25,2"},
		fileCase{name: "day numbers under another name", text: "pay,y\n45322,1\n45323,2\n", want: "pay,y|45322,1|45323,2"},
		fileCase{name: "wanted as numbers", text: "d,y\n2024-01-31,1\n2024-02-01,2\n", fields: []Field{{Kind: Number}}, refusal: "line 2…holds dates"},
	))
}
