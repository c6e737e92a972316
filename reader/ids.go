package reader

import (
	"strings"

	"xlval/compute"
	"xlval/internal/base/parse"
	"xlval/internal/base/report"
)

// idForms follows the ids that are all digits, which a spreadsheet takes for
// numbers: it drops their leading zeros, and rounds them after 15 digits.
type idForms struct {
	// width is that of the last id with a leading zero, and shortest the length of the shortest without.
	width, shortest int
	// previous has the ids of the previous valuation, by their spelling without leading zeros.
	previous map[string]string
}

func isDigits(id string) bool {
	for i := range len(id) {
		if id[i] < '0' || id[i] > '9' {
			return false
		}
	}
	return id != ""
}

func newIDForms(previous *compute.Previous) idForms {
	forms := idForms{previous: map[string]string{}}
	if previous == nil {
		return forms
	}
	for i := range previous.Rows {
		if id := previous.Rows[i].Policy.ID; isDigits(id) {
			bare := strings.TrimLeft(id, "0")
			if _, isTaken := forms.previous[bare]; isTaken {
				id = "" // both spellings were in use
			}
			forms.previous[bare] = id
		}
	}
	return forms
}

const idRemedy = "import the ids as text, or give xlval the text file itself"

// checkID warns of an id that a spreadsheet seems to have changed.
func (r *listReader) checkID() {
	const exactDigits = 15
	id, c, forms := r.id, r.list.id, &r.idForms
	if !isDigits(id) {
		if _, isNumber := parse.Literal(id); isNumber && strings.Contains(id, "E+") {
			r.warn(report.IDsChanged, c, "rounded", "the id "+quote(id)+" is a long number that has been rounded; "+idRemedy)
		}
		return
	}
	if len(id) > exactDigits && c.cell(r.row).Text == "" {
		r.warn(report.IDsChanged, c, "rounded", "the id "+quote(id)+" is stored as a number, which keeps only 15 digits; "+idRemedy)
	}
	bare, other := strings.TrimLeft(id, "0"), ""
	if was := forms.previous[bare]; was != "" && was != id {
		r.warn(report.IDsChanged, c, "previous", "the id "+quote(id)+" was "+quote(was)+" in the previous valuation, and without the same "+
			"leading zeros it counts as another policy; "+idRemedy)
	}
	switch {
	case bare != id:
		if forms.width = len(id); forms.shortest > 0 && forms.shortest <= len(bare) {
			other = bare
		}
	case len(id) < forms.width:
		other = strings.Repeat("0", forms.width-len(id)) + id
		fallthrough
	default:
		if forms.shortest == 0 || len(id) < forms.shortest {
			forms.shortest = len(id)
		}
	}
	if other == "" {
		return
	}
	if line := r.ids.Line(other); line > 0 {
		r.warn(report.IDsChanged, c, "zeros", "the id "+quote(id)+" differs only in leading zeros from "+quote(other)+" in "+
			r.placeOfLine(line).String()+", and both are valued; if they are one policy, remove one")
	}
}
