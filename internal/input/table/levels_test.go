package table

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
)

func TestTextColumns(t *testing.T) {
	checkFiles(t, []fileCase{
		{name: "levels", text: "g,y\nb,1\na,2\nb,3\n a ,4\n", want: "g,y|<b>,1|<a>,2|<b>,3|<a>,4"},
		{name: "missing is a level", text: "g,y\na,1\nNA,2\n,3\na,4\n", want: "g,y|<a>,1|<>,2|<>,3|<a>,4"},
		{name: "mostly missing", text: "g,y\n,1\n,2\n,3\npool,4\n,5\n", want: "g,y|<>,1|<>,2|<>,3|<pool>,4|<>,5"},
		{name: "mostly missing, last and nameless", text: "1,\n2,\n3,pool\n4,\n", want: "x1,x2|1,<>|2,<>|3,<pool>|4,<>"},
		{name: "equivalent spellings", text: "g,y\n\u00e9,1\ne\u0301,2\nＡ,3\nA,4\n", want: "g,y|<é>,1|<é>,2|<A>,3|<A>,4"},
		{name: "a number among words", text: "g,y\nlow,1\nlow,2\n5,3\nlow,4\n", want: "g,y|<low>,1|<low>,2|<5>,3|<low>,4"},
		{name: "age groups", text: "g,y\n<18,1\n>65,2\n<18,3\n>65,4\n", want: "g,y|<<18>,1|<>65>,2|<<18>,3|<>65>,4"},
		{name: "numbers mostly under a limit", text: "a,y\n<0.1,1\n<0.1,2\n0.4,3\n<0.1,4\n0.7,5\n<0.1,6\n<0.1,7\n", refusal: `line 2…"<0.1"`},
		{name: "doses", text: "g,y\n5 mg,1\n10 mg,2\n5 mg,3\n10 mg,4\n", want: "g,y|<5 mg>,1|<10 mg>,2|<5 mg>,3|<10 mg>,4"},
		{name: "label", text: "id,y\na,1\nb,2\nc,3\na,4\n", want: "id,y|label,1|label,2|label,3|label,4"},
		{name: "no values", text: "a,b,y\n1,,2\n3,NA,4\n", want: "a,b,y|1,empty,2|3,empty,4"},
		{name: "categorical", text: "g,y\n1,1\n1.0,2\na,3\nA,4\n", fields: []Field{{Kind: Exact}}, want: "g|<1>|<1.0>|<a>|<A>"},
		{name: "text wanted as numbers", text: "g,y\na,1\nb,2\n", fields: []Field{{Kind: Number}}, refusal: `line 2…column "g"…is text`},
	})
}

func TestLevelsMergeLetterCase(t *testing.T) {
	got, err := read(t, "g,y\nmale,1\nMale,2\nmale,3\nf,4\n", Options{}, 4)
	want := Field{Kind: Levels, Levels: []string{"f", "male"}, Merged: [][]string{{"Male", "male"}}}
	if err != nil || !reflect.DeepEqual(got.fields[0], want) {
		t.Fatalf("got %+v, error %v; want %+v", got.fields, err, want)
	}
}

func TestGivenLevelsKeepTheirOrder(t *testing.T) {
	got, err := read(t, "g,y\nA,1\nb,2\nc,3\n", Options{}, 4, Field{Kind: Levels, Levels: []string{"b", "a"}})
	if err != nil || !reflect.DeepEqual(got.rows, [][]float64{{1}, {0}, {-1}}) || !reflect.DeepEqual(got.summary.Unseen, map[int][]string{0: {"c"}}) {
		t.Fatalf("got %v with %v unseen, error %v", got.rows, got.summary.Unseen, err)
	}
}

func TestMostLevels(t *testing.T) {
	for distinct, want := range map[int]Kind{maxLevels: Levels, maxLevels + 1: Label} {
		var text strings.Builder
		text.WriteString("g,y\n")
		for i := range 3 * maxLevels {
			fmt.Fprintf(&text, "g%d,1\n", i%distinct)
		}
		got, err := read(t, text.String(), Options{}, 1024)
		if err != nil {
			t.Fatal(err)
		}
		if got.fields[0].Kind != want {
			t.Errorf("%d values make kind %d, want %d", distinct, got.fields[0].Kind, want)
		}
	}
}
