package delimited

import (
	"bytes"

	"github.com/gcvselect/gcvselect/internal/input/cell"
)

// Octave's save writes each variable as comments and then numbers:
//
//	# name: t
//	# type: matrix
//	# rows: 96
//	# columns: 1
//
// Only one variable, and only a full matrix, is a table.

const (
	octaveName = "# name: "
	octaveType = "# type: "

	saveOneMatrix = "save one full matrix, as with csvwrite(FILE, [x, y])"
)

// SeveralVariables words the problem of a line that begins a second variable.
const SeveralVariables = "a second of Octave's variables begins here, and the file must hold one table; " + saveOneMatrix

func isOctaveKey(line []byte) bool {
	return bytes.HasPrefix(line, []byte("# rows: ")) || bytes.HasPrefix(line, []byte("# columns: ")) ||
		bytes.HasPrefix(line, []byte(octaveName)) || bytes.HasPrefix(line, []byte(octaveType))
}

// checkOctave notes whether the sample is Octave's, and refuses it if it is not one
// table. A second variable past the sample is left to the splitter.
func (f *File) checkOctave(s sample) error {
	if !bytes.Contains(s.text, []byte(octaveType)) {
		return nil
	}
	var kind, previous []byte
	firstLine := 0  // of the first variable
	listed := false // the sizes come first, and then the values in one column
	line := s.line - 1
	for text := range bytes.Lines(s.text) {
		line++
		if bytes.HasPrefix(text, []byte(octaveType)) && bytes.HasPrefix(previous, []byte(octaveName)) {
			if f.octave {
				return f.input.Errorf(line-1, "%s", SeveralVariables)
			}
			kind = cell.Trim(bytes.TrimPrefix(text[len(octaveType):], []byte("global ")))
			f.octave = isOctaveType(kind)
			firstLine = line - 1
		}
		listed = listed || bytes.HasPrefix(text, []byte("# ndims: "))
		previous = text
	}
	if f.octave && (listed || !cell.IsOneOf(kind, "matrix", "float matrix", "scalar", "float scalar")) {
		return f.input.Errorf(firstLine, "Octave has saved this variable, of type %s, in a form that is not a table; %s",
			cell.Quote(kind), saveOneMatrix)
	}
	return nil
}

// isOctaveType tells Octave's comments from others that have a name and a type.
func isOctaveType(kind []byte) bool {
	lastWord := kind[bytes.LastIndexAny(kind, " _")+1:]
	return cell.IsOneOf(lastWord, "matrix", "scalar", "range", "string", "struct", "cell", "bool")
}
