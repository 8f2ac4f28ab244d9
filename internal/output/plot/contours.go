package plot

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
)

// contours is a layer of labelled level lines, traced by marching squares: a line
// crosses each side of a cell whose ends lie on both sides of its level, at the
// point that linear interpolation gives. gonum's are unlabelled, and come in a
// different order on every run.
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
	halfSize := func(label string) vg.Point { return vg.Point{X: style.Width(label)/2 + 1, Y: 5} }
	var marks []vg.Point
	for _, p := range c.marks {
		if at, ok := f.place(p); ok {
			marks = append(marks, at)
		}
	}

	var labels []string
	var places []vg.Point
	for _, l := range c.levels {
		line := c.segments(f, l.height)
		half := halfSize(l.label)
		inside := draw.Crop(f.Canvas, half.X, -half.X, half.Y, -half.Y)
		at, ok := clearest(inside, line, slices.Concat(marks, places))
		if !ok {
			continue
		}
		pen{color: blue, width: 1}.stroke(f.Canvas, line...)
		labels = append(labels, l.label)
		places = append(places, at)
	}

	// The labels come last, so that no line crosses them.
	for i, at := range places {
		half := halfSize(labels[i])
		f.SetColor(color.White)
		f.Fill(vg.Rectangle{Min: at.Sub(half), Max: at.Add(half)}.Path())
		f.FillText(style, at, labels[i])
	}
}

// segments returns the pieces of the level line at height, one for each
// crossing of a cell.
func (c contours) segments(f frame, height float64) [][]vg.Point {
	var segments [][]vg.Point
	for i := range len(c.xs) - 1 {
		for j := range len(c.ys) - 1 {
			// A line that enters a cell leaves it, so the crossings come in pairs.
			segments = slices.AppendSeq(segments, slices.Chunk(c.crossings(f, i, j, height), 2))
		}
	}
	return segments
}

// crossings returns where the level line crosses the sides of cell (i, j). A cell
// with a corner of unknown height has none.
func (c contours) crossings(f frame, i, j int, height float64) []vg.Point {
	corners := [5][2]int{{i, j}, {i + 1, j}, {i + 1, j + 1}, {i, j + 1}, {i, j}}
	var crossings []vg.Point
	for side := range 4 {
		from, a := c.node(f, corners[side])
		to, b := c.node(f, corners[side+1])
		if !finite.Is(a) || !finite.Is(b) {
			return nil
		}
		if (a < height) != (b < height) {
			share := vg.Length((height - a) / (b - a))
			crossings = append(crossings, from.Add(to.Sub(from).Scale(share)))
		}
	}
	return crossings
}

func (c contours) node(f frame, index [2]int) (at vg.Point, height float64) {
	i, j := index[0], index[1]
	at, _ = f.place(xy{c.xs[i], c.ys[j]}) // the mesh lies within the axes
	return at, c.heights[i*len(c.ys)+j]
}

// leastClearance is the room that a label needs around its centre.
const leastClearance vg.Length = 12

// clearest returns the place on the segments that is farthest from those taken
// and from the edges of c, and false if all are crowded.
func clearest(c draw.Canvas, segments [][]vg.Point, taken []vg.Point) (best vg.Point, ok bool) {
	most := leastClearance
	for _, s := range segments {
		at := s[0].Add(s[1]).Scale(0.5)
		clearance := 2 * min(at.X-c.Min.X, c.Max.X-at.X, at.Y-c.Min.Y, c.Max.Y-at.Y)
		for _, other := range taken {
			across := float64(at.X-other.X) / 2 // labels are wide
			clearance = min(clearance, vg.Length(math.Hypot(across, float64(at.Y-other.Y))))
		}
		if clearance > most {
			best = at
			most = clearance
		}
	}
	return best, most > leastClearance
}
