package plot

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"strings"
	"time"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfPage is a canvas of opaque lines, polygons, images and text in one font. It stands
// in for gonum's, which cannot write λ and stamps each file with the time.
//
// fpdf measures y down from the top of the page in paths and text, but up from
// the bottom in a transformation.
type pdfPage struct {
	doc           *fpdf.Fpdf
	width, height vg.Length
}

const pdfFont = "sans"

func newPDF(width, height vg.Length) vg.CanvasWriterTo {
	doc := fpdf.NewCustom(&fpdf.InitType{
		UnitStr: "pt",
		Size:    fpdf.SizeType{Wd: width.Points(), Ht: height.Points()},
	})
	doc.SetCreationDate(time.Unix(0, 0).UTC())
	doc.SetModificationDate(time.Unix(0, 0).UTC())
	doc.SetCatalogSort(true)
	doc.AddUTF8FontFromBytes(pdfFont, "", bytes.Clone(liberationsansregular.TTF)) // fpdf writes into it
	doc.AddPage()
	doc.SetLineJoinStyle("round")
	return pdfPage{doc, width, height}
}

func (p pdfPage) Size() (width, height vg.Length) { return p.width, p.height }

func (p pdfPage) SetLineWidth(w vg.Length) { p.doc.SetLineWidth(w.Points()) }

func (p pdfPage) SetLineDash(pattern []vg.Length, offset vg.Length) {
	points := make([]float64, len(pattern))
	for i, length := range pattern {
		points[i] = length.Points()
	}
	p.doc.SetDashPattern(points, offset.Points())
}

func (p pdfPage) SetColor(c color.Color) {
	red, green, blue, _ := c.RGBA()
	r, g, b := int(red>>8), int(green>>8), int(blue>>8)
	p.doc.SetDrawColor(r, g, b)
	p.doc.SetFillColor(r, g, b)
	p.doc.SetTextColor(r, g, b)
}

func (p pdfPage) Push() { p.doc.TransformBegin() }
func (p pdfPage) Pop()  { p.doc.TransformEnd() }

func (p pdfPage) Rotate(angle float64) {
	sin, cos := math.Sincos(angle)
	p.doc.Transform(fpdf.TransformMatrix{A: cos, B: sin, C: -sin, D: cos})
}

func (p pdfPage) Translate(by vg.Point) {
	p.doc.Transform(fpdf.TransformMatrix{A: 1, D: 1, E: by.X.Points(), F: by.Y.Points()})
}

func (p pdfPage) Scale(x, y float64) { p.doc.Transform(fpdf.TransformMatrix{A: x, D: y}) }

func (p pdfPage) Stroke(path vg.Path) { p.paint(path, "D") }
func (p pdfPage) Fill(path vg.Path)   { p.paint(path, "F") }

func (p pdfPage) paint(path vg.Path, style string) {
	for _, part := range path {
		x, y := part.Pos.X.Points(), (p.height - part.Pos.Y).Points()
		switch part.Type {
		case vg.MoveComp:
			p.doc.MoveTo(x, y)
		case vg.LineComp:
			p.doc.LineTo(x, y)
		case vg.CloseComp:
			p.doc.ClosePath()
		default:
			p.doc.SetError(errors.New("a curved path cannot be drawn in PDF"))
		}
	}
	p.doc.DrawPath(style)
}

func (p pdfPage) FillString(face font.Face, at vg.Point, s string) {
	s = strings.Map(func(r rune) rune {
		if r > math.MaxUint16 { // past fpdf's tables
			return '?'
		}
		return r
	}, s)
	p.doc.SetFont(pdfFont, "", face.Font.Size.Points())
	p.doc.Text(at.X.Points(), (p.height - at.Y).Points(), s)
}

func (p pdfPage) DrawImage(area vg.Rectangle, img image.Image) {
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, img); err != nil {
		p.doc.SetError(err)
		return
	}
	name := fmt.Sprint(area)
	options := fpdf.ImageOptions{ImageType: "png"}
	p.doc.RegisterImageOptionsReader(name, options, &encoded)
	left, top := area.Min.X.Points(), (p.height - area.Max.Y).Points()
	p.doc.ImageOptions(name, left, top, area.Size().X.Points(), area.Size().Y.Points(), false, options, 0, "")
}

func (p pdfPage) WriteTo(w io.Writer) (int64, error) {
	var b bytes.Buffer
	if err := p.doc.Output(&b); err != nil {
		return 0, err
	}
	return b.WriteTo(w)
}
