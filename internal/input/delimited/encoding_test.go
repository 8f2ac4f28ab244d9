package delimited

import "testing"

func TestNamesOfEncodings(t *testing.T) {
	for _, c := range []struct{ name, encoded, want string }{
		{"cp949", "\x8c\x63", "똠"},
		{"windows-949", "\xb0\xa1", "가"},
		{"euc_kr", "\xb0\xa1", "가"},
		{"CP936", "\xce\xc2", "温"},
		{"ms950", "\xa4\xa4", "中"},
		{"932", "\x82\xa0", "あ"},
		{"cp54936", "\xce\xc2", "温"},
		{"WIN1251", "\xe6", "ж"},
		{"cp874", "\xa1", "ก"},
		{"cp437", "\x82", "é"},
		{"cp850", "\x9d", "Ø"},
		{"cp858", "\xd5", "€"},
		{"cp866", "\xa6", "ж"},
		{"cp20866", "\xd6", "ж"},
		{"cp28592", "\xb3", "ł"},
		{"iso8859_2", "\xb3", "ł"},
		{"cp1200", "a\x00", "a"},
		{"utf_16_be", "\x00a", "a"},
		{"mac_roman", "\x8e", "é"},
	} {
		e, ok := ParseEncoding(c.name)
		if !ok {
			t.Errorf("%s is not known", c.name)
			continue
		}
		if got, err := e.charset.NewDecoder().String(c.encoded); got != c.want || err != nil {
			t.Errorf("%s gives %q, error %v; want %q", c.name, got, err, c.want)
		}
	}
	if e, ok := ParseEncoding("cp65001"); !ok || e.name != "UTF-8" {
		t.Errorf("cp65001 is %q", e.name)
	}
	if e, ok := ParseEncoding("cp12345"); ok {
		t.Errorf("cp12345 is %q", e.name)
	}
}
