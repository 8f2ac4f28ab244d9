package plot

import (
	"image/color"
	"io"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The page, in points.
const (
	pageWidth    vg.Length = 840
	margin       vg.Length = 14
	headHeight   vg.Length = 46
	titleHeight  vg.Length = 14
	rowHeight    vg.Length = 270
	gap          vg.Length = 20
	keyHeight    vg.Length = 17
	sampleLength vg.Length = 24
)

// A figure is a headline, a sentence, rows of equally many panels, and a legend.
type figure struct {
	title, caption string
	rows           [][]panel
}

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
	return vg.Point{X: f.X(min(max(u, -far), far)), Y: f.Y(min(max(v, -far), far))}, finite(u) && finite(v)
}

func (f frame) shows(p xy) bool {
	at, ok := f.place(p)
	return ok && f.Contains(at)
}

func (f figure) write(w io.Writer, newPage format) error {
	keys := f.legend()
	legendHeight := keyHeight
	if len(keys) > 0 {
		legendHeight += keys[len(keys)-1].offset.Y
	}
	page := newPage(pageWidth, 2*margin+headHeight+vg.Length(len(f.rows))*(rowHeight+gap)-gap/2+legendHeight)
	c := draw.New(page)
	c.SetColor(color.White)
	c.Fill(c.Path())
	c = draw.Crop(c, margin, -margin, margin, -margin)

	c.FillText(lettering(15, ink, draw.XLeft), vg.Point{X: c.Min.X, Y: c.Max.Y - 8}, f.title)
	c.FillText(lettering(11, slate, draw.XLeft), vg.Point{X: c.Min.X, Y: c.Max.Y - 27}, f.caption)
	tiles := draw.Tiles{Rows: len(f.rows), Cols: len(f.rows[0]), PadX: gap, PadY: gap, PadTop: headHeight, PadBottom: legendHeight + gap/2}
	for i, row := range f.rows {
		for j, p := range row {
			p.draw(tiles.At(c, j, i))
		}
	}
	for _, k := range keys {
		at := vg.Point{X: c.Min.X + k.offset.X, Y: c.Min.Y + legendHeight - keyHeight/2 - k.offset.Y}
		k.pen.stroke(c, []vg.Point{at, at.Add(vg.Point{X: sampleLength})})
		k.pen.mark(c, at.Add(vg.Point{X: sampleLength / 2}))
		c.FillText(keyLettering(), at.Add(vg.Point{X: sampleLength + 4}), k.name)
	}
	_, err := page.WriteTo(w)
	return err
}

// A placedKey has its offset, across and down, from the legend's corner.
type placedKey struct {
	key
	offset vg.Point
}

// legend sets the keys in lines, like words.
func (f figure) legend() []placedKey {
	var keys []placedKey
	var next vg.Point
	seen := map[string]bool{"": true}
	unit := draw.Canvas{Rectangle: vg.Rectangle{Max: vg.Point{X: 1, Y: 1}}}
	for _, row := range f.rows {
		for _, p := range row {
			for _, l := range p.layers {
				k := l.key(frame{unit, p.x, p.y})
				if seen[k.name] {
					continue
				}
				seen[k.name] = true
				width := sampleLength + 4 + keyLettering().Width(k.name)
				if next.X > 0 && next.X+width > pageWidth-2*margin {
					next = vg.Point{Y: next.Y + keyHeight}
				}
				keys = append(keys, placedKey{k, next})
				next.X += width + gap
			}
		}
	}
	return keys
}

func (p panel) draw(c draw.Canvas) {
	g := plot.New()
	g.BackgroundColor = nil
	p.x.configure(&g.X)
	p.y.configure(&g.Y)
	g.Add(p)
	g.Draw(draw.Crop(c, 0, 0, 0, -titleHeight))
}

// Plot draws the title, the rules and the layers, for gonum's plot.
func (p panel) Plot(c draw.Canvas, _ *plot.Plot) {
	c.FillText(lettering(12, ink, draw.XCenter), vg.Point{X: c.Center().X, Y: c.Max.Y + titleHeight}, p.title)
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

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func lettering(size vg.Length, c color.Color, align text.XAlignment) text.Style {
	return text.Style{Color: c, Font: sans(size), XAlign: align, YAlign: -0.35, Handler: plot.DefaultTextHandler}
}

func keyLettering() text.Style { return lettering(10, ink, draw.XLeft) }
