package plot

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The hues are Okabe and Ito's, which colour-blind readers can tell apart.
var (
	ink       = color.Gray{0x20}
	slate     = color.Gray{0x58}
	ash       = color.Gray{0x98}
	silver    = color.Gray{0xc0}
	mist      = color.Gray{0xe8}
	blue      = color.RGBA{0x00, 0x72, 0xb2, 0xff}
	sky       = color.RGBA{0x56, 0xb4, 0xe9, 0xff}
	green     = color.RGBA{0x00, 0x9e, 0x73, 0xff}
	orange    = color.RGBA{0xe6, 0x9f, 0x00, 0xff}
	vermilion = color.RGBA{0xd5, 0x5e, 0x00, 0xff}
	purple    = color.RGBA{0xcc, 0x79, 0xa7, 0xff}
	violet    = color.RGBA{0x66, 0x33, 0x99, 0xff} // not theirs
	peach     = color.RGBA{0xf7, 0xd9, 0xc2, 0xff} // a tint of vermilion
)

// A pen draws a line if it has a width, and a mark at each point if it has a radius.
type pen struct {
	color  color.Color
	width  vg.Length
	dashes []vg.Length

	radius  vg.Length
	corners int // of the mark, a regular polygon
	hollow  bool
}

// The corners of marks.
const (
	round    = 0
	triangle = 3
	diamond  = 4
)

var (
	dashed = []vg.Length{5, 3}
	dotted = []vg.Length{1.5, 2.5}
)

// stroke draws the part of each line that lies in c.
func (p pen) stroke(c draw.Canvas, lines ...[]vg.Point) {
	if p.width > 0 {
		style := draw.LineStyle{Color: p.color, Width: p.width, Dashes: p.dashes}
		c.StrokeLines(style, c.ClipLinesXY(lines...)...)
	}
}

func (p pen) mark(c draw.Canvas, at vg.Point) {
	if p.radius == 0 {
		return
	}
	corners := p.corners
	if corners == round {
		corners = 4 + int(4*p.radius) // enough to look round
	}
	var outline vg.Path
	outline.Move(at.Add(vg.Point{Y: p.radius}))
	for k := 1; k < corners; k++ {
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / float64(corners))
		outline.Line(at.Add(vg.Point{X: vg.Length(sin), Y: vg.Length(cos)}.Scale(p.radius)))
	}
	outline.Close()
	c.SetLineStyle(draw.LineStyle{Color: p.color, Width: 1.2})
	if p.hollow {
		c.Stroke(outline)
	} else {
		c.Fill(outline)
	}
}

// A trace is a layer of points drawn with one pen. Its line breaks at a point
// that has no place on the axes.
type trace struct {
	name   string
	pen    pen
	points []xy
}

func (t trace) draw(f frame) {
	var line []vg.Point
	for _, p := range t.points {
		if at, ok := f.place(p); ok {
			line = append(line, at)
		} else {
			t.pen.stroke(f.Canvas, line)
			line = nil
		}
	}
	t.pen.stroke(f.Canvas, line)
	for _, p := range t.points {
		if at, ok := f.place(p); ok && f.Contains(at) {
			t.pen.mark(f.Canvas, at)
		}
	}
}

func (t trace) key(f frame) key {
	if !slices.ContainsFunc(t.points, f.shows) {
		return key{}
	}
	return key{t.name, t.pen}
}
