package powerseries

import "testing"

// All these numbers are exact in binary.
func TestKnownSeries(t *testing.T) {
	one, s := Series{C0: 1}, Series{C1: 1}
	geometric := one.Plus(-1, s).Inverse()
	for name, c := range map[string]struct{ got, want Series }{
		"1/(1 − s)":      {geometric, Series{1, 1, 1, 1}},
		"its square":     {geometric.Times(geometric), Series{1, 2, 3, 4}},
		"its derivative": {geometric.Derivative(), Series{1, 2, 3, 0}},
		"2/(1 − s) − 2":  {geometric.Scaled(2).WithConstant(0), Series{0, 2, 2, 2}},
		"a·(1/a)":        {Series{2, 3, -5, 7}.Times(Series{2, 3, -5, 7}.Inverse()), one},
	} {
		if c.got != c.want {
			t.Errorf("%s is %v, want %v", name, c.got, c.want)
		}
	}
}
