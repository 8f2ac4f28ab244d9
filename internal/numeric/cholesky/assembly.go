package cholesky

// Assembling fronts is bound by memory, and takes about as long as eliminating them.
// An update is therefore kept as the few rectangles in which it is added to its
// parent: its rows are cut into bands, each within one run, and a band holds its
// rows' terms from its first row's diagonal on.

import (
	"iter"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
)

// An update is what a front leaves to its parent. In inverting, it is the square
// that a front hands down to a child.
type update struct {
	data  []float64
	owner *workspace // on whose stack it lies
	from  int        // its place there
}

// A workspace is where one worker assembles its fronts.
type workspace struct {
	front
	stack      []float64 // updates that wait to be used
	room       int       // the terms that front and stack were sized for
	multiplier kernel.Multiplier
}

// bandRows is the most rows of a band. More would store more from under the diagonal.
const bandRows = 8

// bands yields each band of an update, and the runs that follow the one it lies in. The
// band is given as the rest of that run, from its first row on.
func bands(runs []run) iter.Seq2[run, []run] {
	return func(yield func(run, []run) bool) {
		for k, r := range runs {
			for done := int32(0); done < r.length; done += bandRows {
				if !yield(run{from: r.from + done, to: r.to + done, length: r.length - done}, runs[k+1:]) {
					return
				}
			}
		}
	}
}

// updateLength returns the numbers in one term of the supernode's update.
func (s *supernode) updateLength() int {
	length := 0
	for band := range bands(s.runs) {
		length += min(bandRows, int(band.length)) * (s.size - s.pivots - int(band.from))
	}
	return length
}

// prepareWorkspaces makes room at once for all that a factorisation is likely to
// need, since memory that is touched for the first time is slow. A first series gets
// room for the longest, of which it touches only its own share.
func (f *Factor) prepareWorkspaces(terms int) {
	room := 1
	if terms > 1 {
		room = maxTerms
	}
	for i := range f.workspaces {
		w := &f.workspaces[i]
		w.terms = terms
		w.stack = w.stack[:0]
		if w.room < room {
			w.room = room
			w.data = nil
			largest := frontLength(f.largestFor(i))
			w.reserve(room * largest)
			w.stack = make([]float64, 0, room*min(f.stackPeak, 2*largest)) // it grows if it must
		}
	}
}

// largestFor returns the largest front that a worker can meet. Only the first works in the top.
func (f *Factor) largestFor(worker int) int {
	if worker == 0 {
		return f.largest
	}
	largest := 0
	for k, s := range f.supernodes {
		if !f.inTop(k) {
			largest = max(largest, s.size)
		}
	}
	return largest
}

// findStackPeak returns the most of one term that waits at once, if one worker does all.
func (a *Analysis) findStackPeak() int {
	peak, height := 0, 0
	for k := range a.supernodes {
		for _, c := range a.supernodes[k].children {
			height -= a.supernodes[c].updateLength()
		}
		height += a.supernodes[k].updateLength()
		peak = max(peak, height)
	}
	return peak
}

// allocate puts an update of the given length on the stack.
func (w *workspace) allocate(length int) update {
	from := len(w.stack)
	w.stack = slices.Grow(w.stack, length)[:from+length]
	return update{data: w.stack[from:], owner: w, from: from}
}

// pop frees an update that has been used, if it is the last on this stack.
func (w *workspace) pop(u update) {
	if u.owner == w && u.from+len(u.data) == len(w.stack) {
		w.stack = w.stack[:u.from]
	}
}

// strideFor returns an odd number of cache lines, so that rows share no cache set.
func strideFor(size int) int {
	const line = 8 // numbers
	return ((size+line-1)/line | 1) * line
}

// frontLength returns the numbers in one term of a front, with its padding.
func frontLength(size int) int { return (size + tileSide) * strideFor(size+tileSide) }

// reserve makes room for a front of so many numbers.
func (w *workspace) reserve(length int) {
	if len(w.data) < length {
		w.data = make([]float64, length)
	}
}

// reset makes the front a zero matrix of the supernode's size. It is padded, so that
// products can run in whole tiles.
func (w *workspace) reset(s *supernode, signs []float64) {
	w.size = s.size
	w.padded = true
	w.stride = strideFor(s.size + tileSide)
	w.signs = signs
	w.logDet = Series{}
	rows := s.pivots + wholeTiles(s.size-s.pivots)

	const clearedWhole = 64 // one long clearing beats many short ones
	if s.size <= clearedWhole {
		clear(w.data[:rows*w.terms*w.stride])
		return
	}
	for i := range rows {
		from := max(0, i-tileSide) // tiles and bands on the diagonal reach under it
		for term := range w.terms {
			clear(w.data[(i*w.terms+term)*w.stride:][from:w.stride])
		}
	}
}

// addEntries adds the matrix's own entries to the front.
func (f *front) addEntries(entries []entry, weights, slopes []float64) {
	for _, e := range entries {
		at := int(e.row)*f.terms*f.stride + int(e.column)
		f.data[at] += weights[e.part] * e.value
		if f.terms > 1 {
			f.data[at+f.stride] += slopes[e.part] * e.value
		}
	}
}

// extendAdd adds a child's update to the front.
func (f *front) extendAdd(data []float64, runs []run) {
	last := runs[len(runs)-1]
	for band, later := range bands(runs) {
		rows := min(bandRows, int(band.length)) * f.terms
		width := int(last.from + last.length - band.from)
		target := f.data[int(band.to)*f.terms*f.stride:]
		addBlock(target[band.to:], f.stride, data, width, rows, int(band.length))
		for _, r := range later {
			addBlock(target[r.to:], f.stride, data[r.from-band.from:], width, rows, int(r.length))
		}
		data = data[rows*width:]
	}
}

// push puts the front's rows past its pivots on the stack.
func (w *workspace) push(s *supernode) update {
	u := w.allocate(w.terms * s.updateLength())
	data := u.data
	for band := range bands(s.runs) {
		first := s.pivots + int(band.from)
		rows := min(bandRows, int(band.length)) * w.terms
		width := s.size - first
		copyBlock(data, width, w.data[first*w.terms*w.stride+first:], w.stride, rows, width)
		data = data[rows*width:]
	}
	return u
}
