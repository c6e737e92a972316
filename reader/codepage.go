package reader

import (
	"slices"
	"strings"
	"unicode/utf8"

	"xlval/internal/base/sheet"
)

// chooseCodePages settles how a text file that is not Unicode is read, by the names
// that the workbooks' assumptions expect to find in it. It may be called again for files opened since.
func (s *sources) chooseCodePages(log *log) error {
	var known map[string]bool
	for _, in := range s.where(func(in *input) bool { return in.isText() && !in.hasCodePage && !s.asRun }) {
		if in.hasCodePage = true; known == nil {
			known = s.vocabulary()
		}
		name, err := in.file.ChooseCodePage(known)
		if err != nil {
			return err
		}
		if name != "" {
			log.note(in.whole(), "the file is not in UTF-8, and is read in the encoding %s, in which its names match the workbook's", name)
		}
	}
	return nil
}

// vocabulary gathers the words of the assumptions that a code page bears on.
func (s *sources) vocabulary() map[string]bool {
	const mostRows = 5000
	known := map[string]bool{}
	for _, in := range s.where(func(in *input) bool {
		return !in.isText() && !slices.Contains([]role{"", policiesRole, movementsRole}, in.role)
	}) {
		for row, err := range in.file.Rows(in.name) {
			if err != nil || row.Index > mostRows { // damage is reported when the sheet is read
				break
			}
			for _, cell := range row.Cells {
				for word := range sheet.Words(cell.Text) {
					known[word] = true
				}
			}
		}
	}
	return known
}

// encodingHint ends a message about a name that may have been garbled, by xlval or
// on its way into a workbook. Other alphabets then come out as runs of accented letters.
func (in *input) encodingHint(name string) string {
	run, longest := 0, 0
	for _, r := range name {
		if run++; r < utf8.RuneSelf || r > 0xff && !strings.ContainsRune("€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ\ufffd", r) {
			run = 0
		}
		longest = max(longest, run)
	}
	if longest > 1 || longest == 1 && in.isText() || strings.Contains(name, "??") {
		return "; if the name is garbled, the list was read in the wrong encoding: save or export it as CSV UTF-8"
	}
	return ""
}
