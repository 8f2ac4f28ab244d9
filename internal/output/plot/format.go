package plot

import (
	"bytes"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// dpi is the resolution of a PNG: two pixels to the point.
const dpi = 144

// A format makes an empty page.
type format func(width, height vg.Length) vg.CanvasWriterTo

// Check reports a path whose extension names no format that can be drawn.
func Check(path string) error {
	_, err := formatOf(path)
	return err
}

func formatOf(path string) (format, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".png":
		return newPNG, nil
	case ".svg":
		return newSVG, nil
	case ".pdf":
		return newPDF, nil
	}
	return nil, fmt.Errorf("cannot tell what kind of picture %q is: end its name in .png, .svg or .pdf", path)
}

func newPNG(width, height vg.Length) vg.CanvasWriterTo {
	return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dpi))}
}

// svgPage names, after the font that the text was laid out in, one of the same
// widths that macOS and Windows have.
type svgPage struct{ *vgsvg.Canvas }

func newSVG(width, height vg.Length) vg.CanvasWriterTo { return svgPage{vgsvg.New(width, height)} }

func (p svgPage) WriteTo(w io.Writer) (int64, error) {
	var b bytes.Buffer
	if _, err := p.Canvas.WriteTo(&b); err != nil {
		return 0, err
	}
	const family = `style="font-family:Liberation Sans` // in text, the quote would be escaped
	svg := bytes.ReplaceAll(b.Bytes(), []byte(family), []byte(family+",Arial,sans-serif"))
	svg = bytes.ReplaceAll(svg, []byte(`href="data:image/jpg`), []byte(`href="data:image/png`)) // which gonum mislabels
	n, err := w.Write(svg)
	return int64(n), err
}
