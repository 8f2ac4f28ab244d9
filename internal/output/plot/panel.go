package plot

import (
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
)

// A panel is one pair of axes. Later layers are drawn over earlier ones.
type panel struct {
	title  string
	x, y   axis
	layers []layer
}

// A layer is a part of a panel.
type layer interface {
	draw(f frame)

	// key returns the layer's entry in the legend, which has no name if the layer
	// needs none or does not show in the frame.
	key(f frame) key
}

// A key explains a layer. Keys of the same name are one.
type key struct {
	name string
	pen  pen
}

// A frame is the part of the page between a panel's axes.
type frame struct {
	draw.Canvas
	x, y axis
}

// xy is a point in the units of the data.
type xy struct{ x, y float64 }

// place returns where p falls on the page, and false if that is nowhere.
func (f frame) place(p xy) (vg.Point, bool) {
	const far = 1e6 // beyond which clipping would lose its digits
	u, v := f.x.fraction(p.x), f.y.fraction(p.y)
	at := vg.Point{
		X: f.X(min(max(u, -far), far)),
		Y: f.Y(min(max(v, -far), far)),
	}
	return at, finite.Is(u) && finite.Is(v)
}

func (f frame) shows(p xy) bool {
	at, ok := f.place(p)
	return ok && f.Contains(at)
}

func (p panel) draw(c draw.Canvas) { p.plot().Draw(draw.Crop(c, 0, 0, 0, -titleHeight)) }

// indent returns the room that the labels take on the left.
func (p panel) indent(c draw.Canvas) vg.Length { return p.plot().DataCanvas(c).Min.X - c.Min.X }

func (p panel) plot() *plot.Plot {
	g := plot.New()
	g.BackgroundColor = nil
	p.x.configure(&g.X)
	p.y.configure(&g.Y)
	g.Add(p)
	return g
}

// Plot draws the title, the rules and the layers, for gonum's plot.
func (p panel) Plot(c draw.Canvas, _ *plot.Plot) {
	above := vg.Point{X: c.Center().X, Y: c.Max.Y + titleHeight}
	c.FillText(lettering(12, ink, draw.XCenter), above, p.title)
	rule := draw.LineStyle{Color: mist, Width: 0.5}
	for _, t := range p.x.Ticks(0, 1) {
		c.StrokeLine2(rule, c.X(t.Value), c.Min.Y, c.X(t.Value), c.Max.Y)
	}
	for _, t := range p.y.Ticks(0, 1) {
		c.StrokeLine2(rule, c.Min.X, c.Y(t.Value), c.Max.X, c.Y(t.Value))
	}
	for _, l := range p.layers {
		l.draw(frame{c, p.x, p.y})
	}
}

// GlyphBoxes reserves room at the top right for half a tick's label, so that
// panels side by side are of one height.
func (panel) GlyphBoxes(*plot.Plot) []plot.GlyphBox {
	return []plot.GlyphBox{{X: 1, Y: 1, Rectangle: vg.Rectangle{Max: vg.Point{X: 1, Y: 9}}}}
}
