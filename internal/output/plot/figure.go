package plot

import (
	"image/color"
	"io"
	"slices"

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
	sampleLength vg.Length = 24 // of a pen's line in the legend
	sampleGap    vg.Length = 4  // between that and its name
)

// A figure is a headline, a sentence, rows of panels, and a legend.
type figure struct {
	title, caption string
	picture        *Picture // above the rows, or nil
	rows           [][]panel
	stacked        bool // the panels of a column share an x, and are lined up
}

func (f figure) write(w io.Writer, newPage format) error {
	keys := f.legend()
	legendHeight := keyHeight
	if len(keys) > 0 {
		legendHeight += keys[len(keys)-1].offset.Y
	}
	rowsHeight := vg.Length(len(f.rows)) * (rowHeight + gap)
	top := headHeight
	if f.picture != nil {
		top += pictureHeight + gap
	}
	page := newPage(pageWidth, 2*margin+top+rowsHeight-gap/2+legendHeight)
	c := draw.New(page)
	c.SetColor(color.White)
	c.Fill(c.Path())
	c = draw.Crop(c, margin, -margin, margin, -margin)

	c.FillText(lettering(15, ink, draw.XLeft), vg.Point{X: c.Min.X, Y: c.Max.Y - 8}, f.title)
	c.FillText(lettering(11, slate, draw.XLeft), vg.Point{X: c.Min.X, Y: c.Max.Y - 27}, f.caption)
	if f.picture != nil {
		f.picture.draw(draw.Crop(c, 0, 0, c.Size().Y-headHeight-pictureHeight, -headHeight))
	}
	tiles := draw.Tiles{
		Rows:      len(f.rows),
		PadX:      gap,
		PadY:      gap,
		PadTop:    top,
		PadBottom: legendHeight + gap/2,
	}
	for i, row := range f.rows {
		tiles.Cols = len(row)
		for j, p := range row {
			tile := tiles.At(c, j, i)
			p.draw(draw.Crop(tile, f.extraIndent(tile, i, j), 0, 0, 0))
		}
	}
	for _, k := range keys {
		k.draw(c, vg.Point{X: c.Min.X, Y: c.Min.Y + legendHeight - keyHeight/2})
	}
	_, err := page.WriteTo(w)
	return err
}

// extraIndent returns what lines up panel j of row i with the others of its column.
func (f figure) extraIndent(tile draw.Canvas, i, j int) vg.Length {
	if !f.stacked {
		return 0
	}
	var widest vg.Length
	for _, row := range f.rows {
		widest = max(widest, row[j].indent(tile))
	}
	return widest - f.rows[i][j].indent(tile)
}

// A placedKey has its offset, across and down, from the legend's corner.
type placedKey struct {
	key
	offset vg.Point
}

// draw shows a sample of the pen, and then the name.
func (k placedKey) draw(c draw.Canvas, corner vg.Point) {
	at := vg.Point{X: corner.X + k.offset.X, Y: corner.Y - k.offset.Y}
	k.pen.stroke(c, []vg.Point{at, at.Add(vg.Point{X: sampleLength})})
	k.pen.mark(c, at.Add(vg.Point{X: sampleLength / 2}))
	c.FillText(keyLettering(), at.Add(vg.Point{X: sampleLength + sampleGap}), k.name)
}

// legend sets the keys in lines, like words.
func (f figure) legend() []placedKey {
	var placed []placedKey
	var next vg.Point
	for _, k := range f.keys() {
		width := sampleLength + sampleGap + keyLettering().Width(k.name)
		if next.X > 0 && next.X+width > pageWidth-2*margin {
			next = vg.Point{Y: next.Y + keyHeight}
		}
		placed = append(placed, placedKey{key: k, offset: next})
		next.X += width + gap
	}
	return placed
}

// keys lists those of the layers that show, each name once.
func (f figure) keys() []key {
	var keys []key
	seen := map[string]bool{}
	unitSquare := draw.Canvas{Rectangle: vg.Rectangle{Max: vg.Point{X: 1, Y: 1}}}
	for _, p := range slices.Concat(f.rows...) {
		for _, l := range p.layers {
			k := l.key(frame{unitSquare, p.x, p.y})
			if k.name != "" && !seen[k.name] {
				seen[k.name] = true
				keys = append(keys, k)
			}
		}
	}
	return keys
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func lettering(size vg.Length, c color.Color, align text.XAlignment) text.Style {
	return text.Style{
		Color:   c,
		Font:    sans(size),
		XAlign:  align,
		YAlign:  -0.35, // centres small letters on the point
		Handler: plot.DefaultTextHandler,
	}
}

func keyLettering() text.Style { return lettering(10, ink, draw.XLeft) }
