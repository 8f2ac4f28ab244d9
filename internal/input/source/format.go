package source

import (
	"bytes"
	"io"
	"strings"
)

// headSize is how many leading bytes are examined to recognise a format.
const headSize = 4096

// identify finds the compression, the first bytes inside it, and their Unicode form.
func (f *File) identify() error {
	head, err := readHead(f.Reader)
	if err != nil {
		return err
	}
	f.compression = detectCompression(head)
	if f.compression != nil {
		head, err = readHead(f.Reader)
		if err != nil {
			return err
		}
	}
	f.head = head
	f.unicode = detectUnicode(head)
	f.SetProgress(0, f.Size())
	return nil
}

// HasPrefix reports whether the file, with compression undone, begins with signature.
func (f *File) HasPrefix(signature string) bool {
	return bytes.HasPrefix(f.head, []byte(signature))
}

// IsBinary reports whether the file's first bytes are too odd for text.
func (f *File) IsBinary() bool { return isBinary(f.head) }

// RequireText refuses a file that cannot be a table in plain text, and says what
// it is instead.
func (f *File) RequireText() error {
	what := signedFormat(f.head)
	if what != "" {
		return f.Errorf(0, "is %s", what)
	}
	text, err := readHead(f.Text)
	if err != nil {
		return err
	}
	if len(text) == 0 {
		return f.Errorf(0, "is empty; check the export or the command that wrote it")
	}
	what = unsignedFormat(text)
	if what != "" {
		return f.Errorf(0, "is %s", what)
	}
	return nil
}

// readHead starts a pass and returns its first bytes.
func readHead(startPass func() (io.Reader, error)) ([]byte, error) {
	r, err := startPass()
	if err != nil {
		return nil, err
	}
	head := bytes.NewBuffer(make([]byte, 0, headSize+bytes.MinRead))
	_, err = head.ReadFrom(io.LimitReader(r, headSize))
	return head.Bytes(), err
}

// The remedies that several formats share.
const (
	saveAsCSV = "; save the sheet as CSV (File > Save As) and give that file"
	unpack    = "; unpack it first (only gzip and zstd are read directly)"
	fromFrame = "; export it as CSV, for example with "
)

// signedFormat says what a file of a known format that gcv does not read is, and how to
// turn it into a table. It returns "" for any other file.
func signedFormat(head []byte) string {
	text := string(head)
	starts := func(signature string) bool { return strings.HasPrefix(text, signature) }
	has := func(part string) bool { return strings.Contains(text, part) }
	zip := starts("PK\x03\x04") || starts("PK\x05\x06")
	switch {
	case zip && has("opendocument"):
		return "an OpenDocument file (ods)" + saveAsCSV
	case zip:
		return "a zip archive, but neither a workbook (xlsx) nor NumPy's (npz)" + unpack
	case starts("\xd0\xcf\x11\xe0"):
		return "an old Excel workbook (xls), one with a password, or another Office file" + saveAsCSV
	case starts("ARROW1\x00"), starts("FEA1\x00"):
		return "an Arrow or Feather file" + fromFrame + "pandas.read_feather(...).to_csv(...)"
	case starts("\x89HDF"), starts("CDF\x01"), starts("CDF\x02"):
		return "an HDF5 or NetCDF file; export the table as CSV"
	case starts("MATLAB ") && has("MAT-file"):
		return "a MATLAB file (mat)" + fromFrame + "writematrix"
	case starts("RDX2\n"), starts("RDX3\n"), starts("X\n\x00\x00\x00"):
		return "an R data file (rds or RData)" + fromFrame + "write.csv"
	case starts("SQLite format 3\x00"):
		return "an SQLite database" + fromFrame + "sqlite3 -header -csv"
	case starts("<stata_dta>"):
		return "a Stata file (dta)" + fromFrame + "export delimited"
	case starts("$FL2@"), starts("$FL3@"):
		return "an SPSS file (sav); export it as CSV"
	case starts("\x80\x02"), starts("\x80\x03"), starts("\x80\x04"), starts("\x80\x05"):
		return "a Python pickle" + fromFrame + "pandas.read_pickle(...).to_csv(...)"
	case starts("%PDF-"):
		return "a PDF document; export the table as CSV from where it was made"
	case starts("\x89PNG"), starts("\xff\xd8\xff"):
		return "an image; give the table as CSV"
	case starts("BZh") && has("1AY&SY"):
		return "compressed with bzip2" + unpack
	case starts("\xfd7zXZ"):
		return "compressed with xz" + unpack
	case detectCompression(head) != nil:
		return "compressed with " + detectCompression(head).name + " twice, or inside another compression; unpack it once"
	case starts("7z\xbc\xaf"), starts("Rar!\x1a"):
		return "a 7z or RAR archive" + unpack
	case isTar(head):
		return "a tar archive" + unpack
	}
	return ""
}

// unsignedFormat is signedFormat for what only the decoded text gives away.
func unsignedFormat(head []byte) string {
	const opening = 256 // bytes, which hold any of the words below however they are spaced
	start := bytes.TrimSpace(head)
	text := strings.ToLower(strings.Join(strings.Fields(string(start[:min(len(start), opening)])), ""))
	starts := func(prefix string) bool { return strings.HasPrefix(text, prefix) }
	switch {
	case isBinary(head):
		return "a binary file, not text; export the table as CSV"
	case starts("<!doctype"), starts("<html"), starts("<?xml"), starts("<table"):
		return "HTML or XML, not a table in plain text; download the raw file or export it as CSV"
	case starts(`{"`), starts("[{"), starts("[["):
		return "JSON, not a table" + fromFrame + "pandas.read_json(...).to_csv(...)"
	case starts(`{\rtf`):
		return "rich text (RTF); save it as plain text or CSV"
	case starts("versionhttps://git-lfs"):
		return "a Git LFS pointer, not the data; fetch the data with git lfs pull"
	}
	return ""
}

// isTar finds the word that follows a tar member's name, which is padded with NULs.
func isTar(head []byte) bool {
	const word, offset = "ustar", 257
	if len(head) <= offset+len(word) {
		return false
	}
	return bytes.HasPrefix(head[offset:], []byte(word)) && bytes.IndexByte(head, 0) >= 0
}

// textControls are the control characters that occur in text: white space, DOS's
// end of file, the terminal's escape and the unit separator.
const textControls = "\t\n\v\f\r\x1a\x1b\x1f"

// isBinary tolerates the odd control character, and the NULs with which
// fixed-width exports pad their text.
func isBinary(head []byte) bool {
	// Random bytes have a control character in every 11, and binary numbers are
	// full of NULs.
	const (
		bytesPerControl = 50
		bytesPerNUL     = 20
	)
	controls := 0
	for _, b := range head {
		if b > 0 && b < ' ' && !strings.ContainsRune(textControls, rune(b)) {
			controls++
		}
	}
	if controls > 1+len(head)/bytesPerControl {
		return true
	}
	nuls := bytes.Count(head, []byte{0})
	paddedText := bytes.ContainsAny(head, "\r\n") && 2*nuls < len(head)
	return nuls > len(head)/bytesPerNUL && !paddedText
}
