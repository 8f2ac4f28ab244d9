package table

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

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
		{name: "totals and means", text: named + "Total,9,60\nMean,3,20\n", want: labelled, totals: 6, warns: "line 5…1 row"},
		{name: "totals that do not add up, and means", text: named + "Total,8,70\nMean,3,20\n", refusal: `line 5…"Total"…"Mean"…delete`},
		{name: "means and totals", text: named + "Mean,3,20\n\nTotal,9,60\n", want: labelled, totals: 7, warns: "line 5"},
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

// groupedTable writes groups of random rows, each with a line of its sums that
// label begins. It also returns the same table without those lines.
func groupedTable(groups, size int, label func(group int) string, above bool) (text, clean string) {
	random := rand.New(rand.NewPCG(3, 4))
	text = "region,kind,a,b,y\n"
	clean = text
	for g := range groups {
		var rows strings.Builder
		var a, b, y float64
		for i := range size {
			row := [3]float64{50 + 10*random.NormFloat64(), random.NormFloat64(), 1000 * random.Float64()}
			a += row[0]
			b += row[1]
			y += row[2]
			fmt.Fprintf(&rows, "r%d,k%d,%.2f,%.3f,%.1f\n", g%3, i%2, row[0], row[1], row[2])
		}
		// These are the sums of the numbers before they were rounded.
		sums := fmt.Sprintf("%s,%.2f,%.3f,%.1f\n", label(g), a, b, y)
		if above {
			text += sums + rows.String()
		} else {
			text += rows.String() + sums
		}
		clean += rows.String()
	}
	return text, clean
}

func TestSubtotalsGiveTheCleanTwin(t *testing.T) {
	same := func(label string) func(int) string { return func(int) string { return label } }
	phrase := func(g int) string { return fmt.Sprintf("r%d Total,", g) }
	for _, c := range []struct {
		name         string
		label        func(int) string
		groups, size int
		above        bool
	}{
		{"Subtotal", same("Subtotal,"), 5, 6, false},
		{"in the second column", same("r0,Sub-total"), 5, 6, false},
		{"phrase", phrase, 5, 6, false},
		{"All", same("r0,All"), 5, 6, false},
		{"Chinese", same("小计,"), 5, 6, false},
		{"blank", same("r0,"), 5, 6, false},
		{"like any row", same("r0,k0"), 5, 6, false},
		{"groups of one", same("Total,"), 12, 1, false},
		{"past the sample", phrase, 2, 5000, false},
		{"above", phrase, 5, 6, true},
	} {
		text, clean := groupedTable(c.groups, c.size, c.label, c.above)
		want, wantErr := read(t, clean, Options{}, 4096)
		for _, chunk := range []int{64, 4096} {
			got, err := read(t, text, Options{}, chunk)
			if err != nil || wantErr != nil || got.String() != want.String() || fmt.Sprint(got.fields) != fmt.Sprint(want.fields) {
				t.Fatalf("%s: %d rows of %v, error %v; want %d of %v", c.name, len(got.rows), got.fields, err, len(want.rows), want.fields)
			}
			left := len(got.leftOutAt) + got.summary.LeftOutAfter
			if left != c.groups || got.leftOutAt[0]%c.size != 0 {
				t.Errorf("%s: %d rows are left out, after %v", c.name, left, got.leftOutAt)
			}
			checkWarnings(t, got.summary, "rows-dropped…subtotals")
		}
	}
}

func TestSubtotals(t *testing.T) {
	const north, south, values = "1,10\n2,30\n", "6,20\n4,15\n", "a,y|1,10|2,30|6,20|4,15"
	numbers := []Field{{Column: 1}, {Column: 2}}
	named := func(rows string) string { return "u," + strings.Replace(rows, "\n", "\nv,", 1) }
	checkFiles(t, []fileCase{
		{name: "in a column of numbers", text: "a,y\n" + north + "Subtotal,40\n" + south, want: values, warns: "line 4…1 row"},
		{
			name: "nested", fields: numbers, want: values + "|1,10|2,30", totals: 12, warns: "line 4…4 rows",
			text: "n,a,y\n" + named(north) + "Total,3,40\n" + named(south) + "Total,10,35\nTotal east,13,75\n" + named(north) + "Total,3,40\nTotal,16,115\n",
		},
		{name: "cut short", text: "n,a,y\n" + named(north) + "Total,40\n" + named(south), fields: numbers, want: values, warns: "line 4"},
		{name: "a firm named Total", text: "n,a,y\nu,1,10\nv,2,30\nTotal,6,20\nw,4,15\n", fields: numbers, want: values},
		{name: "on a line through the origin", text: "x,y\n0,0\n1,3.14159\n2,6.28318\n3,9.42477\n4,12.56636\n", want: "x,y|0,0|1,3.14159|2,6.28318|3,9.42477|4,12.56636"},
	})
}

// Small whole numbers often add up by chance, and "total" is a kind of operation.
func TestLevelNamedTotalStays(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	const tables, rows = 40, 300
	complete := 0
	for range tables {
		text := "operation,days,y\n"
		for range rows {
			kind := []string{"total", "subtotal", "partial", "all", ""}[random.IntN(5)]
			text += fmt.Sprintf("%s,%d,%g\n", kind, 1+random.IntN(9), math.Round(20*random.NormFloat64()))
		}
		got, err := read(t, text, Options{}, 512)
		if err == nil && len(got.rows) == rows && slices.Equal(got.fields[0].Levels, []string{"", "all", "partial", "subtotal", "total"}) {
			complete++
		}
	}
	if complete < tables {
		t.Errorf("only %d of %d tables keep all their rows", complete, tables)
	}
}
