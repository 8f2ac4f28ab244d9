package delimited

import (
	"errors"
	"strings"
	"testing"
)

func TestLineLimit(t *testing.T) {
	neverClosed := strings.NewReader(`"` + strings.Repeat("1,2\n", maxLine/4))
	chunker := Chunker{text: neverClosed, grammar: &grammar{Dialect: ','}, size: maxLine}
	if _, err := chunker.Next(nil); !errors.Is(err, ErrOverlong) || chunker.More() {
		t.Errorf("got error %v, and more is %v", err, chunker.More())
	}
}
