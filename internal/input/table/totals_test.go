package table

import "testing"

func TestClosingRows(t *testing.T) {
	const numbers, values = "a,y\n1,10\n2,30\n4,20\n3,50\n5,40\n", "a,y|1,10|2,30|4,20|3,50|5,40"
	const named, labelled = "n,a,y\np,1,10\nq,2,30\nr,6,20\n", "n,a,y|label,1,10|label,2,30|label,6,20"
	checkFiles(t, []fileCase{
		{name: "labelled", text: named + "Total,9,60\n\n", want: labelled, totals: 5},
		{name: "labelled with a phrase", text: named + "Sum of all rows,9,60\n", want: labelled, totals: 5},
		{name: "labelled and partial", text: named + "Grand total:,,60\n", want: labelled, totals: 5},
		{name: "labelled in a column of numbers", text: numbers + "TOTAL,150\n", want: values, totals: 7},
		{name: "unlabelled", text: numbers + "15,150\n", want: values, totals: 7},
		{name: "means", text: named + "Mean,3,20\n", want: labelled, totals: 5},
		{name: "totals and means", text: named + "Total,9,60\nMean,3,20\n", refusal: `line 5…"Total"…"Mean"…delete`},
		{name: "means and totals", text: named + "Mean,3,20\n\nTotal,9,60\n", refusal: "line 5…delete"},
		{name: "a firm named Total", text: named + "Total,3,25\n", want: labelled + "|label,3,25"},
		{name: "a title with total in it", text: named + "Total Recall,7,25\n", want: labelled + "|label,7,25"},
		{name: "one sum by chance", text: numbers + "15,35\n", want: values + "|15,35"},
		{name: "sums by chance in three rows", text: "a,y\n1,2\n2,4\n3,6\n", want: "a,y|1,2|2,4|3,6"},
		{name: "zeros under centred columns", text: "a,y\n-1,2\n1,-2\n-3,1\n3,-1\n0,0\n", want: "a,y|-1,2|1,-2|-3,1|3,-1|0,0"},
		{name: "a level named all", text: "g,y\nall,1\nsome,2\nsome,1\nall,4\n", want: "g,y|<all>,1|<some>,2|<some>,1|<all>,4"},
	})
}

func TestOpeningRows(t *testing.T) {
	const named, labelled = "p,1,10\nq,2,30\nr,6,20\n", "|label,1,10|label,2,30|label,6,20"
	checkFiles(t, []fileCase{
		{name: "labelled", text: "n,a,y\nTotal,9,60\n" + named, refusal: `line 2…"Total,9,60"…delete`},
		{name: "means", text: "n,a,y\nMean,3,20\n" + named, refusal: "line 2…sums up"},
		{name: "unlabelled", text: "a,y\n15,150\n1,10\n2,30\n4,20\n3,50\n5,40\n", refusal: "line 2…sums up"},
		{name: "a firm named Total", text: "n,a,y\nTotal,3,25\n" + named, want: "n,a,y|label,3,25" + labelled},
		{name: "the largest first", text: "n,a,y\no,70,900\n" + named, want: "n,a,y|label,70,900" + labelled},
		{name: "a level named all", text: "g,y\nall,9\nsome,2\nsome,1\nall,4\n", want: "g,y|<all>,9|<some>,2|<some>,1|<all>,4"},
	})
}
