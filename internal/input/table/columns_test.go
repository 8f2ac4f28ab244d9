package table

import (
	"slices"
	"testing"
)

func TestFindColumns(t *testing.T) {
	table, err := openText(t.Context(), t, ",Age , pH,PH,2,\"a,b\",3-4\nr,1,2,3,4,5,6\ns,2,3,4,5,6,7\n", Options{})
	if err != nil {
		t.Fatal(err)
	}
	for cols, want := range map[string][]int{
		" AGE": {1}, "pH": {2}, "PH": {3}, "2": {4}, "3": {2}, "a,b,age": {5, 1}, "3-4": {6}, "4-6,ph ": nil, "6-7,age,7": {5, 6, 1},
	} {
		if got, err := table.FindAll(cols); !slices.Equal(got, want) || (err != nil) != (want == nil) {
			t.Errorf("FindAll(%q) = %v, %v; want %v", cols, got, err, want)
		}
	}
	for cols, refusal := range map[string]string{
		"ph": `could be "pH", "PH"`, "agee": `no column "agee"; the columns are "Age"`, "8": "from 1 to 7", "5-3": "upward", ",": "empty",
	} {
		_, err := table.FindAll(cols)
		checkError(t, err, refusal)
	}
	if j, err := table.Find("7"); j != 6 || err != nil {
		t.Errorf(`Find("7") = %d, %v; want 6`, j, err)
	}
	if j, ok := table.FindName("7"); ok {
		t.Errorf(`FindName("7") took a position and gave %d`, j)
	}
}
