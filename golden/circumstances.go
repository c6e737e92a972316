package golden

import (
	"context"
	"strings"

	"xlval"
	"xlval/golden/internal/match"
	"xlval/internal/base/report"
)

// readCircumstances takes from the stored sheets what the run said of itself. A
// workbook can be unedited and right, and still not be what its reader takes it for.
func (v *verifier) readCircumstances(ctx context.Context) error {
	v.Overrides = v.stored.seal.Overrides
	for _, of := range resultSheets(v.stored.seal.Written) {
		var err error
		switch of.Role {
		case checksRole:
			err = match.Each(ctx, v.stored.rows(of), v.countWarning)
		case summaryRole:
			label := ""
			err = match.Each(ctx, v.stored.rows(of), func(row *match.Row) {
				switch text := strings.Clone(row.At(1).Text); {
				case row.Section != report.RunSection:
				case row.At(0).Text != "":
					if label = row.At(0).Text; label == report.OutsideLabel {
						v.Outside = append(v.Outside, text)
					}
				case label == report.OutsideLabel: // the rest of a long name
					v.Outside[len(v.Outside)-1] += " " + text
				}
			})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (v *verifier) countWarning(row *match.Row) {
	switch row.At(row.Column("Severity")).Text {
	case report.Warning.String():
		v.Warnings++
	case report.Accepted.String():
		v.Accepted++
	}
}

// countRejected takes the main basis, and each other one that rejects another number of rows.
func (v *verifier) countRejected(outcome xlval.Outcome) {
	for i, total := range outcome.Totals.Bases {
		if total.Rejected > 0 && (i == 0 || total.Rejected != outcome.Totals.Bases[0].Rejected) {
			if v.Rejected == nil {
				v.Rejected = map[string]int{}
			}
			v.Rejected[outcome.Bases[i]] = total.Rejected
		}
	}
}
