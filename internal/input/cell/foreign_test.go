package cell

import (
	"testing"

	"golang.org/x/text/encoding/htmlindex"
)

func TestForeignWords(t *testing.T) {
	for name, texts := range map[string][]string{
		"windows-1252": {
			"Größe,Maß,Öl,süß", "ação,informações,São Paulo,às", "température (°C),µg/m³,m²,± 2,€,€€€,½", "päivämäärä,Hämeenlinna",
			"Þórshöfn,Ísafjörður", "l’été,“élan”,¿Qué?", "1\u00a0234\u00a0€", "Åre,Øst,à,é", "ÉTÉ,GRÖßE", "¥ 500,¥", "œuvre,créé",
		},
		"gbk":          {"温度,y", "男,女", "性别,年龄", "PM2.5浓度", "北京"},
		"big5":         {"溫度,y", "台北,台中", "年,月"},
		"shift_jis":    {"気温,y", "データ", "男,女", "東京"},
		"euc-jp":       {"気温,y"},
		"iso-2022-jp":  {"気温,y"},
		"euc-kr":       {"온도,y", "남,여"},
		"windows-1251": {"вес,рост", "да,нет"},
		"windows-1253": {"βάρος"},
		"windows-1256": {"وزن"},
	} {
		charset, err := htmlindex.Get(name)
		if err != nil {
			t.Fatal(err)
		}
		for _, text := range texts {
			encoded, err := charset.NewEncoder().Bytes([]byte(text))
			word := ForeignWord(encoded)
			if err != nil || (word == nil) != (name == "windows-1252") {
				t.Errorf("%s in %s gives %q, error %v", text, name, word, err)
			}
			word = ForeignWord([]byte(text))
			if word != nil {
				t.Errorf("%s in UTF-8 gives %q", text, word)
			}
		}
	}
}
