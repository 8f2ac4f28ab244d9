package cell

// Row is the text of a row's cells.
type Row struct {
	Cells [][]byte
	Text  []byte // all of it as it was written, for a message
	Line  int    // on which it starts, as an editor counts them
}

// At returns the trimmed text of cell j, which is empty past the row's end.
func (r Row) At(j int) []byte {
	if j >= len(r.Cells) {
		return nil
	}
	return Trim(r.Cells[j])
}
