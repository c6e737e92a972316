package tables

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"xlval/internal/base/parse"
	"xlval/internal/base/sheet"
)

// address is a Source taken apart: file!sheet#pick, or file!sheet!keys, entries.
// Any part may be absent.
type address struct {
	file, sheet, pick string
	hasRanges         bool
	keys, entries     sheet.Range
}

const rangePattern = `\$?[A-Za-z]{1,3}\$?\d+:\$?[A-Za-z]{1,3}\$?\d+`

var (
	fileSuffix  = regexp.MustCompile(`(?i)\.(xlsx|xlsm|xlsb|xls|ods|csv|tsv|txt|dat|prn|xml|xtbml)['"]?\s*($|[!#])`)
	quotedSheet = regexp.MustCompile(`^'((?:[^']|'')+)'`)
	twoRanges   = regexp.MustCompile(`^(` + rangePattern + `)\s*[,;]\s*(?:(.+)!)?(` + rangePattern + `)$`)
	oneRange    = regexp.MustCompile(`^` + rangePattern + `$`)
	thenWord    = regexp.MustCompile(`!'(?:[^']|'')*'| then `)
	plainName   = regexp.MustCompile(`^[\pL_][\pL\d_]*$`)

	errRanges = errors.New("give two ranges on one sheet, the ages and then the rates, as in Sheet!A8:A108, C8:C108")
)

// splitSource parts a select grid from the source of its ultimate rates.
func splitSource(text string) []string {
	for _, at := range thenWord.FindAllStringIndex(text, -1) {
		if text[at[0]] == ' ' {
			return []string{parse.Trim(text[:at[0]]), parse.Trim(text[at[1]:])}
		}
	}
	return []string{text}
}

func parseAddress(text string) (address, error) {
	var a address
	if at := fileSuffix.FindStringSubmatchIndex(text); at != nil {
		a.file, text = strings.Trim(text[:at[3]], `'" `), parse.Trim(strings.TrimPrefix(text[at[4]:], "!"))
	}
	if !twoRanges.MatchString(text) && (a.file == "" || !oneRange.MatchString(text)) {
		a.sheet, text = cutSheet(text)
	}
	if pick, picks := strings.CutPrefix(text, "#"); picks || text == "" {
		a.pick = parse.Trim(pick)
		return a, nil
	}
	match := twoRanges.FindStringSubmatch(parse.Trim(strings.TrimPrefix(text, "!")))
	if match == nil {
		return a, errRanges
	}
	other, _ := cutSheet(match[2])
	var keysOK, entriesOK bool
	a.keys, keysOK = sheet.ParseRange(match[1])
	a.entries, entriesOK = sheet.ParseRange(match[3])
	if !keysOK || !entriesOK || other != "" && parse.Fold(other) != parse.Fold(a.sheet) {
		return a, errRanges
	}
	a.hasRanges = true
	return a, nil
}

// cutSheet takes a sheet's name from the start of a text. Excel swallows an
// apostrophe that starts a cell, so a name may have only its closing one.
func cutSheet(text string) (name, rest string) {
	if match := quotedSheet.FindStringSubmatch(text); match != nil {
		return strings.ReplaceAll(match[1], "''", "'"), parse.Trim(text[len(match[0]):])
	}
	end := strings.IndexAny(text, "!#")
	if end < 0 {
		end = len(text)
	}
	return strings.TrimSuffix(parse.Trim(text[:end]), "'"), text[end:]
}

// reference writes a place as a Source would: file!'a sheet'!A1, less what is blank.
func reference(file, sheetName, cell string) string {
	if sheetName != "" && !plainName.MatchString(sheetName) {
		sheetName = "'" + strings.ReplaceAll(sheetName, "'", "''") + "'"
	}
	return strings.Join(slices.DeleteFunc([]string{file, sheetName, cell}, func(part string) bool { return part == "" }), "!")
}
