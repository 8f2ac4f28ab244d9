package ordering

import (
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
)

var errTooLarge = errors.New("too large")

func atMost(multiplications float64) Limit {
	return func(size Size) error {
		if size.Multiplications > multiplications {
			return errTooLarge
		}
		return nil
	}
}

func randomRows(rng *rand.Rand, rows, cols, length int) *csr.Matrix {
	columns := make([]int, rows*length)
	for k := range columns {
		columns[k] = rng.IntN(cols)
	}
	return csr.Build(rows+1, cols, func(add func(i, j int, v float64)) { // the last row is empty
		for k, j := range columns {
			add(k/length, j, 1)
		}
	})
}

func gram(x *csr.Matrix) *csr.Matrix { return x.Gram(func(int) bool { return true }) }

func TestStarsHaveTheFactorOfTheProduct(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 1))
	for range 40 {
		x := randomRows(rng, 1+rng.IntN(60), 1+rng.IntN(80), 1+rng.IntN(5))
		order := rng.Perm(x.Cols)
		got := gramSize(x, order)
		want := NewTree(gram(x), order).Size()
		if got != want {
			t.Fatalf("%d×%d: the size is %v, want %v", x.Rows, x.Cols, got, want)
		}
	}
}

// Its columns are shuffled and equally common, so only dissection finds its order.
func TestScreenPassesABlurThatFitsAndRefusesOneThatDoesNot(t *testing.T) {
	const side, width = 60, 3
	column := rand.New(rand.NewPCG(3, 1)).Perm(side * side)
	x := csr.Build(side*side, side*side+1, func(add func(i, j int, v float64)) {
		for i := range side * side {
			for k := range width * width {
				add(i, column[(i/side+k/width)%side*side+(i+k%width)%side], 1)
			}
			add(i, side*side, 1)
		}
	})
	order, err := Best(t.Context(), gram(x))
	if err != nil {
		t.Fatal(err)
	}
	best := NewTree(gram(x), order).Size().Multiplications
	if err := ScreenGram(t.Context(), x, atMost(best)); err != nil {
		t.Errorf("at the best order's cost: %v", err)
	}
	if err := ScreenGram(t.Context(), x, atMost(best/10)); !errors.Is(err, errTooLarge) {
		t.Errorf("at a tenth of it: %v", err)
	}
}

func TestMinimumDegreeStopsOnceItIsPastHope(t *testing.T) {
	m := gram(randomRows(rand.New(rand.NewPCG(4, 1)), 20000, 20000, 6))
	var asked []Size
	limit := func(size Size) error {
		asked = append(asked, size)
		return atMost(1e9)(size)
	}
	if _, err := BestWithin(t.Context(), m, limit); !errors.Is(err, errTooLarge) {
		t.Errorf("the error is %v", err)
	}
	// The first look asks twice, and the choice between the methods once.
	if len(asked) != 3 {
		t.Errorf("the limit was asked about %v", asked)
	}
}
