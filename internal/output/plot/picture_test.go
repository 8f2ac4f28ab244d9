package plot

import (
	"bytes"
	"image/color"
	"image/png"
	"slices"
	"testing"

	"github.com/gcvselect/gcvselect/gcv"
)

func TestAPictureHoldsThePenalisedCoefficients(t *testing.T) {
	r := &gcv.Result{Coefficients: []float64{1, -7, 2, 3, 4, 5, 6, -8}}
	p := NewPicture(r, &gcv.Settings{Shape: []int{2, 3}, Unpenalized: []int{1}})
	if want := []float64{1, 2, 3, 4, 5, 6}; !slices.Equal(p.Values, want) {
		t.Errorf("got %v, want %v", p.Values, want)
	}
	if NewPicture(r, &gcv.Settings{Shape: []int{2, 2, 2}}) != nil || NewPicture(r, &gcv.Settings{}) != nil {
		t.Error("there is a picture without two sizes")
	}
}

func TestAPictureIsDrawnRowByRowFromTheTop(t *testing.T) {
	f := figureOf(t, bowl(1, 1, new(int)))
	f.picture = &Picture{Rows: 2, Cols: 3, Values: []float64{0, 1, 2, 3, 4, 5}}
	page, err := png.Decode(bytes.NewReader(drawn(t, f, newPNG)))
	if err != nil {
		t.Fatal(err)
	}
	const cell = 170 // points, roughly
	middle := margin + headHeight + pictureHeight/2
	for k, value := range f.picture.Values {
		x := pageWidth.Points()/2 + cell*float64(k%3-1)
		y := middle.Points() + cell*(float64(k/3)-0.5)
		got := color.GrayModel.Convert(page.At(int(x*dpi/72), int(y*dpi/72))).(color.Gray).Y
		if want := uint8(51 * value); got != want {
			t.Errorf("cell %d has the grey %d, want %d", k, got, want)
		}
	}
	svg := drawn(t, f, newSVG)
	checkSVG(t, svg, "The solution, 2×3")
	if !bytes.Contains(svg, []byte("data:image/png;base64,iVBOR")) { // the start of any PNG
		t.Error("the SVG has no PNG under its right type")
	}
	if pdf := drawn(t, f, newPDF); !bytes.Contains(pdf, []byte("/Subtype /Image")) || !bytes.Equal(pdf, drawn(t, f, newPDF)) {
		t.Error("the PDF has no image, or differs from one time to the next")
	}
}
