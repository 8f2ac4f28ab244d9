package plot

import (
	"cmp"
	"fmt"
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/gcvselect/gcvselect/gcv"
)

// A Picture is coefficients that lie on a grid, row after row from the top.
type Picture struct {
	Rows, Cols int
	Values     []float64
}

// NewPicture returns the penalised coefficients of a fit with the given settings, or
// nil unless they are a grid of two sizes.
func NewPicture(r *gcv.Result, s *gcv.Settings) *Picture {
	if len(s.Shape) != 2 {
		return nil
	}
	unpenalized := map[int]bool{}
	for _, j := range s.Unpenalized {
		unpenalized[j] = true
	}
	p := &Picture{Rows: s.Shape[0], Cols: s.Shape[1]}
	for j, value := range r.Coefficients {
		if !unpenalized[j] && len(p.Values) < p.Rows*p.Cols { // covariates come last
			p.Values = append(p.Values, value)
		}
	}
	return p
}

const (
	pictureHeight vg.Length = 380 // with its title
	barWidth      vg.Length = 14
	barRoom       vg.Length = 90 // for the bar of greys and its labels

	// mostOblong is the greatest ratio of a picture's sides. Past it, cells are not square.
	mostOblong = 8
)

// draw shows the picture in greys, from black for the least value to white for the
// greatest, in the middle of c and with a bar of those greys beside it.
func (p *Picture) draw(c draw.Canvas) {
	title := fmt.Sprintf("The solution, %d×%d", p.Rows, p.Cols)
	c.FillText(lettering(12, ink, draw.XCenter), vg.Point{X: c.Center().X, Y: c.Max.Y - titleHeight/2}, title)
	area := p.fitInto(draw.Crop(c, barRoom, -barRoom, 0, -titleHeight-gap/4))
	lo, hi := extent(p.Values)
	paint(c, area, p, lo, hi)

	const steps = 256
	ramp := &Picture{Rows: steps, Cols: 1}
	for k := range steps {
		ramp.Values = append(ramp.Values, float64(steps-1-k))
	}
	bar := area
	bar.Min.X = area.Max.X + gap
	bar.Max.X = bar.Min.X + barWidth
	paint(c, bar, ramp, 0, steps-1)
	for _, share := range []float64{0, 0.5, 1} {
		at := vg.Point{X: bar.Max.X + sampleGap, Y: bar.Min.Y + vg.Length(share)*bar.Size().Y}
		c.FillText(keyLettering(), at, number((1-share)*lo+share*hi, 3))
	}
}

// fitInto returns the largest rectangle of the picture's proportions about c's centre.
func (p *Picture) fitInto(c draw.Canvas) vg.Rectangle {
	aspect := vg.Length(min(max(float64(p.Cols)/float64(p.Rows), 1.0/mostOblong), mostOblong))
	height := min(c.Size().Y, c.Size().X/aspect)
	half := vg.Point{X: height * aspect / 2, Y: height / 2}
	return vg.Rectangle{Min: c.Center().Sub(half), Max: c.Center().Add(half)}
}

// paint fills a framed area with p. The image has a pixel for each of a PNG page's,
// so that no format has to blur the cells in scaling it.
func paint(c draw.Canvas, area vg.Rectangle, p *Picture, lo, hi float64) {
	width, height := int(area.Size().X.Dots(dpi)), int(area.Size().Y.Dots(dpi))
	img := image.NewGray(image.Rect(0, 0, width, height))
	span := cmp.Or(hi/2-lo/2, 1) // halved against overflow
	for y := range height {
		top, bottom := cellsUnder(y, height, p.Rows)
		for x := range width {
			left, right := cellsUnder(x, width, p.Cols)
			share := (p.mean(top, bottom, left, right)/2 - lo/2) / span
			img.SetGray(x, y, color.Gray{Y: uint8(math.Round(255 * min(max(share, 0), 1)))})
		}
	}
	c.DrawImage(area, img)
	c.SetLineStyle(draw.LineStyle{Color: slate, Width: 0.5})
	c.Stroke(area.Path())
}

// cellsUnder returns the range of cells, at least one, that a pixel covers.
func cellsUnder(pixel, pixels, cells int) (from, to int) {
	edge := func(pixel int) int { return int(int64(pixel) * int64(cells) / int64(pixels)) }
	return edge(pixel), max(edge(pixel+1), edge(pixel)+1)
}

func (p *Picture) mean(top, bottom, left, right int) float64 {
	count := float64((bottom - top) * (right - left))
	var mean float64
	for row := top; row < bottom; row++ {
		for _, v := range p.Values[row*p.Cols+left : row*p.Cols+right] {
			mean += v / count
		}
	}
	return mean
}
