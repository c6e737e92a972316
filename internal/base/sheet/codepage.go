package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"

	"xlval/internal/base/parse"
)

// codePages are those that a text file may be in besides Windows-1252, the likelier first.
var codePages = []encoding.Encoding{
	charmap.Windows1250, charmap.Windows1251, charmap.Windows1253, charmap.Windows1254, charmap.Windows1255,
	charmap.Windows1256, charmap.Windows1257, charmap.Windows1258, charmap.Windows874,
	japanese.ShiftJIS, simplifiedchinese.GBK, korean.EUCKR, traditionalchinese.Big5, japanese.EUCJP,
	charmap.ISO8859_2, charmap.ISO8859_5, charmap.ISO8859_7, charmap.ISO8859_15, charmap.KOI8R,
	charmap.CodePage850, charmap.CodePage852, charmap.CodePage866, charmap.Macintosh,
}

// Words yields, folded, the words of a text that another code page would spell otherwise.
func Words(text string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return r < utf8.RuneSelf && !unicode.IsLetter(r) }) {
			if !isASCII(word) && !yield(parse.Fold(word)) {
				return
			}
		}
	}
}

// ChooseCodePage has a text file that is not Unicode read in the code page under
// which it has the most of the known [Words]. It returns that page's name, or ""
// if none does better than Windows-1252. Call it before the file is read.
func (f *File) ChooseCodePage(known map[string]bool) (string, error) {
	t, isText := f.source.(*textFile)
	if !isText || t.encoding != nil || len(known) == 0 {
		return "", nil
	}
	sample, err := sampleNotUTF8(f.Content())
	if err != nil || len(sample) == 0 {
		return "", err
	}
	most := countKnown(sample, charmap.Windows1252, known)
	for _, page := range codePages {
		if count := countKnown(sample, page, known); count > most {
			t.encoding, most = page, count
		}
	}
	if page, isNamed := t.encoding.(fmt.Stringer); isNamed {
		return page.String(), nil
	}
	return "", nil
}

// countKnown counts the letters of the different words that are known.
func countKnown(sample []byte, page encoding.Encoding, known map[string]bool) (letters int) {
	text, _ := page.NewDecoder().Bytes(sample) // bytes that the page lacks make words that are not known
	found := map[string]bool{}
	for word := range Words(string(text)) {
		if known[word] && !found[word] {
			found[word] = true
			letters += utf8.RuneCountInString(word)
		}
	}
	return letters
}

// sampleNotUTF8 returns the first lines of a file that are not UTF-8, wherever they stand.
func sampleNotUTF8(file io.Reader) (sample []byte, err error) {
	block := make([]byte, sampleBytes)
	for len(sample) < sampleBytes && err == nil {
		var n int
		n, err = readFull(file, block)
		sample = append(sample, notUTF8(block[:n])...)
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return sample, err
}

// notUTF8 returns the lines of a block that are not UTF-8. A character that the
// block's end has cut in two does not count.
func notUTF8(block []byte) (lines []byte) {
	if len(block) >= sampleBytes-len(byteOrderMark) {
		block = bytes.TrimFunc(block, func(r rune) bool { return r == utf8.RuneError })
	}
	if utf8.Valid(block) {
		return nil
	}
	for line := range bytes.Lines(block) {
		if !utf8.Valid(line) {
			lines = append(lines, line...)
		}
	}
	return lines
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
}
