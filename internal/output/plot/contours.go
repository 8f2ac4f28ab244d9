package plot

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// contours is a layer of labelled level lines. gonum's are unlabelled, and come
// in a different order on every run.
type contours struct {
	xs, ys  []float64
	heights []float64 // that at (xs[i], ys[j]) is number i·len(ys) + j
	levels  []level
	marks   []xy // which labels keep clear of
}

type level struct {
	height float64
	label  string
}

func (contours) key(frame) key { return key{} }

// draw leaves out a line that has no room for its label.
func (c contours) draw(f frame) {
	style := lettering(9, blue, draw.XCenter)
	half := func(label string) vg.Point { return vg.Point{X: style.Width(label)/2 + 1, Y: 5} }
	var labels []string
	var marks, places []vg.Point
	for _, p := range c.marks {
		if at, ok := f.place(p); ok {
			marks = append(marks, at)
		}
	}
	for _, l := range c.levels {
		line, h := c.segments(f, l.height), half(l.label)
		if at, ok := clearest(draw.Crop(f.Canvas, h.X, -h.X, h.Y, -h.Y), line, slices.Concat(marks, places)); ok {
			pen{color: blue, width: 1}.stroke(f.Canvas, line...)
			labels, places = append(labels, l.label), append(places, at)
		}
	}
	for i, at := range places {
		f.SetColor(color.White)
		f.Fill(vg.Rectangle{Min: at.Sub(half(labels[i])), Max: at.Add(half(labels[i]))}.Path())
		f.FillText(style, at, labels[i])
	}
}

// segments returns the pieces of the level line at height, one for each
// crossing of a cell. It leaves out cells that have a corner of unknown height.
func (c contours) segments(f frame, height float64) [][]vg.Point {
	var segments [][]vg.Point
	for i := range len(c.xs) - 1 {
		for j := range len(c.ys) - 1 {
			corners := [5][2]int{{i, j}, {i + 1, j}, {i + 1, j + 1}, {i, j + 1}, {i, j}}
			var crossings []vg.Point
			for side := range 4 {
				from, a := c.node(f, corners[side])
				to, b := c.node(f, corners[side+1])
				if !finite(a) || !finite(b) {
					crossings = nil
					break
				}
				if (a < height) != (b < height) {
					crossings = append(crossings, from.Add(to.Sub(from).Scale(vg.Length((height-a)/(b-a)))))
				}
			}
			for ; len(crossings) > 0; crossings = crossings[2:] { // a line that enters a cell leaves it
				segments = append(segments, crossings[:2])
			}
		}
	}
	return segments
}

func (c contours) node(f frame, index [2]int) (at vg.Point, height float64) {
	at, _ = f.place(xy{c.xs[index[0]], c.ys[index[1]]}) // the mesh lies within the axes
	return at, c.heights[index[0]*len(c.ys)+index[1]]
}

// clearest returns the place on the segments that is farthest from those taken
// and from the edges of c, and false if all are crowded.
func clearest(c draw.Canvas, segments [][]vg.Point, taken []vg.Point) (best vg.Point, ok bool) {
	clearance := vg.Length(12)
	for _, s := range segments {
		at := s[0].Add(s[1]).Scale(0.5)
		d := 2 * min(at.X-c.Min.X, c.Max.X-at.X, at.Y-c.Min.Y, c.Max.Y-at.Y)
		for _, t := range taken {
			d = min(d, vg.Length(math.Hypot(float64(at.X-t.X)/2, float64(at.Y-t.Y)))) // labels are wide
		}
		if d > clearance {
			best, clearance, ok = at, d, true
		}
	}
	return best, ok
}
